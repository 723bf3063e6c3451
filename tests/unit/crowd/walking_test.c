#include "tests/unit/crowd/site.h"

#define WEST area(-10, -8, -1, 1, 0)
#define EAST area(8, 10, -1, 1, 0)

static ff_crowd_spec one(ff_vec3 from, ff_vec3 to, double speed) {
  ff_crowd_spec spec = journey(1, (ff_box){from, from}, ff_box_around(to, ff_v3(0.5, 0, 0.5)));
  spec.speed_mean = speed, spec.speed_sd = 0;
  return spec;
}

typedef struct {
  double closest, first_turn_at; /* m apart, when the first left its line */
  ff_vec3 passing;               /* from the second to the first, at their closest */
} meeting;

static meeting meet(ff_crowd_spec first, ff_crowd_spec second) {
  ff_crowds *crowds = start(ff_terrain_new(true), first);
  ff_crowds_add(crowds, 2, route_over(ff_terrain_new(true), second));
  meeting met = {.closest = FF_FAR};
  for (int step = 0; step < 400 && ff_crowds_walking(crowds) == 2; step++) {
    ff_vec3 at = ff_crowds_pedestrian(crowds, 0).position;
    ff_vec3 apart = ff_sub(at, ff_crowds_pedestrian(crowds, 1).position);
    if (!met.first_turn_at && fabs(at.z) > 0.03) met.first_turn_at = ff_length(apart);
    if (ff_length(apart) < met.closest) met.closest = ff_length(apart), met.passing = apart;
    ff_crowds_step(crowds, NULL, 0);
  }
  finish(crowds, 60);
  return met;
}

TEST(head_on_both_turn_right_early_from_behind_the_quick_overtake_and_at_a_crossing_one_yields) {
  ff_crowd_spec eastwards = one(ff_v3(-14, 0, 0), ff_v3(14, 0, 0), 1.4);
  meeting head_on = meet(eastwards, one(ff_v3(14, 0, 0), ff_v3(-14, 0, 0), 1.4));
  assert_true(head_on.passing.z > 0.42 && head_on.first_turn_at > 4);
  meeting rear = meet(eastwards, one(ff_v3(-11, 0, 0), ff_v3(14, 0, 0), 0.6));
  assert_true(rear.closest > 0.4 && fabs(rear.passing.x) < 0.3);
  assert_true(meet(eastwards, one(ff_v3(0, 0, -14), ff_v3(0, 0, 14), 1.4)).closest > 0.45);
}

TEST(every_width_of_vector_gives_the_same_bits_and_another_seed_does_not) {
  ff_vec3 ends[4];
  for (int run = 0; run < 4; run++) {
    ff_crowd_spec spec = journey(40, area(-3, 3, -3, 3, 0), EAST);
    spec.seed = run < 3 ? 5 : 6;
    ff_crowds *crowds = start(room_with_door(0.9, UNMOVED), spec);
    ff_crowds_tune(crowds, crowds->model, 4 << run % 3);
    ff_crowds_add(crowds, 2,
                  route_over(room_with_door(0.9, UNMOVED), journey(10, EAST, area(-3, -2, -1, 1, 0))));
    walk_for(crowds, 8);
    ends[run] = ff_splat(0);
    for (size_t i = 0; i < ff_crowds_walking(crowds); i++)
      ends[run] = ff_add(ends[run], ff_crowds_pedestrian(crowds, i).position);
    ff_crowds_free(crowds);
  }
  assert_true(ff_distance(ends[0], ends[1]) == 0 && ff_distance(ends[0], ends[2]) == 0);
  assert_true(ff_distance(ends[0], ends[3]) > 0);
}

