ff_unit_test(proxy SOURCES proxy_test.c LIBRARIES ff_haptics ff_refine)
ff_unit_test(feel SOURCES feel_test.c LIBRARIES ff_haptics footfall-device)
