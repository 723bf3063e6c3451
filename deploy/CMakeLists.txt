add_custom_target(footfall_assets ALL COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/assets ${CMAKE_BINARY_DIR} USES_TERMINAL)
add_dependencies(footfall_assets footfall_wasm)

# The server looks for its own files in ../lib/footfall, so these folders are fixed under the prefix.
install(TARGETS footfall DESTINATION bin)
install(TARGETS footfall-import DESTINATION lib/footfall)
install(DIRECTORY ${CMAKE_BINARY_DIR}/web ${CMAKE_BINARY_DIR}/demo DESTINATION lib/footfall)
install(FILES ${CMAKE_BINARY_DIR}/footfall-scripts.mjs DESTINATION lib/footfall)

install(FILES footfall.1 DESTINATION share/man/man1)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION share/doc/footfall)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE ${CMAKE_BINARY_DIR}/notices.txt
        DESTINATION share/doc/footfall)
install(FILES ${PROJECT_SOURCE_DIR}/protocol/openapi.yaml ${PROJECT_SOURCE_DIR}/protocol/asyncapi.yaml
        DESTINATION share/doc/footfall/protocol)
install(FILES haproxy.cfg DESTINATION share/doc/footfall/deploy)

# The prefix may be given as late as the install itself.
install(CODE "
  file(READ ${CMAKE_CURRENT_SOURCE_DIR}/footfall.service unit)
  string(REPLACE /usr/bin/ \"\${CMAKE_INSTALL_PREFIX}/bin/\" unit \"\${unit}\")
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/footfall.service \"\${unit}\")")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/footfall.service DESTINATION lib/systemd/system)
install(FILES sysusers.conf DESTINATION lib/sysusers.d RENAME footfall.conf)
