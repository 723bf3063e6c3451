#include "server/crowd/space.h"

#include <math.h>
#include <stdlib.h>

#include "server/crowd/survey.h"

enum { MAX_TILES = 3000000, MAX_CELLS = 12000000, MAX_FILINGS = 32000000, MAX_RINGS = 32 };
static const uint64_t MAX_WORK = 4000000000;
static const double BLOCK = FF_BLOCK_TILES * 0.8, RIM = FF_BLOCK_RIM * 0.1, MAX_COORDINATE = 1e6;
static const float UNEVEN = 0.03f; /* the most that a whole tile departs from its plane */

typedef FF_LIST(uint32_t) face_list;

typedef struct {
  int32_t width, depth;
  face_list *faces;
} blocks;

/* Whether the triangle lies wholly to one side of the square, across one of its own edges. */
static bool misses(const ff_triangle *triangle, ff_vec3 centre, double half) {
  for (int i = 0; i < 3; i++) {
    ff_vec3 from = ff_load(triangle->corner[i]), edge = ff_sub(ff_load(triangle->corner[(i + 1) % 3]), from);
    ff_vec3 across = ff_v3(edge.z, 0, -edge.x);
    double apex = ff_dot(across, ff_sub(ff_load(triangle->corner[(i + 2) % 3]), from));
    double at = ff_dot(across, ff_sub(centre, from)), reach = half * (ff_abs(across.x) + ff_abs(across.z));
    if (at - reach > ff_max(apex, 0) || at + reach < ff_min(apex, 0)) return true;
  }
  return false;
}

static bool file_faces(const ff_space *space, const ff_terrain *terrain, blocks *all) {
  uint64_t filings = 0, tests = 0;
  for (uint32_t i = 0; i < terrain->faces.count; i++) {
    const ff_face *face = &terrain->faces.items[i];
    ff_vec3 offset = ff_sub(terrain->solids.items[face->solid].origin, ff_v3(space->x, 0, space->z));
    ff_box box = ff_box_grown(ff_triangle_box(&face->triangle), ff_splat(RIM));
    ff_vec3 low = ff_scale(ff_add(box.min, offset), 1 / BLOCK),
            high = ff_scale(ff_add(box.max, offset), 1 / BLOCK);
    int32_t last_x = ff_floor(ff_clamp(high.x, -1, all->width - 1));
    int32_t last_z = ff_floor(ff_clamp(high.z, -1, all->depth - 1));
    for (int32_t z = ff_floor(ff_clamp(low.z, 0, all->depth)); z <= last_z; z++)
      for (int32_t x = ff_floor(ff_clamp(low.x, 0, all->width)); x <= last_x; x++) {
        if (++tests > 8 * (uint64_t)MAX_FILINGS) return false;
        ff_vec3 centre = ff_sub(ff_v3((x + 0.5) * BLOCK, 0, (z + 0.5) * BLOCK), offset);
        if (misses(&face->triangle, centre, BLOCK / 2 + RIM)) continue;
        if (++filings > MAX_FILINGS) return false;
        FF_PUSH(all->faces[(size_t)z * all->width + x], i);
      }
  }
  return true;
}

static int column_of(int first, int cell) { return first + (cell >> 3) * FF_BLOCK_SIDE + (cell & 7); }

static ff_span *clear_span(ff_block *survey, int column, float y, float reach) {
  for (int floor = 0; floor < survey->counts[column]; floor++) {
    ff_span *span = &survey->spans[floor][column];
    if (ff_absf(span->top - y) <= reach && span->room_squared >= FF_WALL_REACH * FF_WALL_REACH) return span;
  }
  return NULL;
}

