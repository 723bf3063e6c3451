file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(ff_world STATIC ${sources})
target_link_libraries(ff_world PUBLIC ff_refine ff_bodies ff_scripts ff_crowd ff_walk ff_haptics ff_training ff_tissue
                      ff_patient ff_cluster ff_db ff_json)
