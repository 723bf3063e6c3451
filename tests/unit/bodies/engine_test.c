/* Determinism, allocation, sleep and failure. */
#include <string.h>

#include "server/bodies/engine.h"
#include "tests/unit/bodies/scene.h"

static size_t allocations;

// NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp): the linker gives these names.
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_reallocarray(void *memory, size_t count, size_t size);
void *__wrap_malloc(size_t size) { return allocations++, __real_malloc(size); }
void *__wrap_calloc(size_t count, size_t size) { return allocations++, __real_calloc(count, size); }
void *__wrap_reallocarray(void *memory, size_t count, size_t size) {
  return allocations++, __real_reallocarray(memory, count, size);
}
// NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp)

enum { JUMBLE = 45 };

static uint64_t hash_of_jumble(size_t lanes, uint64_t seed) {
  scene *s = new_scene(true);
  s->bodies->kernel = ff_widest_kernel(lanes);
  add_pen(s, 1.2);
  ff_body_id ids[JUMBLE];
  add_jumble(s, seed, ids, JUMBLE);
  run(s, 80);
  uint64_t hash = 0;
  for (int i = 0; i < JUMBLE; i++) {
    ff_motion now = motion(s, ids[i]);
    uint64_t words[sizeof now / 8];
    memcpy(words, &now, sizeof now);
    for (size_t k = 0; k < FF_COUNT(words); k++) hash = (hash ^ hash >> 29 ^ words[k]) * 0x100000001b3U;
  }
  free_scene(s);
  return hash;
}

TEST(the_same_inputs_give_the_same_bits_at_every_width) {
  uint64_t hash = hash_of_jumble(4, 1);
  assert_int_equal(hash_of_jumble(8, 1), hash);
  assert_int_equal(hash_of_jumble(16, 1), hash);
  assert_int_not_equal(hash_of_jumble(16, 2), hash);
}

TEST(a_jumble_settles_in_its_pen_and_then_steps_allocate_nothing) {
  scene *s = new_scene(false);
  add_pen(s, 1.2);
  ff_body_id ids[JUMBLE];
  add_jumble(s, 3, ids, JUMBLE);
  assert_true(allocations > 0);
  run(s, 240);
  for (int i = 0; i < JUMBLE; i++) {
    assert_near(where(s, ids[i]).y, 0.6, 0.51);
    assert_true(ff_length(motion(s, ids[i]).velocity) < 0.5);
  }
  /* Lists grow with each new record of contacts, so the first stirrings may still allocate. */
  for (int round = 0; round < 3; round++) {
    allocations = 0;
    for (int i = 0; i < JUMBLE; i++) ff_body_set_velocity(s->bodies, ids[i], ff_v3(0, 0.5, 0), NOUGHT);
    assert_int_equal(run(s, 25).moved_count, JUMBLE);
  }
  assert_int_equal(allocations, 0);
  free_scene(s);
}

TEST(islands_sleep_apart_and_wake_whole) {
  scene *s = new_scene(true);
  ff_body_id ids[6];
  for (int i = 0; i < 6; i++) ids[i] = add(s, cube_at(0.5, ff_v3(i < 3 ? 0 : 5, 0.5 + i % 3, 0)));
  assert_int_equal(run(s, 90).moved_count, 0);
  assert_int_equal(ff_bodies_awake(s->bodies), 0);
  ff_body_remove(s->bodies, ids[0]);
  assert_int_equal(ff_bodies_awake(s->bodies), 2);
  ff_body_id next = add(s, ball_at(0.2, ff_v3(5, 9, 0)));
  assert_true(next != ids[0] && ff_body_mass(s->bodies, ids[0]) == 0);
  run(s, 60);
  assert_near(where(s, ids[2]).y, 1.5, 0.005);
  assert_true(ff_body_is_asleep(s->bodies, ids[3]));
  run(s, 10);
  assert_false(ff_body_is_asleep(s->bodies, ids[3]));
  free_scene(s);
}

