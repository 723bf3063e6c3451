# One archive with all that it needs of ours, so that others link it with -lfootfall-device -lcjson -lm.
add_library(footfall-device STATIC
  device.c link.c local_force.c ../haptics/feel.c ../haptics/frames.c ../bots/socket.c ../bots/target.c
  ../base/alloc.c ../base/buffer.c ../base/error.c ../base/json_write.c ../base/log.c ../base/text.c)
set_target_properties(footfall-device PROPERTIES
  POSITION_INDEPENDENT_CODE ON ARCHIVE_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
target_include_directories(footfall-device INTERFACE .)
target_link_libraries(footfall-device PUBLIC PkgConfig::CJSON m)

add_executable(footfall-hand examples/hand.c)
target_link_libraries(footfall-hand PRIVATE footfall-device)

add_executable(footfall-joystick joystick/main.c joystick/options.c joystick/stick.c)
target_link_libraries(footfall-joystick PRIVATE footfall-device)

install(TARGETS footfall-hand footfall-joystick footfall-device RUNTIME DESTINATION bin ARCHIVE DESTINATION lib)
install(FILES footfall_device.h DESTINATION include)
install(FILES examples/hand.c DESTINATION share/doc/footfall/examples)
