ff_unit_test(track SOURCES track_test.c ${PROJECT_SOURCE_DIR}/server/world/crowds/track.c LIBRARIES ff_base)
ff_unit_test(bvh SOURCES bvh_test.c LIBRARIES ff_walk)
