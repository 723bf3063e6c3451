file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(ff_api STATIC ${sources})
target_link_libraries(ff_api PUBLIC ff_world ff_net ff_import ff_walk)
