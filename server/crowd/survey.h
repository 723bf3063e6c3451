/* Finds the floors of one block of columns, and the wall or drop nearest to each. */
#pragma once
#include "server/crowd/space.h"

enum {
  FF_BLOCK_TILES = 8,
  FF_BLOCK_RIM = 6, /* columns round the block, in which a drop is still within reach */
  FF_BLOCK_SIDE = FF_BLOCK_TILES * FF_TILE_SIDE + 2 * FF_BLOCK_RIM,
  FF_BLOCK_COLUMNS = FF_BLOCK_SIDE * FF_BLOCK_SIDE,
  FF_MAX_FLOORS = 128,
};

/* Solids with too little headroom between them, and the floor on top. */
typedef struct {
  float bottom, top;
  ff_flat wall;
  float room_squared;
  uint32_t solid;
} ff_span;

typedef struct {
  uint8_t counts[FF_BLOCK_COLUMNS];
  ff_span spans[FF_MAX_FLOORS][FF_BLOCK_COLUMNS]; /* lowest first */
  uint64_t work;                                  /* columns visited, over all blocks */
  bool has_too_many_floors;
} ff_block;

/* `corner` is the rim's lowest. It stops early once `work` passes `max_work`. */
void ff_block_survey(ff_block *survey, const ff_terrain *terrain, ff_vec3 corner, const uint32_t *faces,
                     size_t face_count, uint64_t max_work);
