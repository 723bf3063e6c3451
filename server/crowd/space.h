/* Walkable space: the floors above each 0.1 m column, with the exact way to the nearest wall. Where a
 * floor is flat and clear, one cell stands for a whole tile of 8 by 8 columns. No cell reaches a wall, so
 * whoever moves only between neighbouring cells crosses none. Never changed once derived. */
#pragma once
#include <stdatomic.h>

#include "server/crowd/flat.h"
#include "server/crowd/terrain.h"

#define FF_CELL 0.1f
#define FF_TILE 0.8f
#define FF_STAIR 0.36f     /* the highest step, as for an avatar */
#define FF_HEADROOM 1.6f   /* people duck a little */
#define FF_WALL_REACH 0.5f /* walls farther than this are not recorded */
#define FF_STANDING 0.1f   /* a cell nearer a wall than this does not exist */
#define FF_PASSING 0.17f   /* and routes lead only through cells this far from one */
#define FF_NO_CELL UINT32_MAX
#define FF_NO_SOLID UINT32_MAX
#define FF_NO_FLOOR 1e30f
enum { FF_TILE_SIDE = 8, FF_TILE_CELLS = 64 };

typedef struct {
  float y;
  int16_t x, z; /* in thousandths: from its centre to the nearest wall, or a whole tile's slope */
  union {
    uint32_t solid; /* that wall's; none for a drop */
    uint32_t rings; /* how many rings of whole tiles surround a whole tile */
  };
} ff_floor_cell;

/* From `first`: one cell for each whole floor, and then 64 for each detailed one. */
typedef struct {
  uint32_t first;
  uint16_t whole, detailed;
} ff_tile;

struct ff_space {
  atomic_uint users;
  double x, z;          /* of the lowest corner */
  int32_t width, depth; /* in tiles */
  ff_tile *tiles;
  FF_LIST(ff_floor_cell) cells;
  uint64_t *objects; /* by solid */
};

/* A column, and one floor in it. */
typedef struct {
  uint32_t cell;
  int32_t x, z;
  float y;
  bool is_whole;
} ff_spot;

ff_space *ff_space_derive(const ff_terrain *terrain, ff_box area, ff_error *error);
ff_space *ff_space_share(ff_space *space);
void ff_space_release(ff_space *space);

static inline ff_box ff_space_area(const ff_space *space) {
  return (ff_box){ff_v3(space->x, -FF_FAR, space->z),
                  ff_v3(space->x + space->width * 0.8, FF_FAR, space->z + space->depth * 0.8)};
}

static inline ff_flat ff_cell_vector(const ff_floor_cell *cell) {
  return (ff_flat){cell->x * 0.001f, cell->z * 0.001f};
}

/* From the centre of a tile to that of one of its columns. */
static inline ff_flat ff_within_tile(int32_t x, int32_t z) {
  return (ff_flat){((float)(x & 7) - 3.5f) * FF_CELL, ((float)(z & 7) - 3.5f) * FF_CELL};
}

static inline const ff_tile *ff_tile_at(const ff_space *space, int32_t x, int32_t z) {
  static const ff_tile OUTSIDE = {0};
  if ((uint32_t)(x >> 3) >= (uint32_t)space->width || (uint32_t)(z >> 3) >= (uint32_t)space->depth)
    return &OUTSIDE;
  return &space->tiles[(size_t)(z >> 3) * space->width + (x >> 3)];
}

static inline int ff_tile_floors(const ff_tile *tile) { return tile->whole + tile->detailed; }

/* A detailed floor may lack this column; its height is then FF_NO_FLOOR. */
static inline ff_spot ff_tile_spot(const ff_space *space, const ff_tile *tile, int floor, int32_t x,
                                   int32_t z) {
  if (floor < tile->whole) {
    const ff_floor_cell *cell = &space->cells.items[tile->first + floor];
    float y = cell->y + ff_flat_dot(ff_cell_vector(cell), ff_within_tile(x, z));
    return (ff_spot){tile->first + floor, x, z, y, true};
  }
  uint32_t cell = tile->first + tile->whole + (floor - tile->whole) * FF_TILE_CELLS + (z & 7) * 8 + (x & 7);
  return (ff_spot){cell, x, z, space->cells.items[cell].y, false};
}

/* The floor of this column within `reach` of height `y`. */
static inline ff_spot ff_column_spot(const ff_space *space, int32_t x, int32_t z, float y, float reach) {
  const ff_tile *tile = ff_tile_at(space, x, z);
  for (int floor = 0; floor < ff_tile_floors(tile); floor++) {
    ff_spot spot = ff_tile_spot(space, tile, floor, x, z);
    if (ff_absf(spot.y - y) <= reach) return spot;
  }
  return (ff_spot){.cell = FF_NO_CELL};
}

static inline int32_t ff_column_x(const ff_space *space, double x) { return ff_floor((x - space->x) * 10); }
static inline int32_t ff_column_z(const ff_space *space, double z) { return ff_floor((z - space->z) * 10); }

static inline ff_spot ff_spot_at(const ff_space *space, ff_vec3 feet, float reach) {
  return ff_column_spot(space, ff_column_x(space, feet.x), ff_column_z(space, feet.z), (float)feet.y, reach);
}

static inline ff_vec3 ff_spot_centre(const ff_space *space, ff_spot spot) {
  return ff_v3(space->x + (spot.x + 0.5) * 0.1, spot.y, space->z + (spot.z + 0.5) * 0.1);
}

/* There is no wall or drop within this distance of the column's centre. */
static inline float ff_spot_room(const ff_space *space, ff_spot spot) {
  const ff_floor_cell *cell = &space->cells.items[spot.cell];
  return spot.is_whole ? FF_WALL_REACH + FF_TILE * (float)cell->rings : ff_flat_length(ff_cell_vector(cell));
}

static inline bool ff_spot_is_passable(const ff_space *space, ff_spot spot) {
  if (spot.cell == FF_NO_CELL || spot.y == FF_NO_FLOOR) return false;
  ff_flat wall = ff_cell_vector(&space->cells.items[spot.cell]);
  return spot.is_whole || ff_flat_dot(wall, wall) >= FF_PASSING * FF_PASSING;
}
