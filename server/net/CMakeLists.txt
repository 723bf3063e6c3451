pkg_check_modules(LWS REQUIRED IMPORTED_TARGET libwebsockets)
pkg_check_modules(LLHTTP QUIET IMPORTED_TARGET libllhttp)

if(LLHTTP_FOUND)
  add_library(ff_llhttp INTERFACE)
  target_link_libraries(ff_llhttp INTERFACE PkgConfig::LLHTTP)
else()
  # Debian 12 has no llhttp library, but node-llhttp holds its C source.
  find_path(LLHTTP_SOURCE llhttp.c PATHS /usr/share/llhttp REQUIRED)
  find_path(LLHTTP_INCLUDE llhttp.h PATHS /usr/share/include/llhttp REQUIRED)
  add_library(ff_llhttp STATIC ${LLHTTP_SOURCE}/llhttp.c ${LLHTTP_SOURCE}/api.c ${LLHTTP_SOURCE}/http.c)
  target_include_directories(ff_llhttp SYSTEM PUBLIC ${LLHTTP_INCLUDE})
  # Its callbacks are declared with void pointers, which newer compilers and sanitisers object to.
  target_compile_options(ff_llhttp PRIVATE -w -fno-sanitize=undefined)
endif()

add_library(ff_net STATIC
  connection.c listener.c process.c relay.c request.c response.c static_files.c upgrade.c ws_hub.c ws_socket.c)
target_link_libraries(ff_net PUBLIC ff_runtime PRIVATE ff_llhttp PkgConfig::LWS)
