add_library(ff_patient INTERFACE)