/* If the floor at `y` in the tile's first column is flat and clear throughout, uses its spans up. */
static bool take_whole_floor(ff_block *survey, int first, float y, ff_floor_cell *cell) {
  const ff_span *along_x = clear_span(survey, column_of(first, 7), y, 0.75f),
                *along_z = clear_span(survey, column_of(first, 56), y, 0.75f);
  if (!along_x || !along_z) return false;
  ff_flat slope = {(along_x->top - y) / 0.7f, (along_z->top - y) / 0.7f};
  float middle = y - ff_flat_dot(slope, ff_within_tile(0, 0));
  ff_span *spans[FF_TILE_CELLS];
  for (int i = 0; i < FF_TILE_CELLS; i++) {
    spans[i] = clear_span(survey, column_of(first, i), middle + ff_flat_dot(slope, ff_within_tile(i, i >> 3)),
                          UNEVEN);
    if (!spans[i]) return false;
  }
  for (int i = 0; i < FF_TILE_CELLS; i++) spans[i]->room_squared = 0;
  *cell = (ff_floor_cell){middle, (int16_t)lrintf(slope.x * 1000), (int16_t)lrintf(slope.z * 1000), {0}};
  return true;
}

static void add_tile(ff_space *space, ff_tile *tile, ff_block *survey, int first) {
  for (int floor = 0; floor < survey->counts[first]; floor++) {
    ff_floor_cell cell;
    if (!take_whole_floor(survey, first, survey->spans[floor][first].top, &cell)) continue;
    FF_PUSH(space->cells, cell);
    tile->whole++;
  }
  for (int i = 0; i < FF_TILE_CELLS; i++) {
    int column = column_of(first, i), layer = 0;
    for (int floor = 0; floor < survey->counts[column]; floor++) {
      const ff_span *span = &survey->spans[floor][column];
      if (span->room_squared < FF_STANDING * FF_STANDING) continue;
      if (layer == tile->detailed) {
        for (int empty = 0; empty < FF_TILE_CELLS; empty++)
          FF_PUSH(space->cells, (ff_floor_cell){.y = FF_NO_FLOOR});
        tile->detailed++;
      }
      space->cells.items[tile->first + tile->whole + layer++ * FF_TILE_CELLS + i] =
          (ff_floor_cell){span->top,
                          (int16_t)lrintf(span->wall.x * 1000),
                          (int16_t)lrintf(span->wall.z * 1000),
                          {span->solid}};
    }
  }
}

/* `survey` is NULL for a block with nothing in it. */
static void add_block(ff_space *space, int32_t block_x, int32_t block_z, ff_block *survey, bool has_ground) {
  for (int i = 0; i < FF_BLOCK_TILES * FF_BLOCK_TILES; i++) {
    int32_t row = i / FF_BLOCK_TILES, column = i % FF_BLOCK_TILES;
    int32_t x = block_x * FF_BLOCK_TILES + column, z = block_z * FF_BLOCK_TILES + row;
    if (x >= space->width || z >= space->depth) continue;
    ff_tile *tile = &space->tiles[(size_t)z * space->width + x];
    tile->first = (uint32_t)space->cells.count;
    if (survey) {
      add_tile(space, tile, survey,
               (FF_BLOCK_RIM + row * FF_TILE_SIDE) * FF_BLOCK_SIDE + FF_BLOCK_RIM + column * FF_TILE_SIDE);
    } else if (has_ground) {
      FF_PUSH(space->cells, (ff_floor_cell){0});
      tile->whole = 1;
    }
  }
}

static bool add_blocks(ff_space *space, const ff_terrain *terrain, const blocks *all, ff_error *error) {
  ff_block *survey = FF_NEW(ff_block);
  for (int32_t i = 0; i < all->width * all->depth && !error->status; i++) {
    int32_t x = i % all->width, z = i / all->width;
    const face_list *faces = &all->faces[i];
    if (faces->count)
      ff_block_survey(survey, terrain, ff_v3(space->x + x * BLOCK - RIM, 0, space->z + z * BLOCK - RIM),
                      faces->items, faces->count, MAX_WORK);
    add_block(space, x, z, faces->count ? survey : NULL, terrain->has_ground);
    if (survey->has_too_many_floors)
      ff_error_set(error, 422, "Crowds walk on at most %d floors above one another.", FF_MAX_FLOORS);
    else if (survey->work > MAX_WORK || space->cells.count > MAX_CELLS)
      ff_error_set(error, 422,
                   "The floors round this crowd are too intricate: at most %d m² may lie beside walls or be "
                   "uneven. Bring its regions closer together, or simplify the model.",
                   MAX_CELLS / 100);
  }
  free(survey);
  return !error->status;
}

