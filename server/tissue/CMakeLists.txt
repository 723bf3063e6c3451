add_library(ff_tissue INTERFACE)
