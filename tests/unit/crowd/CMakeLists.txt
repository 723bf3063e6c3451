foreach(name space walking)
  ff_unit_test(crowd_${name} SOURCES ${name}_test.c LIBRARIES ff_crowd ff_refine)
endforeach()
