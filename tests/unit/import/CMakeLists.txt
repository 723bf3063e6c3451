pkg_check_modules(IMPORT_TEST_LIBS REQUIRED IMPORTED_TARGET libzip libseccomp)

foreach(name real_models assimp_models caps)
  ff_unit_test(import_${name} SOURCES ${name}_test.c importing.c LIBRARIES ff_import PkgConfig::IMPORT_TEST_LIBS
               Threads::Threads)
endforeach()
ff_unit_test(import_reply SOURCES reply_test.c LIBRARIES ff_import)
ff_unit_test(import_anatomy SOURCES anatomy_test.c LIBRARIES ff_anatomy)
ff_unit_test(import_confine SOURCES confine_test.c ${PROJECT_SOURCE_DIR}/server/import/child/confine.c
             LIBRARIES ff_base PkgConfig::IMPORT_TEST_LIBS)
