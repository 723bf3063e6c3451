/* cmocka, seeded random numbers, and meshes to test on. */
#pragma once
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "protocol/movement/avatar.h"
#include "server/base/alloc.h"

#define assert_near(value, expected, margin)                                                                 \
  do {                                                                                                       \
    double value_ = (value), expected_ = (expected);                                                         \
    if (!(fabs(value_ - expected_) <= (margin)))                                                             \
      fail_msg("%s is %.9g, not %.9g", #value, value_, expected_);                                           \
  } while (0)

#define TEST(name) static void name(void **state __attribute__((unused)))

/* SplitMix64, uniform from `low` to `high`. */
static inline double uniform(uint64_t *seed, double low, double high) {
  uint64_t bits = *seed += 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
  return low + (high - low) * (double)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

static inline ff_vec3 uniform3(uint64_t *seed, double low, double high) {
  ff_vec3 vector;
  for (int axis = 0; axis < 3; axis++) vector.at[axis] = uniform(seed, low, high);
  return vector;
}

static inline ff_quat random_turn(uint64_t *seed) {
  ff_vec3 axis = uniform3(seed, -1, 1);
  return (ff_quat){{axis.x, axis.y, axis.z, uniform(seed, -1, 1)}};
}

static inline ff_quat turn_about(ff_vec3 axis, double degrees) {
  double half = degrees * FF_PI / 360;
  return (ff_quat){{axis.x * sin(half), axis.y * sin(half), axis.z * sin(half), cos(half)}};
}

static inline ff_placement placed(ff_vec3 position, ff_quat rotation) {
  return (ff_placement){position, ff_splat(1), ff_basis_of(rotation)};
}
#define UNMOVED placed(ff_splat(0), (ff_quat){.w = 1})

typedef FF_LIST(ff_triangle) test_mesh;

static inline void add_triangle(test_mesh *mesh, ff_vec3 a, ff_vec3 b, ff_vec3 c) {
  const ff_vec3 corners[] = {a, b, c};
  ff_triangle triangle;
  for (int i = 0; i < 9; i++) triangle.corner[i / 3][i % 3] = (float)corners[i / 3].at[i % 3];
  FF_PUSH(*mesh, triangle);
}

static inline void add_quad(test_mesh *mesh, ff_vec3 a, ff_vec3 b, ff_vec3 c, ff_vec3 d) {
  add_triangle(mesh, a, b, c);
  add_triangle(mesh, a, c, d);
}

static inline void add_placed_box(test_mesh *mesh, ff_placement placement, ff_vec3 min, ff_vec3 max) {
  static const int FACES[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                  {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
  ff_vec3 c[8];
  for (int i = 0; i < 8; i++) c[i] = ff_to_world(&placement, ff_box_corner((ff_box){min, max}, i));
  for (int i = 0; i < 6; i++) add_quad(mesh, c[FACES[i][0]], c[FACES[i][1]], c[FACES[i][2]], c[FACES[i][3]]);
}

static inline void add_box(test_mesh *mesh, ff_vec3 min, ff_vec3 max) {
  add_placed_box(mesh, UNMOVED, min, max);
}

static inline ff_collider collider_of(const ff_map *map, ff_placement placement) {
  return (ff_collider){
      .map = map, .placement = placement, .bounds = ff_box_to_world(&placement, ff_node_box(map->nodes))};
}

#define ONLY(collider) (&(ff_surroundings){&(const ff_collider *){collider}, 1, false})
