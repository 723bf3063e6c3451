/* Ready paths to trace. They stand upright about the origin, and are harder at each level from 1. */
#pragma once
#include "protocol/geometry/vec.h"
#include "server/base/alloc.h"

typedef struct {
  FF_LIST(ff_vec3) path;
  double width;
} ff_pattern;

ff_pattern ff_maze_pattern(uint32_t level);
ff_pattern ff_loops_pattern(uint32_t level);
ff_pattern ff_labyrinth_pattern(uint32_t level);