TEST(working_ahead_shows_nothing_and_changes_no_bit_even_when_crowds_change_meanwhile) {
  ff_crowd_spec spec = journey(30, area(-3, 3, -3, 3, 0), EAST);
  ff_crowd_obstacle standing = {ff_v3(3, 0, 1), ff_splat(0), 0.25, 1.8};
  ff_crowds *both[] = {start(room_with_door(0.9, UNMOVED), spec), start(room_with_door(0.9, UNMOVED), spec)};
  for (int step = 0; step < 60; step++) {
    ff_crowds_work_ahead(both[1], &standing, 1, step % 5 / 4.0);
    assert_int_equal(ff_crowds_walking(both[0]), ff_crowds_walking(both[1]));
    for (size_t i = 0; i < ff_crowds_walking(both[0]); i++)
      assert_true(ff_distance(ff_crowds_pedestrian(both[0], i).position,
                              ff_crowds_pedestrian(both[1], i).position) == 0);
    size_t bumps[2];
    for (int i = 0; i < 2; i++) {
      if (step == 12) ff_crowds_add(both[i], 2, route_over(ff_terrain_new(true), journey(9, EAST, WEST)));
      if (step == 23) ff_crowds_reroute(both[i], 1, route_over(room_with_door(1.5, UNMOVED), spec));
      if (step == 44) ff_crowds_remove(both[i], 2);
      bumps[i] = ff_crowds_step(both[i], &standing, 1).bump_count;
    }
    assert_int_equal(bumps[0], bumps[1]);
  }
  for (int i = 0; i < 2; i++) ff_crowds_free(both[i]);
}

TEST(a_group_splits_round_a_pillar_and_rejoins) {
  ff_terrain *terrain = ff_terrain_new(true);
  put(terrain, block(-5, -2, -0.8, 0.8, 2));
  ff_crowd_spec spec = journey(6, WEST, area(20, 21, -3, 3, 0));
  spec.group_size = 6;
  ff_pedestrian members[6];
  for (uint32_t i = 0; i < 6; i++)
    members[i] = (ff_pedestrian){.index = i, .position = ff_v3(-6.5, 0, 0.5 * i - 1.25)};
  ff_crowds *crowds = ff_crowds_new();
  ff_crowds_resume(crowds, 1, route_over(terrain, spec), 6, members, 6);
  double widest = 0, spread = 0;
  for (int second = 0; second < 16; second++, walk_for(crowds, 1)) {
    ff_box all = ff_box_empty();
    for (size_t i = 0; i < 6; i++) all = ff_box_with(all, ff_crowds_pedestrian(crowds, i).position);
    widest = ff_max(widest, ff_min(-all.min.z, all.max.z));
    spread = ff_length(ff_box_size(all));
  }
  assert_true(widest > 0.95);
  assert_true(spread < 2.8);
  finish(crowds, 20);
}

TEST(obstacles_are_walked_round_and_one_that_runs_into_someone_is_reported) {
  for (int size = 0; size < 2; size++) {
    double radius = 0.25 + size;
    ff_crowds *crowds = start(ff_terrain_new(true), one(ff_v3(-8, 0, 0), ff_v3(8, 0, 0), 1.4));
    ff_crowd_obstacle standing = {.radius = radius, .height = 1.8};
    for (int step = 0; ff_crowds_walking(crowds); step++) {
      assert_true(step < 200 && ff_length(ff_crowds_pedestrian(crowds, 0).position) > radius + 0.15);
      ff_crowds_step(crowds, &standing, 1);
    }
    ff_crowds_free(crowds);
  }
  ff_crowds *crowds = start(ff_terrain_new(true), one(ff_v3(-8, 0, 0), ff_v3(8, 0, 0), 1.4));
  ff_crowd_obstacle two[] = {{ff_v3(50, 0, 0), ff_splat(0), 0.25, 1.8},
                             {ff_v3(-8.4, 0, 0), ff_v3(5, 0, 0), 0.25, 1.8}};
  ff_crowd_events events = ff_crowds_step(crowds, two, 2);
  assert_int_equal(events.bump_count, 1);
  assert_true(events.bumps->kind == FF_BUMP_OBSTACLE && events.bumps->object == 1 &&
              events.bumps->normal.x > 0.8);
  assert_int_equal(ff_crowds_step(crowds, two, 2).bump_count, 0);
  ff_crowds_free(crowds);
}

TEST(a_crush_touches_the_jambs_and_says_where) {
  ff_crowds *crowds = start(room_with_door(0.5, UNMOVED), journey(25, area(1, 4, -2, 2, 0), EAST));
  size_t bumps = 0;
  for (int step = 0; step < 150; step++) {
    ff_crowd_events events = ff_crowds_step(crowds, NULL, 0);
    for (size_t i = 0; i < events.bump_count; i++, bumps++) {
      const ff_bump *bump = &events.bumps[i];
      assert_true(bump->kind == FF_BUMP_SOLID && bump->object == 7 && bump->crowd == 1);
      assert_true(bump->point.x > 3.998 && bump->point.x < 4.502 && fabs(bump->point.z) > 0.248);
      assert_near(ff_dot(bump->normal, ff_sub(bump->feet, bump->point)), 0.17, 0.04);
    }
  }
  assert_true(bumps > 0);
  ff_crowds_free(crowds);
}

