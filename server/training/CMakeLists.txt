add_library(ff_training INTERFACE)
