#include "server/haptics/proxy.h"

#include "server/refine/box_tree.h"
#include "tests/unit/support/testing.h"

#define SOLIDS(...)                                                                                          \
  (&(ff_solids){(const ff_collider *[]){__VA_ARGS__}, FF_COUNT(((const ff_collider *[]){__VA_ARGS__})),      \
                false})
#define assert_at(point, expected, margin) assert_near(ff_distance(point, expected), 0, margin)

static ff_map map_of(test_mesh mesh) { return ff_exact_map(mesh.items, (uint32_t)mesh.count); }

static ff_vec3 on_globe(int i, int j, int steps, double bumps) {
  double up = FF_PI * i / steps, around = 2 * FF_PI * (j % steps) / steps;
  double radius = 0.2 * (1 + bumps * sin(5 * up) * sin(7 * around));
  return ff_scale(ff_v3(sin(up) * cos(around), cos(up), sin(up) * sin(around)), radius);
}

/* A closed shell of no thickness. */
static ff_map globe(int steps, double bumps) {
  test_mesh mesh = {0};
  for (int i = 0; i < steps; i++)
    for (int j = 0; j < steps; j++)
      add_quad(&mesh, on_globe(i, j, steps, bumps), on_globe(i + 1, j, steps, bumps),
               on_globe(i + 1, j + 1, steps, bumps), on_globe(i, j + 1, steps, bumps));
  return map_of(mesh);
}

/* In the plane y = 0, a metre wide. */
static ff_map sheet(int cells) {
  test_mesh mesh = {0};
  double side = 1.0 / cells;
  for (int i = 0; i < cells; i++)
    for (int j = 0; j < cells; j++) {
      double x = i * side - 0.5, z = j * side - 0.5;
      add_quad(&mesh, ff_v3(x, 0, z), ff_v3(x + side, 0, z), ff_v3(x + side, 0, z + side),
               ff_v3(x, 0, z + side));
    }
  return map_of(mesh);
}

/* By the parity of a ray's crossings, which owes nothing to sweeps. */
static bool is_enclosed(const ff_map *map, ff_vec3 point) {
  ff_vec3 ray = ff_v3(0.5377, 0.3188, 0.7805);
  bool inside = false;
  for (const ff_triangle *each = map->triangles; each < map->triangles + map->triangle_count; each++) {
    ff_vec3 corners[3];
    for (int i = 0; i < 3; i++) corners[i] = ff_sub(ff_load(each->corner[i]), point);
    double side = ff_dot(corners[0], ff_cross(corners[1], corners[2]));
    bool crosses = true;
    for (int i = 0; i < 3; i++) crosses &= side * ff_dot(ray, ff_cross(corners[i], corners[(i + 1) % 3])) > 0;
    inside ^= crosses;
  }
  return inside;
}

TEST(no_jump_gets_it_out_of_a_bumpy_shell) {
  ff_map map = globe(24, 0.35);
  uint64_t seed = 1;
  for (int round = 0; round < 8; round++) {
    ff_placement placement = placed(uniform3(&seed, -15000, 15000), random_turn(&seed));
    placement.scale = ff_v3(round % 2 ? -1 : 1, uniform(&seed, 0.5, 2), 1);
    ff_collider shell = collider_of(&map, placement);
    ff_proxy proxy = {.position = placement.position, .radius = round < 3 ? 0 : uniform(&seed, 0.001, 0.03)};
    ff_vec3 goal = proxy.position;
    for (int i = 0; i < 150; i++) {
      double size = pow(10, uniform(&seed, -5, 2));
      goal = ff_add(i % 3 ? goal : proxy.position, uniform3(&seed, -size, size));
      double before = ff_distance(proxy.position, goal);
      ff_proxy_slide(&proxy, SOLIDS(&shell), goal);
      assert_true(is_enclosed(&map, ff_to_local(&placement, proxy.position)));
      assert_true(ff_clearance(&shell, (ff_capsule){proxy.position, 0, 0}, 1) > proxy.radius - 2e-6);
      assert_true(ff_distance(proxy.position, goal) < before + 1e-4);
    }
  }
  ff_map_free(&map);
}

TEST(it_feels_no_seams_in_a_flat_mesh) {
  ff_map map = sheet(64);
  ff_collider floor = collider_of(&map, UNMOVED);
  for (int slow = 0; slow < 2; slow++) {
    ff_proxy proxy = {.position = ff_v3(-0.01, 0.1, -0.01), .radius = 0.005};
    for (int i = 0; i < 2000; i++) {
      double way = i * (slow ? 1e-5 : 2e-4);
      ff_vec3 goal = ff_v3(way - 0.01, ff_max(0.006 - way, -0.004), 0.7 * way - 0.01);
      ff_proxy_slide(&proxy, SOLIDS(&floor), goal);
      assert_at(proxy.position, ff_v3(goal.x, ff_max(goal.y, 0.005), goal.z), 1e-4);
      if (goal.y < 0.004) assert_true(proxy.contact_count && proxy.contacts[0].normal.y > 0.9999);
    }
  }
  ff_map_free(&map);
}

