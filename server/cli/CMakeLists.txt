add_executable(footfall admin_token.c demo.c flags.c main.c refine.c serve.c side_files.c)
target_link_libraries(footfall PRIVATE ff_stream ff_bots)
add_dependencies(footfall footfall-import)
