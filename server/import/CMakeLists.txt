add_library(ff_anatomy STATIC anatomy.c)
target_link_libraries(ff_anatomy PUBLIC ff_base)
add_library(ff_import STATIC import.c reply.c)
target_link_libraries(ff_import PUBLIC ff_anatomy ff_base ff_json)

# The parsers live in a program of their own, so that the server never maps them.
pkg_check_modules(IMPORTERS REQUIRED IMPORTED_TARGET assimp draco libseccomp libutf8proc libzip stb)
find_library(MESHOPTIMIZER meshoptimizer REQUIRED)
file(GLOB_RECURSE child_sources CONFIGURE_DEPENDS child/*.c child/*.cpp)
add_executable(footfall-import ${child_sources})
target_link_libraries(footfall-import PRIVATE ff_anatomy ff_base ff_json PkgConfig::IMPORTERS PkgConfig::SODIUM ${MESHOPTIMIZER} m)
# UBSan's check of virtual calls opens a pipe, which the sandbox forbids.
target_compile_options(footfall-import PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-fno-sanitize=vptr>)
add_dependencies(ff_import footfall-import)