/* A chamfer distance: one sweep forwards and one back, each looking at the four tiles already passed. */
static void count_rings(ff_space *space, int way) {
  static const int PASSED[4][2] = {{-1, 0}, {-1, -1}, {0, -1}, {1, -1}};
  int32_t count = space->width * space->depth;
  for (int32_t i = way > 0 ? 0 : count - 1; i >= 0 && i < count; i += way) {
    const ff_tile *tile = &space->tiles[i];
    int32_t x = i % space->width * FF_TILE_SIDE + 4, z = i / space->width * FF_TILE_SIDE + 4;
    for (int floor = 0; floor < tile->whole; floor++) {
      ff_floor_cell *cell = &space->cells.items[tile->first + floor];
      if (way > 0) cell->rings = MAX_RINGS;
      for (int side = 0; side < 4; side++) {
        ff_spot next = ff_column_spot(space, x + way * PASSED[side][0] * FF_TILE_SIDE,
                                      z + way * PASSED[side][1] * FF_TILE_SIDE, cell->y, FF_STAIR);
        uint32_t rings = next.is_whole ? space->cells.items[next.cell].rings + 1 : 0;
        if (rings < cell->rings) cell->rings = rings;
      }
    }
  }
}

static bool fill(ff_space *space, const ff_terrain *terrain, ff_error *error) {
  blocks all = {(space->width + FF_BLOCK_TILES - 1) / FF_BLOCK_TILES,
                (space->depth + FF_BLOCK_TILES - 1) / FF_BLOCK_TILES, NULL};
  all.faces = ff_alloc((size_t)all.width * all.depth, sizeof *all.faces);
  bool filled =
      file_faces(space, terrain, &all)
          ? add_blocks(space, terrain, &all, error)
          : FF_FAIL(error, 422, "Too many large triangles lie round this crowd. Simplify the model.");
  for (int32_t i = 0; i < all.width * all.depth; i++) free(all.faces[i].items);
  free(all.faces);
  return filled;
}

ff_space *ff_space_derive(const ff_terrain *terrain, ff_box area, ff_error *error) {
  double x = floor(area.min.x / 0.8), z = floor(area.min.z / 0.8);
  double width = floor(area.max.x / 0.8) + 1 - x, depth = floor(area.max.z / 0.8) + 1 - z;
  if (!(width * depth <= MAX_TILES && ff_abs(x) < MAX_COORDINATE && ff_abs(z) < MAX_COORDINATE)) {
    ff_error_set(
        error, 422,
        "This crowd's journey spans %.0f by %.0f m, and may cover at most %.1f km². Make its regions "
        "smaller, or bring them closer together.",
        width * 0.8, depth * 0.8, MAX_TILES * 0.64e-6);
    return NULL;
  }
  ff_space *space = FF_NEW(ff_space);
  *space =
      (ff_space){.users = 1, .x = x * 0.8, .z = z * 0.8, .width = (int32_t)width, .depth = (int32_t)depth};
  space->tiles = ff_alloc((size_t)(width * depth), sizeof *space->tiles);
  space->objects = ff_alloc(terrain->solids.count + 1, sizeof *space->objects);
  for (size_t i = 0; i < terrain->solids.count; i++) space->objects[i] = terrain->solids.items[i].object;
  if (!fill(space, terrain, error)) {
    ff_space_release(space);
    return NULL;
  }
  count_rings(space, 1);
  count_rings(space, -1);
  return space;
}

ff_space *ff_space_share(ff_space *space) {
  space->users++;
  return space;
}

void ff_space_release(ff_space *space) {
  if (!space || --space->users) return;
  free(space->tiles);
  free(space->cells.items);
  free(space->objects);
  free(space);
}