TEST(it_follows_the_hand_round_a_ball_and_round_a_bowl) {
  ff_map map = globe(96, 0);
  ff_collider shell = collider_of(&map, UNMOVED);
  for (int side = -1; side <= 1; side += 2) {
    ff_proxy proxy = {.position = ff_v3(0.2 + side * 0.05, 0, 0), .radius = 0.005};
    for (int i = 0; i < 200; i++) {
      ff_vec3 way = ff_unit(ff_v3(cos(i * 0.05), 0.5 * sin(i * 0.03), sin(i * 0.05)));
      ff_proxy_slide(&proxy, SOLIDS(&shell), ff_scale(way, 0.2 - side * 0.005));
      assert_at(proxy.position, ff_scale(way, 0.2 + side * 0.005), 6e-4);
    }
  }
  ff_map_free(&map);
}

TEST(it_slides_along_a_narrow_groove_and_stops_in_a_corner) {
  test_mesh mesh = {0};
  for (int side = -1; side <= 1; side += 2)
    add_quad(&mesh, ff_v3(0, 0, -1), ff_v3(0, 0, 1), ff_v3(side * 0.125, 1, 1), ff_v3(side * 0.125, 1, -1));
  add_quad(&mesh, ff_v3(-1, -1, 0.5), ff_v3(1, -1, 0.5), ff_v3(1, 1, 0.5), ff_v3(-1, 1, 0.5));
  ff_map map = map_of(mesh);
  ff_collider groove = collider_of(&map, UNMOVED);
  ff_proxy proxy = {.position = ff_v3(0.01, 0.5, -0.5), .radius = 0.01};
  double lowest = 0.01 / sin(atan(0.125));
  ff_proxy_slide(&proxy, SOLIDS(&groove), ff_v3(0.02, -0.3, 0.2));
  assert_at(proxy.position, ff_v3(0, lowest, 0.2), 3e-4);
  assert_int_equal(proxy.contact_count, 2);
  ff_proxy_slide(&proxy, SOLIDS(&groove), ff_v3(0.02, -0.3, 0.9));
  assert_at(proxy.position, ff_v3(0, lowest, 0.49), 3e-4);
  assert_int_equal(proxy.contact_count, 3);
  ff_map_free(&map);
}

TEST(set_down_in_a_solid_it_takes_the_nearest_free_way_out) {
  ff_node node = ff_leaf(FF_NODE_BOX, (ff_box){ff_v3(-1, 0, -1), ff_v3(1, 2, 1)});
  ff_collider box = collider_of(&(ff_map){.nodes = &node, .node_count = 1}, UNMOVED);
  ff_vec3 hand = ff_v3(0.8, 0.05, 0.1);
  ff_proxy proxy = {.position = hand, .radius = 0.01};
  ff_proxy_slide(&proxy, &(ff_solids){(const ff_collider *[]){&box}, 1, true}, hand);
  assert_at(proxy.position, ff_v3(1.01, 0.05, 0.1), 1e-4);
}

TEST(a_moving_sheet_pushes_it_but_not_through_another) {
  ff_map map = sheet(1);
  ff_collider still = collider_of(&map, UNMOVED), press = still;
  press.placement.position.y = 0.5;
  ff_vec3 hand = ff_v3(0.1, 0.42, 0.1);
  ff_proxy proxy = {.position = hand, .radius = 0.005};
  for (int step = 1; step < 7; step++) {
    ff_placement was = press.placement;
    double height = 0.5 - 0.099 * step;
    press = collider_of(&map, placed(ff_v3(0, height, 0), (ff_quat){.w = 1}));
    ff_solids *near = SOLIDS(&press, &still);
    ff_proxy_dodge(&proxy, near, 0, &was);
    ff_proxy_slide(&proxy, near, height > 0.01 ? hand : ff_v3(0.1, -1, 0.1));
    assert_true(proxy.position.y > 0.00499);
    if (height > 0.01) assert_at(proxy.position, ff_v3(0.1, height - 0.005, 0.1), 1e-4);
  }
  ff_map_free(&map);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(no_jump_gets_it_out_of_a_bumpy_shell),
      cmocka_unit_test(it_feels_no_seams_in_a_flat_mesh),
      cmocka_unit_test(it_follows_the_hand_round_a_ball_and_round_a_bowl),
      cmocka_unit_test(it_slides_along_a_narrow_groove_and_stops_in_a_corner),
      cmocka_unit_test(set_down_in_a_solid_it_takes_the_nearest_free_way_out),
      cmocka_unit_test(a_moving_sheet_pushes_it_but_not_through_another),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
