/* Fast marching over cells of two sizes. Where sizes meet, a cell's distance is carried along its slope to
 * the point that the stencil needs. */
#include <math.h>
#include <stdlib.h>

#include "server/crowd/route.h"

/* A metre costs more within COMFORT of a wall, by up to WALL_COST. */
static const float COMFORT = 0.32f, WALL_COST = 2.0f;

typedef struct {
  float distance;
  ff_spot spot;
} trial;

typedef struct {
  const ff_space *space;
  ff_bearing *ways;
  bool *is_final;
  FF_LIST(trial) heap;
} march;

static void push(march *m, trial added) {
  FF_PUSH(m->heap, added);
  size_t at = m->heap.count - 1;
  for (; at && m->heap.items[(at - 1) / 2].distance > added.distance; at = (at - 1) / 2)
    m->heap.items[at] = m->heap.items[(at - 1) / 2];
  m->heap.items[at] = added;
}

static trial pop(march *m) {
  trial *items = m->heap.items, least = items[0], last = items[--m->heap.count];
  size_t at = 0;
  for (size_t child = 1; child < m->heap.count; at = child, child = 2 * child + 1) {
    child += items[child + 1].distance < items[child].distance;
    if (items[child].distance >= last.distance) break;
    items[at] = items[child];
  }
  items[at] = last;
  return least;
}

static void offer(march *m, ff_spot spot, float distance, ff_flat direction) {
  if (distance >= m->ways[spot.cell].distance) return;
  direction = ff_flat_scale(ff_flat_unit(direction, (ff_flat){1, 0}), 32000);
  m->ways[spot.cell] = (ff_bearing){distance, (int16_t)direction.x, (int16_t)direction.z};
  push(m, (trial){distance, spot});
}

/* Across side 0 to 3 (-x, +x, -z, +z); for a whole tile, from the column `along` that side. */
static ff_spot beyond(const ff_space *space, ff_spot from, int side, int along) {
  int32_t way = side & 1 ? 1 : -1;
  if (from.is_whole) {
    int32_t edge = side & 1 ? 7 : 0;
    int32_t x = (from.x & ~7) + (side < 2 ? edge : along), z = (from.z & ~7) + (side < 2 ? along : edge);
    const ff_floor_cell *cell = &space->cells.items[from.cell];
    from.y = cell->y + ff_flat_dot(ff_cell_vector(cell), ff_within_tile(x, z));
    from.x = x, from.z = z;
  }
  return ff_column_spot(space, from.x + (side < 2 ? way : 0), from.z + (side < 2 ? 0 : way), from.y,
                        FF_STAIR);
}

typedef struct {
  float distance, apart, way;
} upwind;

static upwind upwind_on(const march *m, ff_spot spot, int axis, float cost) {
  upwind best = {FF_NO_WAY, 1, 0};
  for (int side = 2 * axis; side < 2 * axis + 2; side++) {
    ff_spot next = beyond(m->space, spot, side, 4);
    if (next.cell == FF_NO_CELL || !m->is_final[next.cell] || !ff_spot_is_passable(m->space, next)) continue;
    upwind found = {m->ways[next.cell].distance, spot.is_whole ? FF_TILE : FF_CELL, side & 1 ? 1 : -1};
    ff_flat downhill = ff_bearing_direction(m->ways[next.cell]);
    if (next.is_whole && !spot.is_whole) {
      found.distance -= ff_flat_dot(downhill, ff_within_tile(next.x, next.z));
    } else if (spot.is_whole && !next.is_whole) {
      found.distance += (axis ? downhill.x : downhill.z) * FF_CELL / 2;
      found.apart = (FF_TILE + FF_CELL) / 2;
    }
    if (found.distance + found.apart * cost < best.distance + best.apart * cost) best = found;
  }
  return best;
}

static void update(march *m, ff_spot spot) {
  if (spot.cell == FF_NO_CELL || m->is_final[spot.cell]) return;
  float nearness = ff_maxf(0, 1 - ff_spot_room(m->space, spot) / COMFORT);
  float cost = 1 + WALL_COST * nearness * nearness;
  upwind x = upwind_on(m, spot, 0, cost), z = upwind_on(m, spot, 1, cost);
  float by_x = x.distance + x.apart * cost, by_z = z.distance + z.apart * cost;
  if (by_x <= z.distance) {
    offer(m, spot, by_x, (ff_flat){x.way, 0});
  } else if (by_z <= x.distance) {
    offer(m, spot, by_z, (ff_flat){0, z.way});
  } else {
    float weight_x = 1 / (x.apart * x.apart), weight_z = 1 / (z.apart * z.apart), sum = weight_x + weight_z;
    float lag = z.distance - x.distance;
    float rise =
        (weight_z * lag + sqrtf(ff_maxf(0, sum * cost * cost - weight_x * weight_z * lag * lag))) / sum;
    offer(m, spot, x.distance + rise, (ff_flat){x.way * rise / x.apart, z.way * (rise - lag) / z.apart});
  }
}

static void seed(march *m, ff_box goal, ff_spot spot) {
  ff_vec3 centre = ff_spot_centre(m->space, spot);
  ff_flat offset = spot.is_whole ? ff_within_tile(spot.x, spot.z) : (ff_flat){0};
  centre = ff_sub(centre, ff_v3(offset.x, 0, offset.z));
  ff_vec3 way = ff_level(ff_sub(ff_box_clamp(goal, centre), centre));
  ff_vec3 inwards = ff_length(way) > 0 ? way : ff_sub(ff_box_centre(goal), centre);
  offer(m, spot, (float)ff_length(way), (ff_flat){(float)inwards.x, (float)inwards.z});
  /* A cell deep in the goal has no slope to carry its distance along. */
  if (ff_length(way) == 0) m->ways[spot.cell] = (ff_bearing){0};
}

void ff_route_march(ff_crowd_route *route, const ff_spots *goal) {
  size_t cells = route->space->cells.count;
  route->ways = ff_alloc(cells + 1, sizeof *route->ways);
  for (size_t i = 0; i < cells; i++) route->ways[i].distance = FF_NO_WAY;
  march m = {.space = route->space, .ways = route->ways, .is_final = ff_alloc(cells + 1, sizeof(bool))};
  for (size_t i = 0; i < goal->count; i++) seed(&m, route->goal, goal->items[i]);
  while (m.heap.count) {
    ff_spot spot = pop(&m).spot;
    if (m.is_final[spot.cell]) continue;
    m.is_final[spot.cell] = true;
    if (!ff_spot_is_passable(m.space, spot)) continue;
    for (int side = 0; side < 4; side++)
      for (int along = 0; along < (spot.is_whole ? FF_TILE_SIDE : 1); along++) {
        ff_spot next = beyond(m.space, spot, side, along);
        update(&m, next);
        if (next.is_whole) break;
      }
  }
  free(m.heap.items);
  free(m.is_final);
}
