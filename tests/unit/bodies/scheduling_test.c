/* What perceptual scheduling must not change. */
#include "tests/unit/bodies/scene.h"

/* Someone 30 m from the origin, who faces this many degrees away from it. */
static void look(scene *s, ff_viewer *viewer, double degrees) {
  *viewer = (ff_viewer){ff_v3(0, 1.6, 30), ff_v3(sin(degrees * FF_PI / 180), 0, -cos(degrees * FF_PI / 180))};
  s->step.perceptual = true;
  s->step.viewers = viewer;
  s->step.viewer_count = 1;
}

/* Two balls meet in the air, off centre, and then bounce. */
static void collide_and_bounce(double degrees, int trial, ff_motion ends[2], double *least_gap) {
  scene *s = new_scene(true);
  ff_viewer viewer;
  look(s, &viewer, degrees);
  ff_body_id ids[2];
  for (int i = 0; i < 2; i++) {
    ff_body_def def = ball_at(0.25, ff_v3(i ? 2 + 0.013 * trial : -2, 3, i * 0.04 * trial));
    def.motion.velocity.x = i ? -4 : 5;
    def.restitution = 0.8;
    ids[i] = add(s, def);
  }
  *least_gap = FF_FAR;
  for (int tick = 0; tick < 70; tick++, run(s, 1))
    *least_gap = ff_min(
        *least_gap, ff_min(ff_distance(where(s, ids[0]), where(s, ids[1])) - 0.5, where(s, ids[0]).y - 0.25));
  for (int i = 0; i < 2; i++) ends[i] = motion(s, ids[i]);
  free_scene(s);
}

TEST(collisions_at_the_edge_of_view_and_beyond_stay_within_the_thresholds) {
  for (int trial = 0; trial < 20; trial++) {
    ff_motion watched[2], other[2];
    double gap;
    collide_and_bounce(0, trial / 2, watched, &gap);
    collide_and_bounce(trial % 2 ? 52 : 82, trial / 2, other, &gap);
    assert_near(gap, 0, 0.01 * 0.5);
    for (int i = 0; i < 2; i++) {
      assert_near(ff_length(other[i].velocity) / ff_length(watched[i].velocity), 1, 0.05);
      assert_true(ff_dot(ff_unit(other[i].velocity), ff_unit(watched[i].velocity)) > cos(0.1));
    }
  }
}

TEST(unseen_bodies_stay_in_their_pen_and_never_jump) {
  scene *s = new_scene(false);
  add_pen(s, 4);
  ff_viewer viewer;
  uint64_t seed = 5;
  ff_body_id ids[40];
  ff_motion last[40];
  for (int i = 0; i < 40; i++) {
    ff_body_def def = body_at(i % 3, ff_splat(0.1), ff_v3(i % 7 - 3, 2 + (int)(i / 7), 0));
    def.motion.velocity = ff_scale(uniform3(&seed, -1, 1), i % 5 ? 5 : 50);
    def.restitution = 0.8;
    def.may_sleep = false;
    last[i] = motion(s, ids[i] = add(s, def));
  }
  for (int tick = 0; tick < 300; tick++) {
    look(s, &viewer, tick % 70 < 60 ? 180 : 0);
    assert_int_equal(run(s, 1).moved_count, 40);
    for (int i = 0; i < 40; i++) {
      ff_motion now = motion(s, ids[i]);
      double speed = ff_max(ff_length(now.velocity), ff_length(last[i].velocity));
      assert_true(ff_box_holds(s->colliders[0].bounds, (ff_box){now.position, now.position}));
      assert_true(ff_distance(now.position, last[i].position) < (speed + 2) * TICK);
      last[i] = now;
    }
  }
  free_scene(s);
}

TEST(an_unseen_stack_stands_until_an_unseen_ball_hits_it) {
  scene *s = new_scene(true);
  ff_viewer viewer;
  look(s, &viewer, 180);
  ff_body_id top = 0;
  for (int i = 0; i < 12; i++) {
    ff_body_def def = cube_at(0.25, ff_v3(0.01 * (i % 3), 0.27 + 0.52 * i, 0));
    def.may_sleep = false;
    top = add(s, def);
  }
  run(s, 400);
  assert_near(where(s, top).y, 5.75, 0.02);
  ff_body_def shot = ball_at(0.3, ff_v3(-8, 3, 0));
  shot.motion.velocity.x = 20;
  shot.restitution = 0.6;
  add(s, shot);
  run(s, 180);
  assert_true(where(s, top).y < 4);
  free_scene(s);
}

TEST(lively_balls_behind_the_viewer_meet_again_once_turned_to) {
  scene *s = new_scene(true);
  ff_viewer viewer;
  look(s, &viewer, 180);
  ff_body_id ids[2];
  for (int i = 0; i < 2; i++) {
    ff_body_def def = ball_at(0.25, ff_v3(i ? 4 : -4, 20, 0));
    def.motion.velocity.x = i == 1 ? -8 : 8;
    def.restitution = 0.9;
    ids[i] = add(s, def);
  }
  run(s, 18);
  look(s, &viewer, 0);
  run(s, 26);
  assert_near(motion(s, ids[0]).velocity.x, -7.2, 0.01);
  assert_near(motion(s, ids[1]).velocity.x, 7.2, 0.01);

  free_scene(s);
}

TEST(an_unseen_speck_does_not_rise_through_the_sheet_just_above_it) {
  scene *s = new_scene(false);
  ff_viewer viewer;
  look(s, &viewer, 180);
  add_solid(s, map_of_leaf(FF_NODE_BOX, ff_v3(-1, 0, -1), ff_v3(1, 0, 1)), UNMOVED);
  ff_body_def def = ball_at(0.002, ff_v3(0, -0.003, 0));
  def.motion.velocity.y = 3;
  ff_body_id speck = add(s, def);
  for (int tick = 0; tick < 20; tick++, run(s, 1)) assert_true(where(s, speck).y < 0);
  free_scene(s);
}

TEST(an_unseen_flight_meets_a_solid_put_in_its_way) {
  scene *s = new_scene(true);
  ff_viewer viewer;
  look(s, &viewer, 180);
  ff_body_id ball = add(s, ball_at(0.1, ff_v3(0, 8, 0)));
  run(s, 20);
  assert_near(where(s, ball).y, 8 - GRAVITY / 18, 1e-9);
  add_solid(s, map_of_leaf(FF_NODE_BOX, ff_v3(-1, 6, -1), ff_v3(1, 6, 1)), UNMOVED);
  run(s, 90);
  assert_near(where(s, ball).y, 6.1, 0.002);
  assert_true(ff_body_is_asleep(s->bodies, ball));
  free_scene(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(collisions_at_the_edge_of_view_and_beyond_stay_within_the_thresholds),
      cmocka_unit_test(unseen_bodies_stay_in_their_pen_and_never_jump),
      cmocka_unit_test(an_unseen_stack_stands_until_an_unseen_ball_hits_it),
      cmocka_unit_test(lively_balls_behind_the_viewer_meet_again_once_turned_to),
      cmocka_unit_test(an_unseen_speck_does_not_rise_through_the_sheet_just_above_it),
      cmocka_unit_test(an_unseen_flight_meets_a_solid_put_in_its_way),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
