/* The present surface of an object that deforms, in world axes. */
#pragma once
#include "server/base/alloc.h"
#include <stdint.h>

typedef struct {
  FF_LIST(float) positions;
  FF_LIST(uint32_t) indices;
} ff_surface;
