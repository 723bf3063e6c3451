set(sources
    geometry/collider.c geometry/convex.c geometry/map.c geometry/piece.c geometry/polytope.c geometry/query.c
    geometry/separation.c movement/avatar.c wire/input.c wire/patch.c wire/state.c)
add_library(ff_protocol STATIC ${sources})
target_link_libraries(ff_protocol PUBLIC m)

# The same sources for browsers, which predict with them.
find_program(CLANG clang REQUIRED)
file(GLOB headers CONFIGURE_DEPENDS */*.h)
add_custom_command(
  OUTPUT ${CMAKE_BINARY_DIR}/footfall.wasm
  COMMAND ${CLANG} --target=wasm32 -std=c17 -O2 -ffreestanding -nostdlib -mbulk-memory -ffp-contract=off
          -fno-math-errno -Wall -Wextra -Werror -I${PROJECT_SOURCE_DIR} -Wl,--no-entry,--strip-all,--stack-first
          -Wl,-z,stack-size=262144 -o ${CMAKE_BINARY_DIR}/footfall.wasm ${sources} wasm/heap.c wasm/exports.c
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS ${sources} ${headers} wasm/heap.c wasm/exports.c)
add_custom_target(footfall_wasm ALL DEPENDS ${CMAKE_BINARY_DIR}/footfall.wasm)
