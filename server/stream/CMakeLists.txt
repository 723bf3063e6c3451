file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(ff_stream STATIC ${sources})
target_link_libraries(ff_stream PUBLIC ff_api)
