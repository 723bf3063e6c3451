#include "protocol/geometry/piece.h"
#include "server/refine/box_tree.h"
#include "tests/unit/support/testing.h"

static ff_map one_leaf(ff_node *node, ff_node_kind kind, ff_vec3 half) {
  *node = ff_leaf(kind, ff_box_around(ff_splat(0), half));
  return (ff_map){.nodes = node, .node_count = 1};
}

static ff_vec3 triangle_support(const void *shape, ff_vec3 direction) {
  const ff_vec3 *corners = shape, *best = corners;
  for (int i = 1; i < 3; i++)
    if (ff_dot(corners[i], direction) > ff_dot(*best, direction)) best = &corners[i];
  return *best;
}

TEST(the_closed_form_and_the_iteration_agree_on_triangles) {
  uint64_t seed = 1;
  for (int i = 0; i < 20000; i++) {
    ff_vec3 corners[3];
    for (int corner = 0; corner < 3; corner++) corners[corner] = uniform3(&seed, -2, 2);
    if (i % 7 == 0) corners[2] = ff_lerp(corners[0], corners[1], 0.3);
    if (i % 31 == 0) corners[1] = corners[2] = corners[0];
    ff_segment segment = {uniform3(&seed, -3, 3), ff_splat(0)};
    if (i % 5) segment.half = i % 3 ? uniform3(&seed, -1, 1) : ff_sub(corners[1], corners[0]);
    assert_near(ff_separate_triangle(corners, segment).distance,
                ff_separate_convex(triangle_support, corners, segment).distance, 1e-7);
  }
}

TEST(a_cut_box_is_as_far_as_its_nearest_face) {
  uint64_t seed = 2;
  for (int i = 0; i < 5000; i++) {
    ff_node node;
    ff_vec3 normal = ff_unit(uniform3(&seed, -1, 1)), half = uniform3(&seed, 0.1, 3),
            face[FF_POLYTOPE_MAX_CORNERS];
    if (i % 4 == 0) half.y = 0;
    ff_slab slab = {
        {(float)normal.x, (float)normal.y, (float)normal.z}, i % 3 ? -0.4F : -1e-7F, i % 3 ? 0.2F : 1e-7F};
    ff_map map = one_leaf(&node, FF_NODE_CUT_BOX, half);
    map.slabs = &slab;
    ff_piece piece;
    ff_piece_of_leaf(&piece, &map, &node, ff_v3(1.5, -0.7, 1));
    ff_segment segment = {ff_scale(ff_unit(uniform3(&seed, -1, 1)), uniform(&seed, 1, 6)), ff_v3(0, 0.65, 0)};
    if (i % 2) segment.half = uniform3(&seed, -0.5, 0.5);
    double found = ff_piece_separation(&piece, segment).distance, nearest = INFINITY;
    const ff_polytope *solid = ff_piece_polytope(&piece);
    for (int plane = 0; plane < solid->plane_count; plane++)
      for (int at = 2, count = ff_polytope_feature(solid, (uint64_t)1 << plane, face); at < count; at++)
        nearest = fmin(nearest,
                       ff_separate_triangle((ff_vec3[]){face[0], face[at - 1], face[at]}, segment).distance);
    bool inside = ff_box_holds(piece.box, (ff_box){segment.centre, segment.centre});
    if (found > 0 || !inside) assert_near(found, nearest, 1e-6);
  }
}

TEST(a_box_stops_sweeps_where_its_triangles_do_however_it_is_placed) {
  uint64_t seed = 3;
  ff_node node;
  ff_map box = one_leaf(&node, FF_NODE_BOX, ff_v3(1, 0.5, 2));
  test_mesh mesh = {0};
  add_box(&mesh, ff_v3(-1, -0.5, -2), ff_v3(1, 0.5, 2));
  ff_map exact = ff_exact_map(mesh.items, (uint32_t)mesh.count);
  int hits = 0;
  for (int i = 0; i < 4000; i++) {
    ff_placement placement =
        placed(uniform3(&seed, -15000, 15000), i % 2 ? random_turn(&seed) : turn_about(ff_v3(0, 1, 0), i));
    placement.scale = ff_mul(uniform3(&seed, 0.3, 2), ff_v3(i % 3 ? 1 : -1, 1, 1));
    ff_collider solid = collider_of(&box, placement), shell = collider_of(&exact, placement);
    ff_capsule capsule = ff_avatar_capsule(ff_along(placement.position, ff_unit(uniform3(&seed, -1, 1)), 9));
    ff_vec3 to = ff_add(placement.position, uniform3(&seed, -3, 3));
    ff_hit hit = ff_sweep_to(ONLY(&solid), capsule, to);
    assert_near(hit.distance, ff_sweep_to(ONLY(&shell), capsule, to).distance, 1e-4);
    capsule.feet = ff_along(capsule.feet, ff_unit(ff_sub(to, capsule.feet)), hit.distance);
    if (hit.hit) assert_near(ff_clearance(&shell, capsule, 1), 0, 1e-4);
    hits += hit.hit;
  }
  assert_in_range(hits, 1000, 3900);
  ff_map_free(&exact);
}

