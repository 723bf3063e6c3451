/* The world's solids as plain triangles. */
#pragma once
#include "server/base/alloc.h"
#include "server/crowd/crowd.h"

typedef struct {
  ff_triangle triangle; /* in world axes, from its solid's origin */
  float depth;          /* how far down it is known to be solid, as under the lid of a box */
  uint32_t solid;
} ff_face;

typedef struct {
  ff_vec3 origin;
  ff_box bounds;
  uint64_t object;
} ff_terrain_solid;

typedef struct ff_space ff_space;

struct ff_terrain {
  bool has_ground, is_overfull;
  FF_LIST(ff_face) faces;
  FF_LIST(ff_terrain_solid) solids;
  ff_space *space; /* the last one derived */
};

/* The walkable space that journeys within `ends` may need, shared with the caller. NULL if too large. */
ff_space *ff_terrain_space(ff_terrain *terrain, ff_box ends, ff_error *error);
