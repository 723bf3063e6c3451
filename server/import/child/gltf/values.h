#pragma once
#include <stdbool.h>
#include <stddef.h>

/* glTF's component types. */
enum {
  FF_BYTE = 5120,
  FF_UNSIGNED_BYTE = 5121,
  FF_SHORT = 5122,
  FF_UNSIGNED_SHORT = 5123,
  FF_UNSIGNED_INT = 5125,
  FF_FLOAT = 5126
};

/* `count` elements of `width` components, all within their buffer. With no `bytes`, there are none. */
typedef struct {
  const char *bytes;
  size_t count, stride, width;
  int component;
  bool normalised;
} ff_values;
