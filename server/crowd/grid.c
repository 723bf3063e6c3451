#include <math.h>
#include <string.h>

#include "server/crowd/engine.h"

enum { CELL_BITS = 14, MAX_DISCS = 64, MAX_LOOKED_AT = 4096 };
static const double UNITS = 1 << CELL_BITS, WIDEST_DISC = 0.4;

static uint32_t fixed(double metres) { return (uint32_t)(int64_t)(metres * UNITS); }

static uint32_t cell_of(const ff_people_grid *grid, const ff_figure *figure) {
  return (figure->z >> CELL_BITS & (grid->depth - 1)) * grid->width +
         (figure->x >> CELL_BITS & (grid->width - 1));
}

/* A wide obstacle is a ring of discs, so that searches need look no farther for it. */
static void add_obstacle(ff_people_grid *grid, const ff_crowd_obstacle *obstacle, uint32_t place) {
  if (!(ff_length(obstacle->feet) < 1e6 && obstacle->radius > 0.01 && obstacle->radius < 1e3) ||
      obstacle->height < FF_STAIR)
    return;
  double radius = ff_min(obstacle->radius, WIDEST_DISC), ring = obstacle->radius - radius;
  int discs = (int)ff_clamp(ceil(2 * FF_PI * ring / WIDEST_DISC), 1, MAX_DISCS);
  ff_flat walk = {(float)ff_clamp(obstacle->velocity.x, -20, 20),
                  (float)ff_clamp(obstacle->velocity.z, -20, 20)};
  for (int i = 0; i < discs; i++) {
    double angle = 2 * FF_PI * i / discs;
    FF_PUSH(grid->unsorted, (ff_figure){.x = fixed(obstacle->feet.x + ring * cos(angle)),
                                        .z = fixed(obstacle->feet.z + ring * sin(angle)),
                                        .y = (float)obstacle->feet.y,
                                        .who = FF_OBSTACLE_BIT | place,
                                        .walk = walk,
                                        .radius = (float)radius});
  }
}

static void size_grid(ff_people_grid *grid, ff_vec3 extent) {
  size_t most = 4096 + 16 * grid->unsorted.count;
  grid->width = grid->depth = 32;
  while ((size_t)grid->width * grid->depth * 2 <= most) {
    double short_x = extent.x / grid->width, short_z = extent.z / grid->depth;
    if (short_x <= 1 && short_z <= 1) break;
    *(short_x > short_z ? &grid->width : &grid->depth) *= 2;
  }
}

void ff_people_grid_build(ff_crowds *crowds, const ff_crowd_obstacle *obstacles, size_t obstacle_count) {
  ff_people_grid *grid = &crowds->grid;
  ff_box bounds = ff_box_empty();
  grid->unsorted.count = grid->walkers = crowds->walkers.count;
  FF_RESERVE(grid->unsorted, grid->walkers + 1);
  for (uint32_t i = 0; i < grid->walkers; i++) {
    const ff_person *walker = &crowds->walkers.items[i];
    bounds = ff_box_with(bounds, walker->position);
    grid->unsorted.items[i] = (ff_figure){.x = fixed(walker->position.x),
                                          .z = fixed(walker->position.z),
                                          .y = (float)walker->position.y,
                                          .who = i,
                                          .walk = walker->walk,
                                          .wish = walker->wish,
                                          .radius = FF_BODY,
                                          .room = walker->room,
                                          .veering = walker->veering,
                                          .remaining = walker->remaining,
                                          .stalled = walker->stalled,
                                          .yielding = walker->yielding,
                                          .rank = crowds->all.items[walker->crowd].rank};
  }
  for (uint32_t i = 0; i < obstacle_count; i++) add_obstacle(grid, &obstacles[i], i);
  for (size_t i = 0; i < crowds->leavers.count; i++) {
    ff_vec3 at = crowds->leavers.items[i].position;
    FF_PUSH(grid->unsorted,
            (ff_figure){.x = fixed(at.x), .z = fixed(at.z), .y = (float)at.y, .who = FF_OBSTACLE_BIT});
  }
  size_grid(grid, ff_box_size(bounds));

  size_t cells = (size_t)grid->width * grid->depth, count = grid->unsorted.count;
  FF_RESERVE(grid->starts, cells + 1);
  FF_RESERVE(grid->figures, count + 1);
  uint32_t *starts = memset(grid->starts.items, 0, (cells + 1) * sizeof *starts);
  for (size_t i = 0; i < count; i++) starts[cell_of(grid, &grid->unsorted.items[i])]++;
  for (size_t cell = 1; cell <= cells; cell++) starts[cell] += starts[cell - 1];
  for (size_t i = count; i--;)
    grid->figures.items[--starts[cell_of(grid, &grid->unsorted.items[i])]] = grid->unsorted.items[i];
  grid->figures.count = count;
}

int ff_people_near(const ff_people_grid *grid, ff_vec3 feet, ff_flat shift, float radius,
                   ff_neighbour *near) {
  uint32_t x = fixed(feet.x), z = fixed(feet.z), reach = fixed(radius);
  uint32_t left = x + fixed(shift.x) - reach, top = z + fixed(shift.z) - reach, within = (1 << CELL_BITS) - 1;
  uint32_t columns = (((left & within) + 2 * reach) >> CELL_BITS) + 1;
  uint32_t rows = (((top & within) + 2 * reach) >> CELL_BITS) + 1;
  uint32_t first = left >> CELL_BITS & (grid->width - 1), end = first + columns;
  const uint32_t runs[2][2] = {{first, end < grid->width ? end : grid->width}, {0, end - grid->width}};
  float y = (float)feet.y;
  int count = 0, looked_at = 0;
  for (uint32_t row = 0; row < rows; row++) {
    const uint32_t *starts =
        &grid->starts.items[(((top >> CELL_BITS) + row) & (grid->depth - 1)) * grid->width];
    for (int run = 0; run < 1 + (end > grid->width); run++)
      for (uint32_t i = starts[runs[run][0]], last = starts[runs[run][1]]; i < last; i++) {
        const ff_figure *figure = &grid->figures.items[i];
        ff_flat at = {(float)(int32_t)(figure->x - x) * (float)(1 / UNITS),
                      (float)(int32_t)(figure->z - z) * (float)(1 / UNITS)};
        ff_flat off = ff_flat_sub(at, shift);
        near[count] = (ff_neighbour){figure, at};
        count += (ff_flat_dot(off, off) < radius * radius) & (ff_absf(figure->y - y) < FF_SAME_FLOOR);
        if (count == FF_MAX_NEIGHBOURS || ++looked_at == MAX_LOOKED_AT) return count;
      }
  }
  return count;
}
