/* A walker and the floor: where the route points, how far it is to a wall, and moving without crossing one.
 */
#include <stdlib.h>

#include "server/crowd/engine.h"

static const float STRIDE = 0.06f; /* the longest move between looks at the floor, beside a wall */
static const float SQUEEZED = 0.14f;
static const float SHOULDERS = 0.7f, NARROWEST = 0.5f; /* widths of passage */
enum { RESCUE_COLUMNS = 30, SMOOTHING_STEPS = 7 };

static ff_vec3 moved(ff_vec3 from, ff_flat by) { return ff_v3(from.x + by.x, from.y, from.z + by.z); }

static ff_spot nearest_passable(const ff_space *space, ff_vec3 feet, int32_t within, float reach) {
  int32_t x = ff_column_x(space, feet.x), z = ff_column_z(space, feet.z);
  ff_spot best = {.cell = FF_NO_CELL};
  double least = FF_FAR;
  for (int32_t ring = 0; ring <= within && (ring - 1) * 0.1 < least; ring++)
    for (int32_t row = -ring; row <= ring; row++)
      for (int32_t column = -ring; column <= ring; column += abs(row) == ring ? 1 : 2 * ring) {
        const ff_tile *tile = ff_tile_at(space, x + column, z + row);
        for (int floor = 0; floor < ff_tile_floors(tile); floor++) {
          ff_spot spot = ff_tile_spot(space, tile, floor, x + column, z + row);
          if (!ff_spot_is_passable(space, spot) || ff_abs(spot.y - feet.y) > reach) continue;
          double distance = ff_distance(ff_spot_centre(space, spot), feet);
          if (distance < least) least = distance, best = spot;
        }
      }
  return best;
}

/* Something has been put where it stood, or its floor has gone: it steps out, or drops to another floor. */
static ff_spot rescue(ff_person *walker, const ff_space *space) {
  ff_vec3 feet = ff_box_clamp(ff_space_area(space), walker->position);
  ff_spot spot = nearest_passable(space, feet, RESCUE_COLUMNS, FF_STAIR);
  if (spot.cell == FF_NO_CELL) spot = nearest_passable(space, feet, 3, FF_NO_FLOOR);
  walker->is_lost = spot.cell == FF_NO_CELL;
  if (!walker->is_lost) walker->position = ff_spot_centre(space, spot);
  return spot;
}

static ff_near_wall wall_near(const ff_space *space, ff_spot spot, ff_vec3 feet) {
  const ff_floor_cell *cell = &space->cells.items[spot.cell];
  if (spot.is_whole) return (ff_near_wall){.distance = FF_WALL_REACH, .solid = FF_NO_SOLID};
  ff_vec3 off = ff_sub(feet, ff_spot_centre(space, spot));
  float length = ff_flat_length(ff_cell_vector(cell));
  ff_flat towards = ff_flat_scale(ff_cell_vector(cell), 1 / length);
  return (ff_near_wall){towards, length - ff_flat_dot(towards, (ff_flat){(float)off.x, (float)off.z}),
                        cell->solid};
}

/* Blends the directions of the four nearest tiles, or people would line up along the tiles' edges. Those
 * that lead elsewhere, beyond a ridge, are left out. */
static ff_flat blended(const ff_crowd_route *route, ff_spot spot, ff_flat from_centre, ff_flat own) {
  float share_x = ff_absf(from_centre.x) / FF_TILE, share_z = ff_absf(from_centre.z) / FF_TILE;
  ff_flat sum = ff_flat_scale(own, (1 - share_x) * (1 - share_z));
  for (int corner = 1; corner < 4; corner++) {
    int32_t x = (spot.x & ~7) + (corner & 1 ? (from_centre.x > 0 ? 11 : -4) : 4);
    int32_t z = (spot.z & ~7) + (corner & 2 ? (from_centre.z > 0 ? 11 : -4) : 4);
    ff_spot next = ff_column_spot(route->space, x, z, spot.y, FF_TILE);
    ff_flat theirs = ff_route_leads_from(route, next) ? ff_bearing_direction(route->ways[next.cell]) : own;
    float weight = (corner & 1 ? share_x : 1 - share_x) * (corner & 2 ? share_z : 1 - share_z);
    sum = ff_flat_along(sum, ff_flat_dot(theirs, own) > 0.3f ? theirs : own, weight);
  }
  return ff_flat_unit(sum, own);
}

