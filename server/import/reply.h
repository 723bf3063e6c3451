/* What passes between the server and footfall-import. The child gets its limits as arguments and the upload
 * as standard input, and writes one reply to standard output. */
#pragma once
#include <stdint.h>

#include "server/import/exit_codes.h"
#include "server/import/import.h"

enum {
  FF_ARGUMENT_PARENT = 1,
  FF_ARGUMENT_MAX_UNPACKED,
  FF_ARGUMENT_MAX_TRIANGLES,
  FF_ARGUMENT_MAX_COORDINATE,
  FF_ARGUMENT_MAX_MEMORY,
  FF_ARGUMENT_MAX_SECONDS,
  FF_ARGUMENT_UNIT, /* empty if not given, like the next */
  FF_ARGUMENT_UP,
  FF_ARGUMENT_NAME,
  FF_ARGUMENT_COUNT
};

enum { FF_MAX_WARNINGS = 24, FF_SENTENCE_SIZE = 500 };

/* If `status` is 0, the GLB, the corners and the anatomy follow. */
typedef struct {
  uint32_t status, glb_size, triangle_count, anatomy_size, warning_count;
  char unit[4], up[4]; /* to suggest */
  char detail[FF_SENTENCE_SIZE];
  char warnings[FF_MAX_WARNINGS][FF_SENTENCE_SIZE];
} ff_import_reply;

/* A hostile file may have taken the child over, so the server believes nothing that these have not passed. */
bool ff_reply_header_valid(const ff_import_reply *reply, const ff_import_request *request);
bool ff_reply_body_valid(const ff_import_result *result, const ff_import_request *request);

bool ff_import_unit_valid(const char *unit);
bool ff_import_up_valid(const char *up);
