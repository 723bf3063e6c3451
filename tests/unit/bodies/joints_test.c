/* Hinges, sliders and hands. */
#include "tests/unit/bodies/scene.h"

static ff_joint_def joint_at(ff_joint_kind kind, ff_motion rest, ff_vec3 anchor, ff_vec3 axis) {
  return (ff_joint_def){.kind = kind, .anchor = anchor, .axis = axis, .rest = rest};
}

TEST(a_pendulum_has_its_period) {
  scene *s = new_scene(false);
  ff_body_def def = ball_at(0.1, ff_v3(0, -1, 0));
  ff_joint_def hinge = joint_at(FF_JOINT_HINGE, def.motion, NOUGHT, ff_v3(0, 0, 1));
  def.motion.position = ff_v3(sin(0.1), -cos(0.1), 0);
  def.motion.rotation = turn_about(hinge.axis, 18 / FF_PI);
  ff_body_id bob = add(s, def);
  ff_body_join(s->bodies, bob, &hinge);
  double rate = sqrt(GRAVITY / 1.004) * (1 - 0.01 / 16);
  for (int tick = 0; tick < 300; tick++, run(s, 1))
    assert_near(ff_body_joint_position(s->bodies, bob), 0.1 * cos(rate * tick * TICK), 0.002);
  free_scene(s);
}

TEST(a_door_swings_in_its_frame_and_stops_at_its_limit) {
  scene *s = new_scene(true);
  add_solid(s, map_of_leaf(FF_NODE_BOX, ff_v3(-1, 0, -0.1), ff_v3(0.02, 2, 0.1)), UNMOVED);
  ff_body_def def = body_at(FF_FORM_BOX, ff_v3(0.45, 1, 0.02), ff_v3(0.45, 0.99, 0));
  ff_joint_def hinge = joint_at(FF_JOINT_HINGE, def.motion, ff_v3(0, 1, 0), ff_v3(0, 1, 0));
  hinge.limited = true;
  hinge.high = 1.5;
  hinge.damping = 0.5;
  ff_body_id door = add(s, def);
  ff_body_join(s->bodies, door, &hinge);
  for (int tick = 0; tick < 20; tick++, run(s, 1))
    ff_body_press(s->bodies, door, ff_add(where(s, door), ff_v3(0.2, 0.6, 0)), ff_v3(0, 0, -1), 2, 400);
  for (int tick = 0; tick < 150; tick++, run(s, 1))
    assert_true(ff_body_joint_position(s->bodies, door) < 1.505);
  assert_near(ff_body_joint_position(s->bodies, door), 1.5, 0.02);
  assert_near(ff_distance(where(s, door), ff_v3(0.45 * cos(1.5), 0.99, -0.45 * sin(1.5))), 0, 0.01);
  assert_true(ff_body_is_asleep(s->bodies, door));
  free_scene(s);
}

TEST(a_lift_takes_its_load_to_the_target_unless_it_is_too_weak) {
  for (int weak = 0; weak < 2; weak++) {
    scene *s = new_scene(true);
    ff_body_def def = body_at(FF_FORM_BOX, ff_v3(1, 0.1, 1), ff_v3(0, 0.1, 0));
    ff_joint_def slider = joint_at(FF_JOINT_SLIDER, def.motion, NOUGHT, ff_v3(0, 1, 0));
    slider.driven = true;
    slider.target = 2;
    slider.speed = 1;
    slider.force = weak ? 1500 : 6000;
    ff_body_id lift = add(s, def), load = add(s, cube_at(0.5, ff_v3(0.4, 0.7, 0.3)));
    ff_body_join(s->bodies, lift, &slider);
    run(s, 60);
    assert_near(motion(s, load).velocity.y, !weak, 0.01);
    run(s, 180);
    assert_near(ff_body_joint_position(s->bodies, lift), weak ? 0 : 2, 0.002);
    assert_near(where(s, load).y, weak ? 0.7 : 2.7, 0.004);
    assert_near(uprightness(s, lift), 1, 1e-5);
    free_scene(s);
  }
}

