/* Turns an uploaded model into one form, in a confined child process. */
#pragma once
#include <stdatomic.h>
#include <stdint.h>

#include "server/base/buffer.h"
#include "server/base/error.h"
#include "server/import/anatomy.h"

typedef struct {
  int fd;           /* the upload: a regular file, which stays the caller's */
  const char *name; /* its file name */
  const char *unit; /* "m", "cm", "mm", "in", "ft", or NULL */
  const char *up;   /* "y", "z", or NULL */
  uint64_t max_unpacked;
  uint32_t max_triangles;
  double max_coordinate;
  uint64_t max_memory;
  unsigned max_seconds;
  const atomic_bool *cancel; /* optional; once true, the child is killed and the import fails with 503 */
} ff_import_request;

typedef struct {
  ff_buffer glb;           /* what browsers draw: self-contained, in metres, Y up */
  float *corners;          /* what collides: nine floats a triangle, in the GLB's frame, all finite */
  uint32_t triangle_count; /* at least 1 */
  ff_buffer warnings;      /* a JSON array of sentences */
  ff_buffer suggest;       /* a JSON object {unit?, up?} to import it with instead, or empty */
  ff_buffer anatomy_bytes; /* to store with the asset; empty for an ordinary model */
  ff_anatomy anatomy;      /* read from those bytes */
} ff_import_result;

/* Blocks until the child is done, so call it off the loop. Safe from several threads at once. */
bool ff_import(const ff_import_request *request, ff_import_result *result, ff_error *error);
void ff_import_result_free(ff_import_result *result);
