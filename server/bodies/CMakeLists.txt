add_library(ff_bodies STATIC attention.c axis.c bodies.c coast.c collide.c convex.c flight.c grip.c guard.c
            islands.c joint.c manifold.c pairs.c parts.c reduce.c seams.c shape.c shove.c solids.c solver.c step.c touches.c
            tree.c wrap.c)
target_link_libraries(ff_bodies PUBLIC ff_protocol ff_base)

# The contact solver is compiled once for each width of vector, and chosen at run time.
function(ff_contact_kernel lanes)
  add_library(ff_kernel_${lanes} OBJECT batch.c kernel.c)
  target_compile_definitions(ff_kernel_${lanes} PRIVATE FF_LANES=${lanes})
  target_compile_options(ff_kernel_${lanes} PRIVATE ${ARGN})
  target_sources(ff_bodies PRIVATE $<TARGET_OBJECTS:ff_kernel_${lanes}>)
endfunction()

ff_contact_kernel(4)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  ff_contact_kernel(8 -mavx2)
  ff_contact_kernel(16 -mavx512f)
endif()
