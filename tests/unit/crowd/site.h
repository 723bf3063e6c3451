/* Small sites to walk on. */
#pragma once
#include <string.h>

#include "tests/unit/support/testing.h"

#include "server/crowd/engine.h"
#include "server/refine/box_tree.h"

static inline ff_box area(double x0, double x1, double z0, double z1, double y) {
  return (ff_box){ff_v3(x0, y, z0), ff_v3(x1, y, z1)};
}

static inline ff_box block(double x0, double x1, double z0, double z1, double top) {
  return (ff_box){ff_v3(x0, 0, z0), ff_v3(x1, top, z1)};
}

/* Each box is object 7. `opening` may be NULL. */
static inline void put_placed(ff_terrain *terrain, ff_box box, ff_placement at, const ff_opening *opening) {
  ff_node leaf = ff_leaf(FF_NODE_BOX, box);
  ff_map map = {.nodes = &leaf, .node_count = 1};
  ff_collider collider = collider_of(&map, at);
  collider.openings = opening;
  collider.opening_count = opening != NULL;
  ff_terrain_add(terrain, &collider, 7);
}

static inline void put(ff_terrain *terrain, ff_box box) { put_placed(terrain, box, UNMOVED, NULL); }

/* Walls round x and z from -4 to 4, with a door in the middle of the side at x = 4. */
static inline ff_terrain *room_with_door(double width, ff_placement at) {
  const ff_box walls[] = {block(-4.1, -4, -4, 4, 2), block(-4, 4, -4.1, -4, 2), block(-4, 4, 4, 4.1, 2),
                          block(4, 4.5, -4, -width / 2, 2), block(4, 4.5, width / 2, 4, 2)};
  ff_terrain *terrain = ff_terrain_new(true);
  for (size_t i = 0; i < FF_COUNT(walls); i++) put_placed(terrain, walls[i], at, NULL);
  return terrain;
}

static inline ff_crowd_spec journey(uint32_t count, ff_box from, ff_box to) {
  ff_crowd_spec spec = ff_crowd_defaults();
  spec.count = count, spec.from = from, spec.to = to;
  return spec;
}

/* These three free the terrain. */
static inline ff_crowd_route *route_over(ff_terrain *terrain, ff_crowd_spec spec) {
  ff_error error = {0};
  ff_crowd_route *route = ff_route_find(terrain, &spec, &error);
  ff_terrain_free(terrain);
  assert_non_null(route);
  return route;
}

static inline ff_crowds *start(ff_terrain *terrain, ff_crowd_spec spec) {
  ff_crowd_route *route = route_over(terrain, spec);
  ff_error error = {0};
  if (!ff_route_check(route, &error)) fail_msg("%s", error.detail);
  ff_crowds *crowds = ff_crowds_new();
  ff_crowds_add(crowds, 1, route);
  return crowds;
}

static inline void assert_refused(ff_terrain *terrain, ff_crowd_spec spec, const char *words) {
  ff_error error = {0};
  ff_crowd_route *route = ff_route_find(terrain, &spec, &error);
  assert_false(route && ff_route_check(route, &error));
  assert_int_equal(error.status, 422);
  if (!strstr(error.detail, words)) fail_msg("%s", error.detail);
  ff_route_free(route);
  ff_terrain_free(terrain);
}

static inline void walk_for(ff_crowds *crowds, int seconds) {
  for (int step = 0; step < 10 * seconds; step++) ff_crowds_step(crowds, NULL, 0);
}

/* Frees the engine, and gives the seconds until all had arrived. */
static inline double finish(ff_crowds *crowds, int most_seconds) {
  int steps = 0;
  for (; !ff_crowds_are_done(crowds); steps++) {
    assert_true(steps < 10 * most_seconds);
    ff_crowds_step(crowds, NULL, 0);
  }
  ff_crowds_free(crowds);
  return steps * FF_CROWD_STEP;
}
