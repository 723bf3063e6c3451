/* Runs the real importer on files, text and folders. */
#pragma once
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "server/import/import.h"

#define SHARED_DATA SOURCE_DIR "/../shared/data/"
#define ASSIMP_MODELS "/usr/share/assimp/models/"

typedef struct {
  ff_import_result result;
  ff_error error;
} imported;

/* With the default limits. Its `fd` is closed by `run_import`. */
ff_import_request request_for_bytes(const char *name, const void *bytes, size_t size);
ff_import_request request_for_file(const char *path);
/* A ZIP of `folder` without its models, but for the one called `model`. */
ff_import_request request_for_zip(const char *folder, const char *model);
imported run_import(ff_import_request request);

/* Skips the test, aloud, unless `path` exists. */
void need(const char *path);
/* Minimum, then maximum. These two free the import. */
void assert_imported(imported *import, const char *label, uint32_t triangles, const double bounds[6]);
void assert_refused(imported *import, int status, const char *words);
