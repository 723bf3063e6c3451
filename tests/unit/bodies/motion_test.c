/* Bodies against closed forms. */
#include "tests/unit/bodies/scene.h"

TEST(free_fall_follows_the_parabola) {
  scene *s = new_scene(true);
  ff_body_def def = cube_at(0.5, ff_v3(16000, 100, -16000));
  def.motion.velocity = ff_v3(3, 4, 0);
  ff_body_id cube = add(s, def);
  run(s, 120);
  assert_near(where(s, cube).y, 100 + 4 * 2 - GRAVITY * 2, 1e-9);
  assert_near(where(s, cube).x, 16006, 1e-9);
  assert_near(motion(s, cube).velocity.y, 4 - 2 * GRAVITY, 1e-9);
  free_scene(s);
}

TEST(a_bounce_reaches_restitution_squared_of_the_drop) {
  for (int trial = 0; trial < 24; trial++) {
    scene *s = new_scene(true);
    double drop = 1 + 0.37 * (trial % 6), restitution = trial % 12 < 6 ? 0.5 : 0.9, top = 0;
    ff_body_def def = (trial < 12 ? ball_at : cube_at)(0.2, ff_v3(0, 0.2 + drop, 0));
    def.restitution = restitution;
    ff_body_id body = add(s, def);
    while (motion(s, body).velocity.y <= 0) run(s, 1);
    for (; motion(s, body).velocity.y > -0.2; run(s, 1)) top = ff_max(top, where(s, body).y - 0.2);
    assert_near(top, restitution * restitution * drop, 0.01 * drop);
    free_scene(s);
  }
}

TEST(a_box_dropped_flat_lands_where_it_fell) {
  for (int trial = 0; trial < 16; trial++) {
    scene *s = new_scene(trial % 2);
    if (!s->step.ground) add_pen(s, 3);
    ff_body_def def =
        body_at(FF_FORM_BOX, ff_v3(0.5, trial % 4 < 2 ? 0.5 : 0.1, 0.5), ff_v3(0, 10 - 0.41 * trial, 0));
    def.restitution = trial < 8 ? 0 : 0.3;
    ff_body_id box = add(s, def);
    run(s, 240);
    assert_near(ff_length(ff_level(where(s, box))), 0, 0.002);
    free_scene(s);
  }
}

/* The acceleration down a slope of this many degrees, over a second. */
static double acceleration_on_slope(ff_body_def def, double degrees, ff_motion *end) {
  scene *s = new_scene(false);
  ff_placement slope = placed(NOUGHT, turn_about(ff_unit(ff_v3(1, 0, 2)), degrees));
  add_solid(s, map_of_leaf(FF_NODE_BOX, ff_v3(-50, -1, -50), ff_v3(50, 0, 50)), slope);
  def.motion.position = ff_to_world(&slope, def.motion.position);
  def.motion.rotation = turn_about(ff_unit(ff_v3(1, 0, 2)), degrees);
  ff_body_id body = add(s, def);
  run(s, 30);
  double before = ff_length(motion(s, body).velocity);
  run(s, 60);
  *end = motion(s, body);
  end->position = ff_sub(end->position, def.motion.position);
  free_scene(s);
  return ff_length(end->velocity) - before;
}

TEST(a_box_slides_above_the_angle_of_friction_and_sticks_below) {
  ff_motion end;
  ff_body_def box = body_at(FF_FORM_BOX, ff_v3(0.5, 0.2, 0.3), ff_v3(0, 0.2, 0));
  box.may_sleep = false;
  for (int degrees = 28; degrees < 60; degrees += 9) {
    double angle = degrees * FF_PI / 180;
    assert_near(acceleration_on_slope(box, degrees, &end), GRAVITY * (sin(angle) - 0.5 * cos(angle)), 0.01);
  }
  acceleration_on_slope(box, 25.5, &end);
  assert_near(ff_length(end.position), 0, 1e-3);
}

TEST(a_ball_rolls_down_at_five_sevenths) {
  ff_motion end;
  double expected = GRAVITY * sin(FF_PI / 9) * 5 / 7;
  assert_near(acceleration_on_slope(ball_at(0.3, ff_v3(0, 0.3, 0)), 20, &end), expected, 0.01 * expected);
  assert_near(ff_length(end.spin) * 0.3, ff_length(end.velocity), 0.01);
}

