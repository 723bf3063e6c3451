/* A PLY's header, and its values one after another, whether they are text or binary. */
#pragma once
#include "server/base/alloc.h"
#include "server/import/child/foreign/lines.h"

typedef struct {
  const char *name, *alias;
  size_t size;
  enum { FF_PLY_SIGNED, FF_PLY_UNSIGNED, FF_PLY_REAL } kind;
} ff_ply_type;

typedef struct {
  ff_bytes name;
  const ff_ply_type *type, *count_type; /* the second is NULL unless it is a list */
} ff_ply_property;

typedef struct {
  ff_bytes name;
  size_t count;
  FF_LIST(ff_ply_property) properties;
} ff_ply_element;

typedef struct {
  ff_lines lines;
  bool binary, big_endian;
  ff_bytes texture;
  FF_LIST(ff_ply_element) elements;
} ff_ply;

ff_ply ff_ply_open(const char *path, ff_bytes file);
/* Refuses a file that ends early. Text that is not `wanted` need not be a number. */
double ff_ply_value(ff_ply *ply, const ff_ply_type *type, bool wanted);
void ff_ply_close(ff_ply *ply);
