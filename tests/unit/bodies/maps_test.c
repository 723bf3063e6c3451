/* Bodies against solids and bystanders. */
#include "tests/unit/bodies/scene.h"

static void add_single_triangle(scene *s, ff_placement placement) {
  test_mesh mesh = {0};
  add_triangle(&mesh, ff_v3(0, -40, -40), ff_v3(0, -40, 40), ff_v3(0, 60, 0));
  add_solid(s, map_of_mesh(mesh), placement);
}

TEST(nothing_at_100_metres_a_second_crosses_a_single_triangle) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 300; trial++) {
    scene *s = new_scene(false);
    ff_placement wall = placed(uniform3(&seed, -16000, 16000), random_turn(&seed));
    add_single_triangle(s, wall);
    ff_body_def def =
        body_at(trial % 3, trial % 3 == FF_FORM_SPHERE ? ff_splat(0.025) : ff_v3(0.025, 0.1, 0.025),
                ff_to_world(&wall, ff_v3(uniform(&seed, -4, -0.2), 0, 0)));
    def.motion.rotation = random_turn(&seed);
    def.motion.velocity =
        ff_turn(&wall.rotation, ff_scale(ff_unit(ff_add(ff_v3(1, 0, 0), uniform3(&seed, -0.5, 0.5))), 100));
    def.motion.spin = uniform3(&seed, -20, 20);
    def.restitution = trial % 2 * 0.8;
    ff_body_id body = add(s, def);
    for (int tick = 0; tick < 12; tick++, run(s, 1)) assert_true(ff_to_local(&wall, where(s, body)).x < 0);
    free_scene(s);
  }
}

TEST(a_ball_is_neither_knocked_nor_crushed_through_a_triangle) {
  for (int trial = 0; trial < 20; trial++) {
    scene *s = new_scene(false);
    s->step.gravity = NOUGHT;
    add_single_triangle(s, UNMOVED);
    ff_body_def hammer = cube_at(0.5, ff_v3(-3, 0, 0));
    hammer.mass = 1000;
    hammer.motion.velocity.x = 5 + 5 * trial;
    hammer.restitution = trial % 2;
    add(s, hammer);
    ff_body_id ball = add(s, ball_at(0.025, ff_v3(-0.025 - 0.05 * (trial % 5), 0, 0)));
    for (int tick = 0; tick < 60; tick++, run(s, 1)) assert_true(where(s, ball).x < 0);
    free_scene(s);
  }
}

TEST(slender_bodies_are_not_whipped_through_a_floor) {
  uint64_t seed = 4;
  for (int trial = 0; trial < 18; trial++) {
    scene *s = new_scene(false);
    add_pen(s, 3);
    ff_body_def def = body_at(trial % 3 ? FF_FORM_BOX : FF_FORM_CAPSULE,
                              ff_v3(0.01, 0.6, trial % 3 == 1 ? 0.4 : 0.01), ff_v3(0, 2, 0));
    def.motion.rotation = random_turn(&seed);
    def.motion.velocity.y = -40;
    ff_body_id body = add(s, def);
    for (int tick = 0; tick < 60; tick++, run(s, 1))
      assert_true(where(s, body).y > 0.58 * fabs(uprightness(s, body)));
    free_scene(s);
  }
}

TEST(a_fast_ball_is_not_turned_by_what_it_only_passes) {
  scene *s = new_scene(false);
  s->step.gravity = NOUGHT;
  add_solid(s, map_of_leaf(FF_NODE_BOX, ff_v3(1, -1, -1), ff_v3(1.2, 0, 1)), UNMOVED);
  ff_body_def def = ball_at(0.1, ff_v3(0, 0.115, 0));
  def.motion.velocity.x = 100;
  ff_body_id ball = add(s, def);
  run(s, 3);
  assert_near(ff_distance(motion(s, ball).velocity, def.motion.velocity), 0, 1e-4);
  free_scene(s);
}

static void add_tiled_floor(scene *s, bool of_boxes) {
  test_mesh mesh = {0};
  for (int i = 0; i < 12 && of_boxes; i++)
    add_solid(s, map_of_leaf(FF_NODE_BOX, ff_v3(i - 1, i % 2 ? -1 : 0, -5), ff_v3(i, 0, 5)), UNMOVED);
  for (int i = 0; i < 40 * 16 && !of_boxes; i++) {
    double x = i % 40 * 0.3 - 1, z = (int)(i / 40) * 0.3 - 2;
    add_quad(&mesh, ff_v3(x, 0, z), ff_v3(x + 0.3, 0, z), ff_v3(x + 0.3, 0, z + 0.3), ff_v3(x, 0, z + 0.3));
  }
  if (!of_boxes) add_solid(s, map_of_mesh(mesh), UNMOVED);
}

