foreach(name elements motion)
  ff_unit_test(tissue_${name} SOURCES ${name}_test.c LIBRARIES ff_tissue)
endforeach()