TEST(a_stack_restored_asleep_stays_put_and_wakes_together) {
  scene *s = new_scene(true);
  ff_body_id ids[5];
  for (int i = 0; i < 5; i++) {
    ff_body_def def = cube_at(0.5, ff_v3(0, 0.5 + i, 0));
    def.asleep = true;
    ids[i] = add(s, def);
  }
  assert_int_equal(run(s, 5).moved_count, 0);
  ff_bodies_wake(s->bodies, ff_box_around(ff_v3(0, 5, 0), ff_splat(0.1)));
  assert_int_equal(run(s, 1).moved_count, 5);
  run(s, 60);
  assert_near(where(s, ids[4]).y, 4.5, 0.005);
  free_scene(s);
}

TEST(a_non_finite_body_is_taken_out_and_the_rest_go_on) {
  for (int trial = 0; trial < 6; trial++) {
    scene *s = new_scene(true);
    ff_body_def def = body_at(trial % 3, ff_splat(0.5), ff_v3(0, 0.5, 0));
    def.owner = s;
    if (trial == 1) def.motion.position.x = INFINITY;
    if (trial == 2) def.motion.rotation = (ff_quat){0};
    if (trial == 3) def.form.scale.x = 1e200;
    if (trial == 4) def.motion.spin.z = NAN;
    if (trial == 5) def.mass = NAN;
    ff_body_id bad = add(s, def), good = add(s, cube_at(0.5, ff_v3(0, 1.5, 0)));
    if (trial == 0) {
      run(s, 60);
      ff_body_set_velocity(s->bodies, bad, ff_v3(NAN, 0, 0), NOUGHT);
    }
    ff_bodies_news news = run(s, 1);
    assert_true(news.failed_count == 1 && news.failed[0] == s && news.moved_count == 1);
    assert_int_equal(ff_bodies_count(s->bodies), 1);
    assert_int_equal(run(s, 60).failed_count, 0);
    assert_near(where(s, good).y, 0.5, 0.002);
    free_scene(s);
  }
}

TEST(a_tray_bears_more_balls_than_there_are_colours) {
  scene *s = new_scene(true);
  add(s, body_at(FF_FORM_BOX, ff_v3(2, 0.1, 2), ff_v3(0, 0.1, 0)));
  ff_body_id ids[81];
  for (int i = 0; i < 81; i++)
    ids[i] = add(s, ball_at(0.1, ff_v3(i % 9 * 0.3 - 1.2, 0.31, (int)(i / 9) * 0.3 - 1.2)));
  run(s, 20);
  for (int i = 0; i < 81; i++) assert_near(where(s, ids[i]).y, 0.3, 0.002);
  free_scene(s);
}

TEST(the_tree_finds_what_a_scan_does) {
  enum { COUNT = 200 };
  ff_bounds_tree tree = {0};
  ff_bounds bounds[COUNT];
  uint32_t leaves[COUNT] = {0};
  uint64_t seed = 7;
  for (int round = 0; round < 3000; round++) {
    uint32_t item = (uint32_t)uniform(&seed, 0, round < 100 ? 3 : COUNT);
    ff_vec3 centre = uniform3(&seed, -10, 10);
    bounds[item] = ff_bounds_of(ff_box_around(centre, uniform3(&seed, 0, 3)));
    if (!leaves[item]) {
      leaves[item] = ff_bounds_tree_insert(&tree, bounds[item], item);
    } else if (round % 4) {
      ff_bounds_tree_move(&tree, leaves[item], bounds[item]);
    } else {
      ff_bounds_tree_remove(&tree, leaves[item]);
      leaves[item] = 0;
    }
    size_t expected = 0;
    for (int i = 0; i < COUNT; i++) expected += leaves[i] && ff_bounds_overlap(bounds[i], bounds[item]);
    ff_bounds_tree_find(&tree, bounds[item]);
    assert_int_equal(tree.found.count, expected);
  }
  ff_bounds_tree_free(&tree);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_same_inputs_give_the_same_bits_at_every_width),
      cmocka_unit_test(a_jumble_settles_in_its_pen_and_then_steps_allocate_nothing),
      cmocka_unit_test(islands_sleep_apart_and_wake_whole),
      cmocka_unit_test(a_stack_restored_asleep_stays_put_and_wakes_together),
      cmocka_unit_test(a_non_finite_body_is_taken_out_and_the_rest_go_on),
      cmocka_unit_test(a_tray_bears_more_balls_than_there_are_colours),
      cmocka_unit_test(the_tree_finds_what_a_scan_does),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