TEST(spheres_and_ellipsoids_are_met_where_geometry_says) {
  ff_node node;
  ff_map sphere = one_leaf(&node, FF_NODE_ROUND, ff_splat(1));
  ff_collider ball = collider_of(&sphere, UNMOVED);
  ff_capsule from = ff_avatar_capsule(ff_v3(-5, -0.9, 0.75));
  assert_near(ff_sweep(ONLY(&ball), from, ff_v3(1, 0, 0), 10).distance, 5 - sqrt(1.25 * 1.25 - 0.75 * 0.75),
              1e-6);
  ff_placement stretched = UNMOVED;
  stretched.scale = ff_v3(3, 1, 0.5);
  ff_collider egg = collider_of(&sphere, stretched);
  from.feet.z = 0;
  assert_near(ff_sweep(ONLY(&egg), from, ff_v3(1, 0, 0), 10).distance, 1.75, 1e-5);
  from.feet.z = 0.76;
  assert_false(ff_sweep(ONLY(&egg), from, ff_v3(1, 0, 0), 10).hit);
}

TEST(touching_is_not_being_blocked) {
  ff_node node;
  ff_map slab = one_leaf(&node, FF_NODE_BOX, ff_v3(9, 1, 9));
  ff_collider floor = collider_of(&slab, UNMOVED);
  assert_false(ff_sweep_to(ONLY(&floor), ff_avatar_capsule(ff_v3(0, 1, 0)), ff_v3(5, 1, 5)).hit);
  ff_hit sunk = ff_sweep_to(ONLY(&floor), ff_avatar_capsule(ff_v3(0, 0.99, 0)), ff_v3(0, 9, 0));
  assert_true(sunk.hit && sunk.started_inside);
  assert_near(sunk.distance, 0, 0);
}

TEST(an_opening_cuts_a_hole_and_leaves_the_rest) {
  ff_node node;
  test_mesh mesh = {0};
  add_box(&mesh, ff_v3(-5, -3, -0.125), ff_v3(5, 3, 0.125));
  ff_map maps[] = {one_leaf(&node, FF_NODE_BOX, ff_v3(5, 3, 0.125)),
                   ff_exact_map(mesh.items, (uint32_t)mesh.count)};
  for (int i = 0; i < 2; i++) {
    ff_collider wall = collider_of(&maps[i], UNMOVED);
    ff_opening doors[2];
    for (int door = 0; door < 2; door++) {
      ff_placement at = placed(ff_v3(3 * door, 1, 0), (ff_quat){.w = 1});
      doors[door] = ff_opening_in(&wall.placement, &at, ff_box_around(ff_splat(0), ff_v3(0.5, 1, 0.125)));
    }
    wall.openings = doors;
    wall.opening_count = 2;
    for (int step = -20; step <= 80; step++) {
      double x = 0.05 * step + 0.01;
      bool fits = fabs(x) < 0.25 || fabs(x - 3) < 0.25;
      assert_int_equal(ff_sweep(ONLY(&wall), ff_avatar_capsule(ff_v3(x, 0.01, 2)), ff_v3(0, 0, -1), 4).hit,
                       !fits);
    }
    assert_true(ff_sweep(ONLY(&wall), ff_avatar_capsule(ff_v3(0, 0.3, 2)), ff_v3(0, 0, -1), 4).hit);
  }
  ff_map_free(&maps[1]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_closed_form_and_the_iteration_agree_on_triangles),
      cmocka_unit_test(a_cut_box_is_as_far_as_its_nearest_face),
      cmocka_unit_test(a_box_stops_sweeps_where_its_triangles_do_however_it_is_placed),
      cmocka_unit_test(spheres_and_ellipsoids_are_met_where_geometry_says),
      cmocka_unit_test(touching_is_not_being_blocked),
      cmocka_unit_test(an_opening_cuts_a_hole_and_leaves_the_rest),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
