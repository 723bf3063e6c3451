add_library(ff_mesher STATIC box_hash.c cells.c embed.c lattice.c samples.c shell.c)
target_link_libraries(ff_mesher PUBLIC ff_base m)
