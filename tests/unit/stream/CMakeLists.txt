ff_unit_test(wire SOURCES wire_test.c LIBRARIES ff_refine)
ff_unit_test(interest SOURCES interest_test.c LIBRARIES ff_stream)