TEST(a_skidding_ball_keeps_five_sevenths_of_its_speed) {
  scene *s = new_scene(true);
  ff_body_def def = ball_at(0.1, ff_v3(0, 0.1, 0));
  def.motion.velocity.x = 7;
  ff_body_id ball = add(s, def);
  run(s, 40);
  assert_near(motion(s, ball).velocity.x, 5, 0.05);
  assert_near(motion(s, ball).spin.z, -50, 0.6);
  free_scene(s);
}

TEST(a_head_on_collision_matches_its_closed_form) {
  for (int trial = 0; trial < 6; trial++) {
    scene *s = new_scene(false);
    s->step.gravity = NOUGHT;
    double restitution = trial % 3 * 0.5;
    ff_body_def light = (trial < 3 ? ball_at : cube_at)(0.5, NOUGHT), heavy = light;
    light.mass = 1;
    light.motion.velocity.x = 4;
    light.restitution = restitution;
    heavy.mass = 3;
    heavy.motion.position.x = 2.03;
    ff_body_id a = add(s, light), b = add(s, heavy);
    run(s, 40);
    assert_near(motion(s, a).velocity.x, 1 - 3 * restitution, 0.02);
    assert_near(motion(s, b).velocity.x, 1 + restitution, 0.02);
    assert_near(motion(s, a).velocity.x + 3 * motion(s, b).velocity.x, 4, 1e-4);
    free_scene(s);
  }
}

TEST(glancing_collisions_keep_momentum) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 36; trial++) {
    scene *s = new_scene(false);
    s->step.gravity = NOUGHT;
    ff_body_id ids[2];
    for (int i = 0; i < 2; i++) {
      ff_body_def def =
          body_at((i ? trial : trial / 3) % 3, ff_v3(0.3, 0.5, 0.3), uniform3(&seed, -0.1, 0.1));
      def.mass = 2 + i;
      def.motion.position.x += 2 * i;
      def.motion.rotation = random_turn(&seed);
      def.motion.velocity.x = i ? -1 : 6;
      ids[i] = add(s, def);
    }
    run(s, 30);
    ff_vec3 a = motion(s, ids[0]).velocity, b = motion(s, ids[1]).velocity;
    assert_true(b.x > -0.5);
    assert_near(ff_distance(ff_along(ff_scale(a, 2), b, 3), ff_v3(9, 0, 0)), 0, 1e-4);
    assert_true(2 * ff_square(a) + 3 * ff_square(b) < 75);
    free_scene(s);
  }
}

static ff_vec3 momentum_of(ff_motion m, ff_vec3 half) {
  ff_basis axes = ff_basis_of(m.rotation);
  ff_vec3 inertia = ff_sub(ff_splat(ff_square(half)), ff_mul(half, half));
  return ff_turn(&axes, ff_mul(inertia, ff_turn_back(&axes, m.spin)));
}

TEST(a_spin_about_the_middle_axis_flips_and_keeps_its_momentum) {
  scene *s = new_scene(false);
  ff_vec3 half = ff_v3(0.1, 0.3, 0.6);
  ff_body_def def = body_at(FF_FORM_BOX, half, NOUGHT);
  def.motion.spin = ff_v3(0.05, 8, 0.05);
  ff_body_id book = add(s, def);
  double lowest = 1;
  for (int tick = 0; tick < 300; tick++, run(s, 1)) lowest = ff_min(lowest, uprightness(s, book));
  ff_vec3 first = momentum_of(def.motion, half);
  assert_true(lowest < -0.95);
  assert_near(ff_distance(momentum_of(motion(s, book), half), first), 0, 0.005 * ff_length(first));
  free_scene(s);
}

TEST(mass_follows_volume_under_any_scale) {
  scene *s = new_scene(false);
  ff_body_def capsule = body_at(FF_FORM_CAPSULE, ff_v3(0.5, 1.5, 0.5), NOUGHT), egg = ball_at(1, NOUGHT);
  egg.form.scale = ff_v3(-2, 1, 0.5);
  double density = ff_body_mass(s->bodies, add(s, cube_at(0.5, NOUGHT)));
  assert_near(ff_body_mass(s->bodies, add(s, capsule)) / density, FF_PI * (0.5 + 1.0 / 6), 1e-9);
  assert_near(ff_body_mass(s->bodies, add(s, egg)) / density, 4 * FF_PI / 3, 0.5);
  free_scene(s);
}