TEST(a_motor_counts_whole_turns) {
  scene *s = new_scene(false);
  ff_body_def def = cube_at(0.3, NOUGHT);
  ff_joint_def hinge = joint_at(FF_JOINT_HINGE, def.motion, ff_v3(0, 0.1, 0), ff_v3(-1, 0, 0));
  hinge.driven = true;
  hinge.target = -10;
  hinge.speed = 6;
  hinge.force = 500;
  ff_body_id wheel = add(s, def);
  ff_body_join(s->bodies, wheel, &hinge);
  run(s, 30);
  assert_near(motion(s, wheel).spin.x, 6, 0.05);
  run(s, 120);
  assert_near(ff_body_joint_position(s->bodies, wheel), -10, 0.002);
  free_scene(s);
}

TEST(a_chain_holds_together_and_falls_when_a_link_goes) {
  scene *s = new_scene(false);
  ff_body_id links[6];
  ff_motion last = {0};
  for (int i = 0; i < 6; i++) {
    ff_body_def def = body_at(FF_FORM_BOX, ff_v3(0.3, 0.05, 0.05), ff_v3(0.25 + 0.5 * i, 0, 0));
    ff_joint_def hinge = joint_at(FF_JOINT_HINGE, def.motion, ff_v3(0.5 * i, 0, 0), ff_v3(0, 0, 1));
    hinge.other = i ? links[i - 1] : 0;
    hinge.other_rest = last;
    hinge.damping = 1;
    last = def.motion;
    ff_body_join(s->bodies, links[i] = add(s, def), &hinge);
  }
  for (int tick = 0; tick < 180; tick++, run(s, 1)) assert_true(ff_length(where(s, links[5])) < 2.79);
  ff_body_remove(s->bodies, links[2]);
  run(s, 120);
  assert_true(where(s, links[5]).y < -8 && ff_length(where(s, links[1])) < 0.76);
  free_scene(s);
}

TEST(pressing_moves_only_what_it_is_strong_enough_for) {
  scene *s = new_scene(true);
  ff_body_def light = cube_at(0.5, ff_v3(0, 0.5, 0)), heavy = cube_at(0.5, ff_v3(0, 0.5, 3));
  light.mass = 50;
  heavy.mass = 200;
  ff_body_id ids[] = {add(s, light), add(s, heavy)};
  for (int tick = 0; tick < 60; tick++, run(s, 1))
    for (int i = 0; i < 2; i++) ff_body_press(s->bodies, ids[i], where(s, ids[i]), ff_v3(1, 0, 0), 1.5, 600);
  assert_near(motion(s, ids[0]).velocity.x, 1.5, 0.03);
  assert_near(where(s, ids[1]).x, 0, 1e-3);
  free_scene(s);
}

TEST(a_carried_body_follows_the_hand_but_not_through_a_wall) {
  scene *s = new_scene(true);
  add_pen(s, 2);
  ff_body_def def = cube_at(0.2, ff_v3(0, 0.2, 0));
  def.motion.spin.y = 5;
  ff_body_id box = add(s, def);
  for (int tick = 0; tick < 60; tick++, run(s, 1)) ff_body_carry(s->bodies, box, ff_v3(1, 1.3, 0), 1500);
  assert_near(ff_distance(where(s, box), ff_v3(1, 1.3, 0)), 0, 0.005);
  assert_near(ff_length(motion(s, box).spin), 0, 0.01);
  for (int tick = 0; tick < 60; tick++, run(s, 1)) ff_body_carry(s->bodies, box, ff_v3(4, 1.3, 0), 1500);
  assert_near(where(s, box).x, 1.8, 0.01);
  free_scene(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_pendulum_has_its_period),
      cmocka_unit_test(a_door_swings_in_its_frame_and_stops_at_its_limit),
      cmocka_unit_test(a_lift_takes_its_load_to_the_target_unless_it_is_too_weak),
      cmocka_unit_test(a_motor_counts_whole_turns),
      cmocka_unit_test(a_chain_holds_together_and_falls_when_a_link_goes),
      cmocka_unit_test(pressing_moves_only_what_it_is_strong_enough_for),
      cmocka_unit_test(a_carried_body_follows_the_hand_but_not_through_a_wall),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
