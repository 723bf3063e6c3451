#include "tests/unit/crowd/site.h"

#define INSIDE area(-2, 2, -2, 2, 0)
#define OUTSIDE area(7, 8, -1, 1, 0)

TEST(half_a_metre_is_passable_at_any_angle_and_place_and_a_third_is_not) {
  uint64_t seed = 1;
  for (int i = 0; i < 6; i++) {
    ff_placement at =
        placed(ff_level(uniform3(&seed, -15000, 15000)), turn_about(ff_v3(0, 1, 0), uniform(&seed, 0, 90)));
    ff_vec3 half = ff_v3(1, 0, 1);
    ff_crowd_spec spec =
        journey(4, ff_box_around(at.position, half), ff_box_around(ff_to_world(&at, ff_v3(7, 0, 0)), half));
    finish(start(room_with_door(0.5, at), spec), 20);
    assert_refused(room_with_door(0.33, at), spec, "unreachable from the start");
  }
}

TEST(refusals_name_their_cause) {
  assert_refused(ff_terrain_new(false), journey(1, INSIDE, OUTSIDE), "`from`, has no floor");
  assert_refused(ff_terrain_new(true), journey(1, INSIDE, area(7, 8, -1, 1, 9)), "it has no floor");
  assert_refused(ff_terrain_new(true), journey(200, INSIDE, OUTSIDE), "too small");
  assert_refused(ff_terrain_new(true), journey(1, INSIDE, area(9000, 9001, 9000, 9001, 0)),
                 "at most 1.9 km²");
  ff_terrain *terrain = ff_terrain_new(true);
  put(terrain, block(-5, 5, -5, 5, 4));
  assert_refused(terrain, journey(1, area(-2, 2, -2, 2, 0), OUTSIDE), "`from`, has no floor");
}

TEST(a_start_holds_seven_a_square_metre_and_a_point_holds_one) {
  ff_crowds *crowds = start(ff_terrain_new(true), journey(112, INSIDE, OUTSIDE));
  assert_int_equal(ff_crowds_walking(crowds), 112);
  for (size_t i = 0; i < 112; i++) {
    ff_vec3 at = ff_crowds_pedestrian(crowds, i).position;
    assert_true(ff_box_holds(INSIDE, (ff_box){at, at}));
    for (size_t j = 0; j < i; j++)
      assert_true(ff_distance(at, ff_crowds_pedestrian(crowds, j).position) > 0.399);
  }
  ff_crowds_free(crowds);
  finish(start(ff_terrain_new(true), journey(1, area(0, 0, 0, 0, 0), area(3, 3, 1, 1, 0))), 5);
}

TEST(a_tall_start_means_its_storeys_but_not_its_roof_or_sealed_rooms) {
  ff_terrain *terrain = room_with_door(0, UNMOVED);
  put(terrain, (ff_box){ff_v3(-9, 2.8, -9), ff_v3(9, 3, 9)});
  ff_crowds *crowds = start(terrain, journey(60, (ff_box){ff_v3(-6, 0, -6), ff_v3(6, 3, 6)},
                                             (ff_box){ff_v3(7, 0, -1), ff_v3(8, 3, 1)}));
  for (size_t i = 0; i < 60; i++) {
    ff_vec3 at = ff_crowds_pedestrian(crowds, i).position;
    assert_true(at.y == 0 && ff_largest(ff_abs3(at)) > 4);
  }
  ff_crowds_free(crowds);
}

static ff_terrain *platform_with_steps(double rise) {
  ff_terrain *terrain = ff_terrain_new(true);
  put(terrain, block(-3, 3, -3, 3, 6 * rise));
  for (int step = 1; step < 6; step++) put(terrain, block(3, 4.8 - 0.3 * step, -0.6, 0.6, step * rise));
  return terrain;
}

