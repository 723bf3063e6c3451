/* Start places: a honeycomb as loose as the crowd allows, shuffled and shaken. */
#include <math.h>
#include <stdlib.h>

#include "server/crowd/route.h"

static const double ROW = 0.8660254037844386, GROUP_SPACING = 0.8, MOST_PLACES = 400000;

uint32_t ff_places_needed(const ff_crowd_spec *spec) {
  if (spec->rate > 0) return 1;
  return spec->count < FF_CROWD_MAX_WALKING ? spec->count : FF_CROWD_MAX_WALKING;
}

static bool can_start(const ff_crowd_route *route, ff_spot spot) {
  return ff_spot_is_passable(route->space, spot) && spot.y >= route->start.min.y &&
         spot.y <= route->start.max.y && ff_route_leads_from(route, spot);
}

/* Places come in strips a few rows wide, walked to and fro, so that a run of them is a huddle. */
static void lay(ff_crowd_route *route, double spacing) {
  ff_box start = route->start;
  ff_vec3 size = ff_box_size(start), centre = ff_box_centre(start);
  int32_t rows = (int32_t)(size.z / (spacing * ROW)) + 1, halves = (int32_t)(2 * size.x / spacing) + 1;
  int32_t strip = (int32_t)ceil(sqrt(route->spec.group_size));
  for (int32_t first = 0; first < rows && (double)route->places.count < MOST_PLACES; first += strip)
    for (int32_t step = 0; step < halves; step++)
      for (int32_t row = first; row < first + strip && row < rows; row++) {
        int32_t half = first / strip & 1 ? halves - 1 - step : step;
        if ((half + row) & 1) continue;
        ff_vec3 place = ff_add(centre, ff_v3((half - (halves - 1) / 2.0) * spacing / 2, 0,
                                             (row - (rows - 1) / 2.0) * spacing * ROW));
        int32_t x = ff_column_x(route->space, place.x), z = ff_column_z(route->space, place.z);
        const ff_tile *tile = ff_tile_at(route->space, x, z);
        for (int floor = 0; floor < ff_tile_floors(tile); floor++) {
          ff_spot spot = ff_tile_spot(route->space, tile, floor, x, z);
          if (can_start(route, spot)) FF_PUSH(route->places, ff_v3(place.x, spot.y, place.z));
        }
      }
}

/* Storey by storey, so that no group starts on two. */
static void part_storeys(ff_crowd_route *route) {
  ff_vec3 *places = route->places.items;
  size_t count = route->places.count;
  ff_vec3 *left = ff_memdup(places, count * sizeof *places);
  for (size_t done = 0, waiting = count; waiting;) {
    double level = left[0].y;
    size_t kept = 0;
    for (size_t i = 0; i < waiting; i++)
      *(ff_abs(left[i].y - level) < FF_HEADROOM ? &places[done++] : &left[kept++]) = left[i];
    waiting = kept;
  }
  free(left);
}

static void shuffle(ff_crowd_route *route) {
  size_t run = route->spec.group_size;
  ff_vec3 *places = route->places.items;
  for (size_t left = route->places.count / run; left > 1; left--) {
    size_t picked = ff_crowd_draw(~route->spec.seed, left) % left;
    for (size_t i = 0; i < run; i++) {
      ff_vec3 held = places[picked * run + i];
      places[picked * run + i] = places[(left - 1) * run + i];
      places[(left - 1) * run + i] = held;
    }
  }
}

static void shake(ff_crowd_route *route, double reach) {
  for (size_t i = 0; i < route->places.count; i++) {
    ff_vec3 *place = &route->places.items[i];
    uint64_t bits = ff_crowd_draw(route->spec.seed ^ 0x5bd1e995, i);
    ff_vec3 by = ff_v3((double)(bits & 0xffff) / 0x8000 - 1, 0, (double)(bits >> 48) / 0x8000 - 1);
    ff_vec3 moved = ff_box_clamp(route->start, ff_along(*place, by, reach));
    ff_spot spot = ff_spot_at(route->space, moved, FF_STAIR);
    if (can_start(route, spot)) *place = ff_v3(moved.x, spot.y, moved.z);
  }
}

void ff_route_place(ff_crowd_route *route) {
  if (!route->start_has_floor) return;
  const ff_crowd_spec *spec = &route->spec;
  ff_vec3 size = ff_box_size(route->start);
  /* Spare places leave gaps in the pattern, and room for another crowd in the same region. */
  double wanted = spec->rate > 0 ? ff_clamp(spec->rate * 20, 1024, 100000) : 1.2 * ff_places_needed(spec) + 8;
  double area = (size.x + FF_TIGHTEST_START) * (size.z + FF_TIGHTEST_START);
  double spacing = sqrt(area / wanted / ROW);
  if (spec->group_size > 1) spacing = ff_min(spacing, ff_max(GROUP_SPACING, sqrt(2 * area / MOST_PLACES)));
  for (;;) {
    spacing = ff_max(spacing, FF_TIGHTEST_START);
    route->places.count = 0;
    lay(route, spacing);
    if ((double)route->places.count >= wanted || spacing == FF_TIGHTEST_START) break;
    spacing *= ff_clamp(0.98 * sqrt((double)route->places.count / wanted), 0.5, 0.95);
  }
  if (!route->places.count) return;
  if (spec->group_size > 1) part_storeys(route);
  shuffle(route);
  shake(route, 0.35 * (spacing - FF_TIGHTEST_START));
}
