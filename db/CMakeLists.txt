pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3)

# The migrations are compiled in, in the order of their numbers.
file(GLOB migrations CONFIGURE_DEPENDS migrations/*.sql)
set(literals "")
foreach(migration ${migrations})
  file(READ ${migration} hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped ${hex})
  string(APPEND literals "\"${escaped}\",\n")
endforeach()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${migrations})
file(CONFIGURE OUTPUT migrations.inc CONTENT "${literals}" @ONLY)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(ff_db STATIC ${sources})
target_include_directories(ff_db PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(ff_db PUBLIC ff_runtime PRIVATE PkgConfig::SQLITE m)
target_compile_definitions(ff_db PRIVATE SQLITE_ENABLE_SESSION)
