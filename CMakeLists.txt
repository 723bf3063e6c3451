cmake_minimum_required(VERSION 3.20)
project(footfall VERSION 0.1.0 LANGUAGES C CXX)

option(FOOTFALL_TESTS "Build the C tests and benchmarks" OFF)
option(FOOTFALL_SANITIZE "Build with ASan and UBSan" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})

# Without fused multiply-adds, native code and WebAssembly round alike.
add_compile_options(-Wall -Wextra -Wshadow -Wformat=2 -Werror -ffp-contract=off -fno-math-errno)
add_compile_definitions(_GNU_SOURCE FOOTFALL_VERSION="${PROJECT_VERSION}")
if(FOOTFALL_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -g)
  add_link_options(-fsanitize=address,undefined)
  if(CMAKE_C_COMPILER_ID STREQUAL Clang)
    # As gcc has it: the macro, its warnings, and no complaint about adding 0 to an empty list's NULL.
    add_compile_options(-D__SANITIZE_ADDRESS__ -fno-sanitize=pointer-overflow -gline-tables-only
                        -Wno-missing-field-initializers -Wno-bitwise-instead-of-logical)
  endif()
endif()
include_directories(${PROJECT_SOURCE_DIR})

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(UV REQUIRED IMPORTED_TARGET libuv)
pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson)
pkg_check_modules(SODIUM REQUIRED IMPORTED_TARGET libsodium)

# Each part is a folder with a CMakeLists.txt of its own.
file(GLOB parts CONFIGURE_DEPENDS protocol/CMakeLists.txt db/CMakeLists.txt server/*/CMakeLists.txt)
foreach(part ${parts})
  get_filename_component(folder ${part} DIRECTORY)
  add_subdirectory(${folder})
endforeach()

if(NOT FOOTFALL_SANITIZE)
  add_subdirectory(deploy)
endif()
if(FOOTFALL_TESTS)
  enable_testing()
  add_subdirectory(tests/unit)
  if(FOOTFALL_SANITIZE AND CMAKE_C_COMPILER_ID STREQUAL Clang)
    add_subdirectory(tests/fuzz)
  endif()
endif()
