add_library(ff_base STATIC alloc.c buffer.c error.c files.c spawn.c text.c)

add_library(ff_json STATIC json_read.c json_write.c)
target_link_libraries(ff_json PUBLIC ff_base PkgConfig::CJSON m)

add_library(ff_runtime STATIC clock.c jobs.c log.c metrics.c secret.c)
target_link_libraries(ff_runtime PUBLIC ff_json PkgConfig::UV PkgConfig::SODIUM Threads::Threads)
