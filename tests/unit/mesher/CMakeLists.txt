ff_unit_test(mesher SOURCES mesher_test.c LIBRARIES ff_mesher)
