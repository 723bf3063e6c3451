#include "server/crowd/route.h"

#include <stdlib.h>

static const double NARROWEST_GOAL = 0.2;

static int32_t farther(int32_t a, int32_t b) { return a > b ? a : b; }
static int32_t nearer(int32_t a, int32_t b) { return a < b ? a : b; }

/* The passable cells under a region, each whole tile once. */
static void find_floor(const ff_space *space, ff_box region, ff_spots *spots) {
  int32_t x0 = ff_column_x(space, region.min.x), x1 = ff_column_x(space, region.max.x);
  int32_t z0 = ff_column_z(space, region.min.z), z1 = ff_column_z(space, region.max.z);
  spots->count = 0;
  for (int32_t top = z0; top <= z1; top = (top | 7) + 1)
    for (int32_t left = x0; left <= x1; left = (left | 7) + 1) {
      const ff_tile *tile = ff_tile_at(space, left, top);
      for (int floor = 0; floor < ff_tile_floors(tile); floor++) {
        int32_t span = floor < tile->whole ? 0 : 7;
        for (int32_t z = top; z <= farther(top, nearer(z1, top | span)); z++)
          for (int32_t x = left; x <= farther(left, nearer(x1, left | span)); x++) {
            ff_spot spot = ff_tile_spot(space, tile, floor, x, z);
            if (spot.y >= region.min.y && spot.y <= region.max.y && ff_spot_is_passable(space, spot))
              FF_PUSH(*spots, spot);
          }
      }
    }
}

/* A region means the floors in it or just under it, but not one at its very top, which is a roof or the
 * next storey. Failing those, it means any floor from which a body would reach into it. */
static ff_box resolve(const ff_space *space, ff_box region, ff_spots *spots) {
  ff_box meant = region;
  meant.min.y -= 0.51;
  meant.max.y = ff_max(region.max.y - 0.5, region.min.y + 0.4);
  find_floor(space, meant, spots);
  if (spots->count) return meant;
  meant.min.y = region.min.y - FF_PEDESTRIAN_HEIGHT;
  meant.max.y = region.max.y + 0.5;
  find_floor(space, meant, spots);
  return meant;
}

static ff_box widened(ff_box goal) {
  ff_vec3 lacking = ff_max3(ff_sub(ff_splat(NARROWEST_GOAL), ff_box_size(goal)), ff_splat(0));
  return ff_box_grown(goal, ff_level(ff_scale(lacking, 0.5)));
}

static double share_cut_off(const ff_crowd_route *route, const ff_spots *start) {
  int32_t x1 = ff_column_x(route->space, route->start.max.x),
          z1 = ff_column_z(route->space, route->start.max.z);
  double all = 0, cut_off = 0;
  for (const ff_spot *spot = start->items; spot < start->items + start->count; spot++) {
    int32_t span = spot->is_whole ? 7 : 0;
    int32_t columns = (nearer(x1, spot->x | span) - spot->x + 1) * (nearer(z1, spot->z | span) - spot->z + 1);
    all += columns;
    if (!ff_route_leads_from(route, *spot)) cut_off += columns;
  }
  return all > 0 ? cut_off / all : 0;
}

ff_crowd_route *ff_route_find(ff_terrain *terrain, const ff_crowd_spec *spec, ff_error *error) {
  ff_space *space = ff_terrain_space(terrain, ff_box_join(spec->from, spec->to), error);
  if (!space) return NULL;
  ff_crowd_route *route = FF_NEW(ff_crowd_route);
  route->spec = *spec;
  route->spec.group_size = (uint32_t)ff_clamp(spec->group_size, 1, FF_CROWD_MAX_GROUP);
  route->space = space;

  ff_spots spots = {0};
  route->goal = resolve(space, widened(spec->to), &spots);
  route->goal_has_floor = spots.count > 0;
  ff_route_march(route, &spots);

  route->start = resolve(space, spec->from, &spots);
  route->start_has_floor = spots.count > 0;
  route->cut_off = share_cut_off(route, &spots);
  free(spots.items);
  ff_route_place(route);
  return route;
}

bool ff_route_check(const ff_crowd_route *route, ff_error *error) {
  static const char MEND[] = "Put it on a floor, clear of walls and with 1.6 m of headroom.";
  uint32_t needed = ff_places_needed(&route->spec);
  if (!route->start_has_floor)
    return FF_FAIL(error, 422, "The start region, `from`, has no floor to stand on. %s", MEND);
  if (!route->goal_has_floor)
    return FF_FAIL(error, 422, "The goal, `to`, is unreachable: it has no floor to stand on. %s", MEND);
  if (!route->places.count && route->cut_off > 0)
    return FF_FAIL(error, 422,
                   "The goal, `to`, is unreachable from the start region. Open a way at least 0.5 m wide and "
                   "1.6 m high, with steps of at most 0.35 m and slopes of at most 50°, or move a region.");
  if (route->places.count < needed)
    return FF_FAIL(
        error, 422,
        "The start region, `from`, is too small: %s room for %zu people, not %u. Enlarge it, lower "
        "`count`, or give a `rate`.",
        route->cut_off > 0 ? "the part from which the goal can be reached has" : "it has",
        route->places.count, needed);
  return true;
}

double ff_route_cut_off(const ff_crowd_route *route) { return route->cut_off; }

size_t ff_route_bytes(const ff_crowd_route *route) {
  const ff_space *space = route->space;
  return space->cells.count * (sizeof(ff_floor_cell) + sizeof(ff_bearing)) +
         (size_t)space->width * space->depth * sizeof(ff_tile) + route->places.capacity * sizeof(ff_vec3);
}

void ff_route_free(ff_crowd_route *route) {
  while (route) {
    ff_crowd_route *older = route->older;
    ff_space_release(route->space);
    free(route->ways);
    free(route->places.items);
    free(route);
    route = older;
  }
}
