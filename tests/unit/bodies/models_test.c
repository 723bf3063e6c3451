/* Imported models as bodies. */
#include "server/bodies/shape.h"
#include "tests/unit/bodies/scene.h"

static ff_parts *parts_of(test_mesh mesh) {
  ff_map map = map_of_mesh(mesh);
  ff_parts *parts = ff_parts_of(&map);
  ff_map_free(&map);
  return parts;
}

static ff_body_def model_at(const ff_parts *parts, ff_vec3 position) {
  ff_body_def def = body_at(FF_FORM_PARTS, ff_splat(0.5), position);
  def.form.parts = parts;
  return def;
}

TEST(a_chair_stands_over_a_rolling_ball_and_rests_however_it_falls) {
  test_mesh mesh = {0};
  for (int leg = 0; leg < 4; leg++) {
    ff_vec3 foot = ff_v3(leg & 1 ? 0.2 : -0.24, 0, leg & 2 ? 0.2 : -0.24);
    add_box(&mesh, foot, ff_add(foot, ff_v3(0.04, 0.42, 0.04)));
  }
  add_box(&mesh, ff_v3(-0.25, 0.42, -0.25), ff_v3(0.25, 0.46, 0.25));
  add_box(&mesh, ff_v3(-0.25, 0.46, -0.25), ff_v3(0.25, 0.95, -0.21));
  ff_parts *parts = parts_of(mesh);
  assert_in_range(parts->count, 6, 10);
  for (int mirrored = 0; mirrored < 2; mirrored++) {
    scene *s = new_scene(true);
    ff_body_def def = model_at(parts, ff_v3(0, 0.2, 0)), rolling = ball_at(0.15, ff_v3(-2, 0.15, 0));
    def.motion.rotation = turn_about(ff_v3(1, 0, 0), 3);
    def.form.scale.x = mirrored ? -1.5 : 1;
    rolling.motion.velocity.x = 2;
    ff_body_id chair = add(s, def), ball = add(s, rolling),
               sitter = add(s, cube_at(0.1, ff_v3(0, 0.9, 0.05)));
    run(s, 180);
    assert_near(where(s, chair).y, 0, 0.002);
    assert_near(uprightness(s, chair), 1, 1e-4);
    assert_near(where(s, sitter).y, 0.56, 0.012);
    assert_true(ff_body_is_asleep(s->bodies, chair));
    assert_true(where(s, ball).x > 1.5);
    free_scene(s);
  }
  for (uint64_t seed = 0; seed < 6; seed++) {
    scene *s = new_scene(true);
    ff_body_def def = model_at(parts, ff_v3(0, 1.5, 0));
    def.motion.rotation = random_turn(&(uint64_t){seed});
    add(s, def);
    run(s, 400);
    assert_int_equal(ff_bodies_awake(s->bodies), 0);
    free_scene(s);
  }
  ff_parts_free(parts);
}

static ff_vec3 on_bowl(int ring, int step) {
  double up = (ring + 2) * FF_PI / 14, around = step * FF_PI / 8;
  return ring < 0
             ? NOUGHT
             : ff_scale(ff_v3(sin(up) * cos(around), cos(FF_PI / 7) - cos(up), sin(up) * sin(around)), 0.5);
}

TEST(a_ball_drops_into_a_bowl) {
  test_mesh mesh = {0};
  for (int ring = -1; ring < 5; ring++)
    for (int step = 0; step < 16; step++)
      add_quad(&mesh, on_bowl(ring, step), on_bowl(ring, step + 1), on_bowl(ring + 1, step + 1),
               on_bowl(ring + 1, step));
  ff_parts *parts = parts_of(mesh);
  scene *s = new_scene(true);
  ff_body_def def = model_at(parts, ff_v3(0, 0.02, 0));
  def.mass = 3;
  ff_body_id bowl = add(s, def), ball = add(s, ball_at(0.08, ff_v3(0.1, 1, 0)));
  run(s, 180);
  assert_near(where(s, ball).y, 0.1, 0.04);
  assert_true(ff_length(ff_level(ff_sub(where(s, ball), where(s, bowl)))) < 0.25);
  assert_near(uprightness(s, bowl), 1, 0.02);
  free_scene(s);
  ff_parts_free(parts);
}

TEST(a_turned_box_of_triangles_is_one_part_with_a_boxs_inertia) {
  test_mesh mesh = {0};
  ff_placement placement = placed(ff_v3(5, 6, 7), turn_about(ff_unit(ff_v3(1, 2, 3)), 40));
  add_placed_box(&mesh, placement, ff_v3(-1, -2, -3), ff_v3(1, 2, 3));
  ff_parts *parts = parts_of(mesh);
  assert_int_equal(parts->count, 1);
  assert_int_equal(parts->hulls[0]->convex.face_count, 6);
  ff_shape shape = ff_rigid_shape_of(&(ff_form){.kind = FF_FORM_PARTS, .parts = parts, .scale = ff_splat(1)});
  ff_vec3 axis = placement.rotation.axis[0];
  assert_near(shape.volume, 48, 1e-3);
  assert_near(ff_distance(shape.centre, placement.position), 0, 1e-5);
  assert_near(ff_distance(ff_tensor_times(&shape.inertia, axis), ff_scale(axis, 13.0 / 3)), 0, 1e-4);
  ff_rigid_shape_free(&shape);
  ff_parts_free(parts);
}

TEST(flat_thin_scattered_and_empty_meshes_come_to_rest) {
  uint64_t seed = 2;
  for (int trial = 0; trial < 5; trial++) {
    test_mesh mesh = {0};
    if (trial == 0) add_quad(&mesh, NOUGHT, ff_v3(1, 0, 0), ff_v3(1, 0, 1), ff_v3(0, 0, 1));
    if (trial == 1) add_triangle(&mesh, NOUGHT, ff_v3(0.5, 0, 0), ff_v3(1, 0, 0));
    if (trial == 2) add_triangle(&mesh, NOUGHT, NOUGHT, NOUGHT);
    for (int i = 0; i < 8 && trial == 3; i++) {
      ff_vec3 corners[3];
      for (int k = 0; k < 3; k++) corners[k] = uniform3(&seed, -0.5, 0.5);
      add_triangle(&mesh, corners[0], corners[1], corners[2]);
    }
    ff_parts *parts = parts_of(mesh);
    scene *s = new_scene(false);
    add_pen(s, 20);
    ff_body_def def = model_at(parts, ff_v3(0, 1.5, 0));
    def.motion.rotation = random_turn(&seed);
    ff_body_id body = add(s, def);
    assert_true(ff_body_mass(s->bodies, body) > 1e-3);
    for (int tick = 0; tick < 600 && ff_bodies_awake(s->bodies); tick++) run(s, 1);
    assert_true(ff_body_is_asleep(s->bodies, body));
    assert_near(where(s, body).y, 0.3, 0.32);
    free_scene(s);
    ff_parts_free(parts);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_chair_stands_over_a_rolling_ball_and_rests_however_it_falls),
      cmocka_unit_test(a_ball_drops_into_a_bowl),
      cmocka_unit_test(a_turned_box_of_triangles_is_one_part_with_a_boxs_inertia),
      cmocka_unit_test(flat_thin_scattered_and_empty_meshes_come_to_rest),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
