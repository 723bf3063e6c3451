ff_unit_test(learner SOURCES learner_test.c LIBRARIES ff_refine)
ff_unit_test(dbscan SOURCES dbscan_test.c LIBRARIES ff_refine)