TEST(a_ragged_column_of_twenty_stands_far_from_the_origin) {
  scene *s = new_scene(true);
  uint64_t seed = 3;
  ff_body_id top = 0;
  for (int i = 0; i < 20; i++) {
    ff_body_def def =
        cube_at(0.5, ff_v3(16000 + uniform(&seed, -0.03, 0.03), 0.5 + i, uniform(&seed, -0.03, 0.03)));
    def.motion.rotation = turn_about(ff_v3(0, 1, 0), uniform(&seed, -10, 10));
    top = add(s, def);
  }
  run(s, 900);
  assert_near(where(s, top).y, 19.5, 0.05);
  assert_near(where(s, top).x, 16000, 0.15);
  assert_int_equal(ff_bodies_awake(s->bodies), 0);
  free_scene(s);
}

TEST(a_column_of_twenty_small_blocks_stands) {
  scene *s = new_scene(true);
  ff_body_id top = 0;
  for (int i = 0; i < 20; i++) {
    ff_body_def def = cube_at(0.05, ff_v3(0.002 * (i % 3), 0.05 + 0.1 * i, 0.002 * (i % 2)));
    def.may_sleep = false;
    top = add(s, def);
  }
  run(s, 300);
  assert_near(ff_distance(where(s, top), ff_v3(0.002, 1.95, 0.002)), 0, 0.01);
  free_scene(s);
}

TEST(a_light_box_bears_one_a_hundred_times_heavier) {
  scene *s = new_scene(true);
  ff_body_def light = cube_at(0.25, ff_v3(0, 0.25, 0)), heavy = cube_at(0.25, ff_v3(0.02, 0.76, 0));
  light.mass = 1;
  heavy.mass = 100;
  add(s, light);
  ff_body_id load = add(s, heavy);
  run(s, 240);
  assert_near(where(s, load).y, 0.75, 0.025);
  assert_true(ff_body_is_asleep(s->bodies, load));
  free_scene(s);
}

TEST(capsules_lie_still_on_a_table_and_across_each_other) {
  scene *s = new_scene(true);
  add(s, cube_at(0.5, ff_v3(0, 0.5, 0)));
  ff_body_id top = 0;
  for (int i = 0; i < 3; i++) {
    ff_body_def def = body_at(FF_FORM_CAPSULE, ff_v3(0.1, 0.7, 0.1),
                              i < 2 ? ff_v3(0.05, 1.11, i * 0.6 - 0.3) : ff_v3(0, 1.32, 0));
    def.motion.rotation = turn_about(i < 2 ? ff_v3(0, 0, 1) : ff_v3(1, 0, 0), 90);
    top = add(s, def);
  }
  run(s, 180);
  assert_near(where(s, top).y, 1.3, 0.003);
  assert_int_equal(ff_bodies_awake(s->bodies), 0);
  free_scene(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(free_fall_follows_the_parabola),
      cmocka_unit_test(a_bounce_reaches_restitution_squared_of_the_drop),
      cmocka_unit_test(a_box_dropped_flat_lands_where_it_fell),
      cmocka_unit_test(a_box_slides_above_the_angle_of_friction_and_sticks_below),
      cmocka_unit_test(a_ball_rolls_down_at_five_sevenths),
      cmocka_unit_test(a_skidding_ball_keeps_five_sevenths_of_its_speed),
      cmocka_unit_test(a_head_on_collision_matches_its_closed_form),
      cmocka_unit_test(glancing_collisions_keep_momentum),
      cmocka_unit_test(a_spin_about_the_middle_axis_flips_and_keeps_its_momentum),
      cmocka_unit_test(mass_follows_volume_under_any_scale),
      cmocka_unit_test(a_ragged_column_of_twenty_stands_far_from_the_origin),
      cmocka_unit_test(a_column_of_twenty_small_blocks_stands),
      cmocka_unit_test(a_light_box_bears_one_a_hundred_times_heavier),
      cmocka_unit_test(capsules_lie_still_on_a_table_and_across_each_other),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
