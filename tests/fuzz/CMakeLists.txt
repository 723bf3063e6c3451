# The importer has a main of its own.
execute_process(COMMAND ${CMAKE_C_COMPILER} -print-runtime-dir OUTPUT_VARIABLE runtimes OUTPUT_STRIP_TRAILING_WHITESPACE)
find_library(LIBFUZZER NAMES clang_rt.fuzzer_no_main-${CMAKE_SYSTEM_PROCESSOR} clang_rt.fuzzer_no_main PATHS ${runtimes} REQUIRED)
set(importer_libraries ${LIBFUZZER} stdc++ ff_anatomy ff_json PkgConfig::SODIUM ${IMPORTERS_LDFLAGS} ${MESHOPTIMIZER})

function(ff_fuzzer name)
  cmake_parse_arguments(FUZZER "" "" "SOURCES;LIBRARIES;WRAP" ${ARGN})
  add_executable(fuzz_${name} ${name}.c ${FUZZER_SOURCES})
  target_link_libraries(fuzz_${name} PRIVATE ${FUZZER_LIBRARIES} m)
  if(NOT main IN_LIST FUZZER_WRAP)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  endif()
  foreach(symbol ${FUZZER_WRAP})
    target_link_options(fuzz_${name} PRIVATE -Wl,--wrap=${symbol})
  endforeach()
endfunction()

# Only code that reads strangers' bytes tells libFuzzer what it covers, so the simulations' tests keep their speed.
foreach(reader footfall-import ff_anatomy ff_walk ff_json ff_refine ff_db ff_world ff_api ff_stream ff_training)
  target_compile_options(${reader} PRIVATE -fsanitize-coverage=inline-8bit-counters,pc-table)
endforeach()
file(GLOB wire ${PROJECT_SOURCE_DIR}/protocol/wire/*.c)
set_source_files_properties(${wire} TARGET_DIRECTORY ff_protocol PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)

add_library(ff_token_mutator OBJECT tokens.c)
add_library(ff_fuzz_host OBJECT host.c)
set(sockets ff_ws_send ff_ws_backlog ff_ws_close ff_ws_limit)

ff_fuzzer(importer SOURCES $<TARGET_OBJECTS:footfall-import> mutator.c LIBRARIES ff_token_mutator ${importer_libraries}
          WRAP main ff_assimp_load ff_confine _exit)
ff_fuzzer(bvh SOURCES mutator.c LIBRARIES ff_token_mutator ff_walk)
ff_fuzzer(patches LIBRARIES ff_refine ff_anatomy)
ff_fuzzer(messages SOURCES mutator.c LIBRARIES ff_token_mutator ff_fuzz_host ff_stream WRAP ${sockets})
ff_fuzzer(world_file LIBRARIES ff_token_mutator ff_fuzz_host ff_stream WRAP ${sockets} ff_import)
