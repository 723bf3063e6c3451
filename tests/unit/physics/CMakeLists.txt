ff_unit_test(geometry SOURCES geometry_test.c LIBRARIES ff_refine)
ff_unit_test(walking SOURCES walking_test.c LIBRARIES ff_refine)
ff_unit_test(controls SOURCES controls_test.c LIBRARIES ff_world)