/* Towards where the route leads in a few short steps: one cell's direction zigzags in a slanting passage. */
static ff_flat smoothed(const ff_crowd_route *route, ff_vec3 feet, ff_flat own) {
  ff_flat ahead = {0}, way = own;
  for (int step = 0; step < SMOOTHING_STEPS; step++) {
    ahead = ff_flat_along(ahead, way, FF_CELL * 0.6f);
    ff_spot spot = ff_spot_at(route->space, moved(feet, ahead), 2 * FF_STAIR);
    if (!ff_route_leads_from(route, spot)) break;
    way = ff_bearing_direction(route->ways[spot.cell]);
  }
  return ff_flat_unit(ahead, own);
}

static bool covers(const ff_crowd_route *route, ff_vec3 feet) {
  return ff_box_holds(ff_space_area(route->space), (ff_box){feet, feet});
}

void ff_person_orient(ff_person *walker, ff_crowd_route *route) {
  while (route->older && !covers(route, walker->position)) route = route->older;
  route->is_in_use = true;
  walker->route = NULL;
  walker->wish = (ff_flat){0};
  walker->pace = 1;
  if (walker->is_lost) return;
  ff_spot spot = ff_spot_at(route->space, walker->position, FF_STAIR);
  if (!ff_route_leads_from(route, spot) && !ff_spot_is_passable(route->space, spot))
    spot = rescue(walker, route->space);
  if (!ff_route_leads_from(route, spot)) return;

  ff_bearing way = route->ways[spot.cell];
  walker->route = route;
  walker->room = ff_spot_room(route->space, spot);
  walker->wall = wall_near(route->space, spot, walker->position);
  walker->wish = ff_bearing_direction(way);
  ff_vec3 off = ff_sub(walker->position, ff_spot_centre(route->space, spot));
  ff_flat from_centre =
      ff_flat_along((ff_flat){(float)off.x, (float)off.z}, ff_within_tile(spot.x, spot.z), spot.is_whole);
  walker->remaining = way.distance - ff_flat_dot(walker->wish, from_centre);
  walker->wish = spot.is_whole ? blended(route, spot, from_centre, walker->wish)
                               : smoothed(route, walker->position, walker->wish);
  /* The last stretch is finer than the cells. */
  if (way.distance <= (spot.is_whole ? 1.5f * FF_TILE : FF_CELL)) {
    ff_box inner = ff_box_grown(route->goal, ff_splat(-0.05));
    ff_vec3 to_goal = ff_sub(ff_box_clamp(inner, walker->position), walker->position);
    ff_flat straight = {(float)to_goal.x, (float)to_goal.z}, unit = ff_flat_unit(straight, (ff_flat){1, 0});
    float length = ff_flat_length(straight);
    if ((!way.x && !way.z) || ff_person_free_run(walker, unit, length) >= length) walker->wish = unit;
  }
}

float ff_person_free_run(const ff_person *walker, ff_flat way, float limit) {
  const ff_space *space = walker->route->space;
  float x = (float)(walker->position.x - space->x) * 10, z = (float)(walker->position.z - space->z) * 10;
  float y = (float)walker->position.y;
  float run = 0, room = walker->room;
  while (run + room < limit) {
    run += room;
    ff_spot spot = ff_column_spot(space, ff_floor(x + way.x * run * 10), ff_floor(z + way.z * run * 10), y,
                                  FF_HEADROOM / 2);
    if (spot.cell == FF_NO_CELL) return run;
    y = spot.y;
    room = ff_maxf(ff_spot_room(space, spot), 0.15f);
  }
  return limit;
}