TEST(seams_in_a_flat_floor_give_no_bumps) {
  for (int trial = 0; trial < 12; trial++) {
    scene *s = new_scene(false);
    add_tiled_floor(s, trial % 2);
    ff_body_def def = body_at(trial % 3, trial % 3 == FF_FORM_CAPSULE ? ff_v3(0.2, 0.5, 0.2) : ff_splat(0.2),
                              ff_v3(-0.5, 0.2, 0));
    def.motion.rotation =
        trial % 3 == FF_FORM_CAPSULE ? turn_about(ff_v3(1, 0, 0), 90) : turn_about(ff_v3(0, 1, 0), trial * 7);
    def.motion.velocity = ff_scale(ff_v3(5, 0, 0.7), trial < 6 ? 1 : 0.2);
    def.friction = 0;
    ff_body_id body = add(s, def);
    for (int tick = 0; tick < 110; tick++, run(s, 1)) assert_near(where(s, body).y, 0.2, 1e-3);
    assert_near(ff_distance(motion(s, body).velocity, def.motion.velocity), 0, 0.01);
    free_scene(s);
  }
}

TEST(a_kerb_and_a_ramp_are_not_taken_for_seams) {
  scene *s = new_scene(true);
  test_mesh mesh = {0};
  add_quad(&mesh, ff_v3(1, 0, 2), ff_v3(1, 0, 4), ff_v3(11, 2, 4), ff_v3(11, 2, 2));
  add_solid(s, map_of_mesh(mesh), UNMOVED);
  add_solid(s, map_of_leaf(FF_NODE_BOX, ff_v3(1, 0, -1), ff_v3(2, 0.03, 1)), UNMOVED);
  ff_body_def def = body_at(FF_FORM_BOX, ff_v3(0.4, 0.05, 0.4), ff_v3(0, 0.05, 0));
  def.motion.velocity.x = 1;
  def.friction = 0;
  ff_body_id stopped = add(s, def);
  def.motion.position.z = def.motion.velocity.x = 3;
  ff_body_id climber = add(s, def);
  run(s, 100);
  assert_near(where(s, stopped).x, 0.6, 0.05);
  assert_near(where(s, climber).y, 0.05 + 9 / (2 * GRAVITY), 0.05);
  free_scene(s);
}

TEST(bodies_rest_on_cut_boxes_and_round_pieces) {
  for (int trial = 0; trial < 8; trial++) {
    scene *s = new_scene(false);
    ff_map map = map_of_leaf(trial < 4 ? FF_NODE_CUT_BOX : FF_NODE_ROUND, ff_splat(-2), ff_splat(2));
    ff_slab slab = {{0, 1, 0}, trial < 2 ? 1 : 0.5F, 1};
    map.slabs = ff_memdup(&slab, sizeof slab);
    ff_placement placement = UNMOVED;
    placement.scale = trial < 6 ? ff_v3(-1, 1, 1) : ff_v3(2, 0.5, 3);
    add_solid(s, map, placement);
    ff_body_id body = add(s, (trial % 2 ? ball_at : cube_at)(0.1, ff_v3(0, 2.3, 0)));
    run(s, 70);
    assert_near(where(s, body).y, trial / 2 == 2 ? 2.1 : 1.1, 0.003);
    free_scene(s);
  }
}

TEST(an_opening_lets_bodies_through_and_its_rim_bears_them) {
  for (int trial = 0; trial < 2; trial++) {
    scene *s = new_scene(true);
    test_mesh mesh = {0};
    if (trial) add_box(&mesh, ff_v3(-5, 1.8, -5), ff_v3(5, 2, 5));
    add_solid(s, trial ? map_of_mesh(mesh) : map_of_leaf(FF_NODE_BOX, ff_v3(-5, 1.8, -5), ff_v3(5, 2, 5)),
              UNMOVED);
    ff_placement hatch = placed(ff_v3(0, 2, 0), turn_about(ff_v3(0, 1, 0), 20));
    ff_opening opening =
        ff_opening_in(&s->colliders[0].placement, &hatch, ff_box_around(NOUGHT, ff_splat(0.6)));
    s->colliders[0].openings = &opening;
    s->colliders[0].opening_count = 1;
    ff_body_id small = add(s, cube_at(0.2, ff_v3(0, 2.5, 0)));
    ff_body_id lid = add(s, body_at(FF_FORM_BOX, ff_v3(1.2, 0.1, 0.2), ff_v3(0, 3, 0)));
    run(s, 120);
    assert_near(where(s, small).y, 0.2, 0.002);
    assert_near(where(s, lid).y, 2.1, 0.002);
    free_scene(s);
  }
}

