add_library(ff_mesher INTERFACE)
