add_library(ff_crowd STATIC crowds.c field.c grid.c groups.c meetings.c move.c places.c release.c route.c space.c steer.c
            survey.c terrain.c)
target_link_libraries(ff_crowd PUBLIC ff_protocol ff_base m)

# The orientation sections are compiled once for each width of vector, and chosen at run time.
function(ff_section_kernel lanes)
  add_library(ff_sections_${lanes} OBJECT sections.c)
  target_compile_definitions(ff_sections_${lanes} PRIVATE FF_LANES=${lanes})
  target_compile_options(ff_sections_${lanes} PRIVATE ${ARGN})
  target_sources(ff_crowd PRIVATE $<TARGET_OBJECTS:ff_sections_${lanes}>)
endfunction()

ff_section_kernel(4)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  ff_section_kernel(8 -mavx2)
  ff_section_kernel(16 -mavx512f)
endif()