TEST(stairs_and_ramps_are_walked_both_ways_within_an_avatars_limits) {
  finish(start(platform_with_steps(0.34), journey(5, area(-2, 2, -2, 2, 2.04), OUTSIDE)), 30);
  finish(start(platform_with_steps(0.34), journey(3, OUTSIDE, area(-2, 2, -2, 2, 2.04))), 30);
  assert_refused(platform_with_steps(0.4), journey(1, area(-2, 2, -2, 2, 2.4), OUTSIDE), "unreachable");
  for (int degrees = 45; degrees <= 55; degrees += 10) {
    ff_terrain *terrain = ff_terrain_new(true);
    put(terrain, block(-3, 3, -3, 3, 2));
    put_placed(terrain, (ff_box){ff_v3(0, -0.1, -1), ff_v3(4, 0, 1)},
               placed(ff_v3(3, 2, 0), turn_about(ff_v3(0, 0, 1), -degrees)), NULL);
    ff_crowd_spec spec = journey(3, OUTSIDE, area(-2, 2, -2, 2, 2));
    if (degrees < 50)
      finish(start(terrain, spec), 30);
    else
      assert_refused(terrain, spec, "unreachable");
  }
}

static ff_terrain *room_with_opening(double height) {
  ff_terrain *terrain = room_with_door(2, UNMOVED);
  ff_opening opening = ff_opening_in(&(ff_placement){.scale = ff_splat(1), .rotation = UNMOVED.rotation},
                                     &(ff_placement){.scale = ff_splat(1), .rotation = UNMOVED.rotation},
                                     block(3, 5, -0.4, 0.4, height));
  put_placed(terrain, block(4, 4.2, -1, 1, 3), UNMOVED, &opening);
  return terrain;
}

TEST(an_opening_lets_people_through_if_it_has_headroom) {
  finish(start(room_with_opening(2), journey(3, INSIDE, OUTSIDE)), 20);
  assert_refused(room_with_opening(1.4), journey(3, INSIDE, OUTSIDE), "unreachable");
}

TEST(a_cracked_floor_of_triangles_is_one_floor_and_nobody_leaves_its_edge) {
  test_mesh mesh = {0};
  for (int x = -3; x < 9; x++)
    add_quad(&mesh, ff_v3(x, -5, -0.6), ff_v3(x + 0.93, -5, -0.6), ff_v3(x + 0.93, -5, 0.6),
             ff_v3(x, -5, 0.6));
  ff_map map = ff_exact_map(mesh.items, (uint32_t)mesh.count);
  ff_collider collider = collider_of(&map, UNMOVED);
  ff_terrain *terrain = ff_terrain_new(false);
  ff_terrain_add(terrain, &collider, 1);
  ff_map_free(&map);
  ff_crowds *crowds = start(terrain, journey(20, area(-3, 2, -2, 2, -5), area(7, 8, -1, 1, -5)));
  for (int second = 0; second < 8; second++, walk_for(crowds, 1))
    for (size_t i = 0; i < ff_crowds_walking(crowds); i++)
      assert_true(fabs(ff_crowds_pedestrian(crowds, i).position.z) < 0.6);
  finish(crowds, 30);
}

TEST(a_long_wall_is_walked_round_and_a_far_solid_costs_nothing) {
  ff_terrain *terrain = ff_terrain_new(true);
  put(terrain, block(4, 4.02, -30, 20, 2));
  put(terrain, block(9000, 9001, 9000, 9001, 2));
  ff_crowd_spec spec = journey(1, area(0, 0, 0, 0, 0), area(8, 8, 0, 0, 0));
  spec.speed_mean = 2, spec.speed_sd = 0;
  assert_near(finish(start(terrain, spec), 40), 2 * hypot(4, 20.3) / 2, 1.2);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(half_a_metre_is_passable_at_any_angle_and_place_and_a_third_is_not),
      cmocka_unit_test(refusals_name_their_cause),
      cmocka_unit_test(a_start_holds_seven_a_square_metre_and_a_point_holds_one),
      cmocka_unit_test(a_tall_start_means_its_storeys_but_not_its_roof_or_sealed_rooms),
      cmocka_unit_test(stairs_and_ramps_are_walked_both_ways_within_an_avatars_limits),
      cmocka_unit_test(an_opening_lets_people_through_if_it_has_headroom),
      cmocka_unit_test(a_cracked_floor_of_triangles_is_one_floor_and_nobody_leaves_its_edge),
      cmocka_unit_test(a_long_wall_is_walked_round_and_a_far_solid_costs_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
