add_library(net_fixture STATIC echo_server.c peer.c)
target_link_libraries(net_fixture PUBLIC ff_net PkgConfig::CMOCKA Threads::Threads)

ff_unit_test(http SOURCES http_test.c LIBRARIES net_fixture)
ff_unit_test(static_files SOURCES static_files_test.c LIBRARIES net_fixture)
ff_unit_test(websocket SOURCES websocket_test.c LIBRARIES net_fixture)
