add_library(ff_crowd INTERFACE)
