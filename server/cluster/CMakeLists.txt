pkg_check_modules(NATS REQUIRED IMPORTED_TARGET libnats)

add_library(ff_cluster STATIC bus.c catalogue.c journal.c lease.c snapshot.c)
target_link_libraries(ff_cluster PUBLIC ff_runtime PRIVATE PkgConfig::NATS)
