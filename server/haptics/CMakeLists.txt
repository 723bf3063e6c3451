add_library(ff_haptics STATIC corridor.c feel.c frames.c proxy.c settle.c tremor.c)
target_link_libraries(ff_haptics PUBLIC ff_protocol)