TEST(a_body_inside_a_box_or_another_body_comes_out_gently) {
  for (int trial = 0; trial < 6; trial++) {
    scene *s = new_scene(true);
    ff_body_def def = body_at(trial % 3, ff_splat(0.3), ff_v3(0.2, 0.35, 0.1));
    if (trial < 3) add_solid(s, map_of_leaf(FF_NODE_BOX, ff_v3(-2, 0, -2), ff_v3(2, 3, 2)), UNMOVED);
    ff_body_id body = add(s, def), twin = trial < 3 ? 0 : add(s, def);
    for (int tick = 0; tick < 240; tick++, run(s, 1)) {
      assert_true(ff_length(motion(s, body).velocity) < 3.5);
      assert_true(where(s, body).y > 0.27);
    }
    assert_true(twin ? ff_distance(where(s, body), where(s, twin)) > 0.59 : where(s, body).x > 2.29);
    free_scene(s);
  }
}

TEST(a_box_rides_a_rising_platform) {
  scene *s = new_scene(false);
  add_solid(s, map_of_leaf(FF_NODE_BOX, ff_v3(-2, -0.1, -2), ff_v3(2, 0, 2)), UNMOVED);
  ff_body_id box = add(s, cube_at(0.25, ff_v3(0, 0.25, 0)));
  s->solids[0].velocity = ff_v3(0.5, 1, 0);
  for (int tick = 1; tick <= 120; tick++, run(s, 1))
    place_solid(s, 0, placed(ff_scale(s->solids[0].velocity, tick * TICK), UPRIGHT));
  assert_near(where(s, box).y, 2.25, 0.002);
  assert_near(where(s, box).x, 1, 0.04);
  assert_near(ff_distance(motion(s, box).velocity, s->solids[0].velocity), 0, 0.01);
  free_scene(s);
}

TEST(a_touch_is_told_once_a_step_and_begins_once) {
  scene *s = new_scene(false);
  add_tiled_floor(s, false);
  ff_body_def def = cube_at(0.4, ff_v3(1, 1, 0));
  def.owner = s;
  add(s, def);
  size_t began = 0, touches = 0;
  for (int tick = 0; tick < 50; tick++) {
    ff_bodies_news news = run(s, 1);
    assert_true(news.touch_count <= 1);
    if (!news.touch_count) continue;
    touches++;
    began += news.touches->began;
    assert_true(news.touches->owner == s && news.touches->solid == 1 && !news.touches->approximate);
    assert_near(news.touches->point.y, 0, 0.002);
    assert_near(news.touches->normal.y, 1, 1e-4);
  }
  assert_int_equal(began, 1);
  assert_in_range(touches, 28, 31);
  free_scene(s);
}

TEST(bodies_bounce_off_a_bystander_unless_it_carries_them) {
  for (int carried = 0; carried < 2; carried++) {
    scene *s = new_scene(false);
    s->step.gravity = NOUGHT;
    ff_body_def def = ball_at(0.1, ff_v3(-2, 1, 0));
    def.motion.velocity.x = 20;
    def.restitution = 0.5;
    ff_body_id ball = add(s, def);
    ff_bystander person = {{NOUGHT, 0.25, 1.8}, .ignores = carried ? ball : 0};
    s->step.bystanders = &person;
    s->step.bystander_count = 1;
    run(s, 20);
    assert_near(motion(s, ball).velocity.x, carried ? 20 : -10, 0.01);
    free_scene(s);
  }
}

TEST(a_plank_that_leans_on_someone_falls_when_they_leave) {
  scene *s = new_scene(true);
  ff_body_def def = body_at(FF_FORM_BOX, ff_v3(0.02, 1, 0.4), ff_v3(-0.45, 0.98, 0));
  def.motion.rotation = turn_about(ff_v3(0, 0, 1), -14);
  ff_body_id plank = add(s, def);
  s->step.bystanders = &(ff_bystander){.capsule = {NOUGHT, 0.25, 1.8}};
  s->step.bystander_count = 1;
  run(s, 120);
  assert_near(where(s, plank).y, 0.97, 0.03);
  s->step.bystander_count = 0;
  run(s, 120);
  assert_near(where(s, plank).y, 0.02, 0.002);
  free_scene(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(nothing_at_100_metres_a_second_crosses_a_single_triangle),
      cmocka_unit_test(a_ball_is_neither_knocked_nor_crushed_through_a_triangle),
      cmocka_unit_test(slender_bodies_are_not_whipped_through_a_floor),
      cmocka_unit_test(a_fast_ball_is_not_turned_by_what_it_only_passes),
      cmocka_unit_test(seams_in_a_flat_floor_give_no_bumps),
      cmocka_unit_test(a_kerb_and_a_ramp_are_not_taken_for_seams),
      cmocka_unit_test(bodies_rest_on_cut_boxes_and_round_pieces),
      cmocka_unit_test(an_opening_lets_bodies_through_and_its_rim_bears_them),
      cmocka_unit_test(a_body_inside_a_box_or_another_body_comes_out_gently),
      cmocka_unit_test(a_box_rides_a_rising_platform),
      cmocka_unit_test(a_touch_is_told_once_a_step_and_begins_once),
      cmocka_unit_test(bodies_bounce_off_a_bystander_unless_it_carries_them),
      cmocka_unit_test(a_plank_that_leans_on_someone_falls_when_they_leave),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
