foreach(name motion maps models joints scheduling)
  ff_unit_test(bodies_${name} SOURCES ${name}_test.c LIBRARIES ff_bodies ff_refine)
endforeach()

# The allocator is wrapped so that calls to it can be counted.
ff_unit_test(bodies_engine SOURCES engine_test.c LIBRARIES ff_bodies ff_refine)
target_link_options(test_bodies_engine PRIVATE -Wl,--wrap=malloc,--wrap=calloc,--wrap=reallocarray)
