file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_executable(footfall ${sources})
target_link_libraries(footfall PRIVATE ff_stream ff_bots)
add_dependencies(footfall footfall-import)
