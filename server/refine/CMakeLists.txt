pkg_check_modules(GSL REQUIRED IMPORTED_TARGET gsl)
add_library(ff_refine STATIC box_tree.c cut.c dbscan.c export.c gap.c learner.c probe.c restore.c scouts.c slab.c
            versioned_map.c)
target_link_libraries(ff_refine PUBLIC ff_protocol ff_json PRIVATE PkgConfig::GSL)
