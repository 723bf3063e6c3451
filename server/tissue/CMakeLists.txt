add_library(ff_tissue STATIC adapt.c contact.c crush.c hands.c levels.c loose.c lump.c model.c obstacles.c
            partners.c pins.c regroup.c repose.c samples.c skin.c slowest.c step.c tissue.c view.c encoder.c)
target_link_libraries(ff_tissue PUBLIC ff_mesher ff_protocol ff_base m)

# The element kernel is compiled once for each width of vector, and chosen at run time.
function(ff_element_kernel lanes)
  add_library(ff_elements_${lanes} OBJECT elements.c)
  target_compile_definitions(ff_elements_${lanes} PRIVATE FF_LANES=${lanes})
  target_compile_options(ff_elements_${lanes} PRIVATE ${ARGN})
  target_sources(ff_tissue PRIVATE $<TARGET_OBJECTS:ff_elements_${lanes}>)
endfunction()

ff_element_kernel(1 -fno-tree-vectorize)
ff_element_kernel(4)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  ff_element_kernel(8 -mavx2)
  ff_element_kernel(16 -mavx512f)
endif()
