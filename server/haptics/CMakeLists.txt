add_library(ff_haptics INTERFACE)