TEST(people_wait_while_the_door_is_shut_and_step_out_of_what_lands_on_them) {
  ff_crowd_spec spec = journey(6, area(-3, -1, -1, 1, 0), EAST);
  ff_crowds *crowds = start(room_with_door(1, UNMOVED), spec);
  ff_crowds_reroute(crowds, 1, route_over(room_with_door(0, UNMOVED), spec));
  walk_for(crowds, 2);
  assert_int_equal(ff_crowds_progress(crowds, 1).stranded, 6);
  ff_terrain *terrain = room_with_door(1, UNMOVED);
  put(terrain, block(-3, -1, -1, 1, 2));
  ff_crowds_reroute(crowds, 1, route_over(terrain, spec));
  finish(crowds, 30);
}

TEST(someone_on_a_long_detour_comes_back_when_the_wall_goes) {
  ff_crowd_spec spec = journey(2, WEST, EAST);
  ff_terrain *terrain = ff_terrain_new(true);
  put(terrain, block(0, 0.2, -25, 25, 2));
  ff_crowds *crowds = start(terrain, spec);
  walk_for(crowds, 14);
  ff_crowds_reroute(crowds, 1, route_over(ff_terrain_new(true), spec));
  walk_for(crowds, 1);
  assert_true(fabs(ff_crowds_pedestrian(crowds, 0).position.z) > 12);
  finish(crowds, 40);
}

TEST(a_rate_is_kept_and_an_endless_crowd_waits_for_room) {
  ff_crowd_spec spec = journey(UINT32_MAX, WEST, EAST);
  spec.rate = 1.5;
  ff_crowds *crowds = start(ff_terrain_new(true), spec);
  spec.rate = 1e6, spec.from = area(0, 1, 9, 10, 0);
  ff_crowds_add(crowds, 2, route_over(ff_terrain_new(true), spec));
  walk_for(crowds, 6);
  assert_int_equal(ff_crowds_progress(crowds, 1).released, 9);
  assert_in_range(ff_crowds_progress(crowds, 2).released, 10, 60);
  ff_crowds_remove(crowds, 1);
  assert_int_equal(ff_crowds_walking(crowds), ff_crowds_progress(crowds, 2).walking);
  walk_for(crowds, 1);
  ff_crowds_free(crowds);
}

TEST(a_crowd_resumes_from_a_heap_from_inside_a_wall_and_from_far_away) {
  ff_pedestrian walking[12] = {{.position = ff_v3(4.1, 0, 2)}, {.position = ff_v3(30000, 90, -30000)}};
  for (uint32_t i = 0; i < 12; i++) walking[i].index = i + 3;
  ff_crowds *crowds = ff_crowds_new();
  ff_crowds_resume(crowds, 1,
                   route_over(room_with_door(1, UNMOVED), journey(15, area(-3, 3, -3, 3, 0), EAST)), 15,
                   walking, 12);
  assert_int_equal(ff_crowds_progress(crowds, 1).arrived, 3);
  finish(crowds, 60);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(
          head_on_both_turn_right_early_from_behind_the_quick_overtake_and_at_a_crossing_one_yields),
      cmocka_unit_test(every_width_of_vector_gives_the_same_bits_and_another_seed_does_not),
      cmocka_unit_test(working_ahead_shows_nothing_and_changes_no_bit_even_when_crowds_change_meanwhile),
      cmocka_unit_test(a_group_splits_round_a_pillar_and_rejoins),
      cmocka_unit_test(obstacles_are_walked_round_and_one_that_runs_into_someone_is_reported),
      cmocka_unit_test(a_crush_touches_the_jambs_and_says_where),
      cmocka_unit_test(people_wait_while_the_door_is_shut_and_step_out_of_what_lands_on_them),
      cmocka_unit_test(someone_on_a_long_detour_comes_back_when_the_wall_goes),
      cmocka_unit_test(a_rate_is_kept_and_an_endless_crowd_waits_for_room),
      cmocka_unit_test(a_crowd_resumes_from_a_heap_from_inside_a_wall_and_from_far_away),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
