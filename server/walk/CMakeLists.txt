add_library(ff_walk STATIC bvh.c cycle.c footfalls.c landmarks.c posture.c)
target_link_libraries(ff_walk PUBLIC ff_base m)
