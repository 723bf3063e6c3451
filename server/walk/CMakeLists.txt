add_library(ff_walk INTERFACE)