float ff_person_tightness(const ff_person *walker) {
  if (walker->wall.distance >= SHOULDERS / 2) return 0;
  ff_vec3 probe =
      moved(walker->position, ff_flat_scale(walker->wall.towards, walker->wall.distance - SHOULDERS / 2));
  ff_spot spot = ff_spot_at(walker->route->space, probe, FF_STAIR);
  if (spot.cell == FF_NO_CELL) return 1;
  ff_near_wall other = wall_near(walker->route->space, spot, probe);
  if (ff_flat_dot(other.towards, walker->wall.towards) > -0.5f) return 0;
  return ff_clampf((SHOULDERS / 2 - other.distance) / (SHOULDERS - NARROWEST), 0, 1);
}

/* `near` is the wall where it stands, and then where it has got to. */
static bool try_stride(ff_person *walker, ff_flat by, ff_near_wall *near) {
  ff_vec3 to = moved(walker->position, by);
  ff_spot spot = ff_spot_at(walker->route->space, to, FF_STAIR);
  if (!ff_route_leads_from(walker->route, spot)) return false;
  ff_near_wall next = wall_near(walker->route->space, spot, to);
  if (next.distance < SQUEEZED && next.distance < near->distance) return false;
  walker->position = ff_v3(to.x, spot.y, to.z);
  *near = next;
  return true;
}

static bool slide(ff_person *walker, ff_flat by, ff_bump *bump) {
  const ff_space *space = walker->route->space;
  ff_near_wall near = walker->wall;
  int strides = (int)(ff_flat_length(by) / STRIDE) + 1;
  by = ff_flat_scale(by, 1 / (float)strides);
  for (int i = 0; i < strides; i++) {
    float excess = ff_flat_dot(by, near.towards) - ff_maxf(near.distance - FF_PASSING, 0);
    ff_flat stride = ff_flat_along(by, near.towards, -ff_maxf(excess, 0));
    if (!try_stride(walker, stride, &near) && !try_stride(walker, (ff_flat){stride.x, 0}, &near) &&
        !try_stride(walker, (ff_flat){0, stride.z}, &near))
      break;
  }
  if (near.distance >= FF_BODY || near.solid == FF_NO_SOLID) return false;
  ff_spot spot = ff_spot_at(space, walker->position, FF_STAIR);
  *bump =
      (ff_bump){.kind = FF_BUMP_SOLID,
                .object = space->objects[near.solid],
                .point = moved(ff_spot_centre(space, spot), ff_cell_vector(&space->cells.items[spot.cell])),
                .normal = ff_v3(-near.towards.x, 0, -near.towards.z)};
  return true;
}

/* Whether the straight move passes through the goal, however thin that is. */
static bool reaches(ff_box goal, ff_vec3 from, ff_vec3 to) {
  if (!ff_box_overlaps(goal, ff_box_between(from, to))) return false;
  ff_vec3 across = ff_v3(to.z - from.z, 0, from.x - to.x), half = ff_scale(ff_box_size(goal), 0.5);
  return ff_abs(ff_dot(across, ff_sub(ff_box_centre(goal), from))) <= ff_dot(ff_abs3(across), half);
}

bool ff_person_move(ff_person *walker, ff_flat by, ff_bump *bump) {
  ff_vec3 from = walker->position;
  ff_near_wall none = {.distance = FF_WALL_REACH, .solid = FF_NO_SOLID};
  bool is_clear = walker->room > ff_flat_length(by) + FF_BODY + FF_CELL && try_stride(walker, by, &none);
  bool touched = !is_clear && slide(walker, by, bump);

  ff_vec3 change = ff_sub(walker->position, from);
  for (int axis = 0; axis < 3; axis++) walker->velocity[axis] = (float)(change.at[axis] / FF_CROWD_STEP);
  float length = ff_flat_length((ff_flat){(float)change.x, (float)change.z});
  walker->grade = ff_clampf((walker->grade * 0.6f + (float)change.y) / (0.6f + length), -1.2f, 1.2f);
  walker->has_arrived = reaches(walker->route->goal, from, walker->position);
  return touched;
}
