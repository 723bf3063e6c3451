add_library(ff_patient STATIC elastic.c enclosure.c influence.c labels.c laplace.c multigrid.c prepare.c relax.c rig.c
            skinning.c trim.c weights.c)
target_link_libraries(ff_patient PUBLIC ff_mesher ff_anatomy)
