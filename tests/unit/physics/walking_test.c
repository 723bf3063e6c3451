/* Every case runs on the exact triangles and again on a learned map of them. */
#include "server/refine/box_tree.h"
#include "server/refine/learner.h"
#include "tests/unit/support/testing.h"

static bool use_learned;

typedef struct {
  ff_map exact;
  ff_learner *learner;
  ff_collider collider;
  ff_avatar avatar;
  int airborne_ticks;
} course;

static test_mesh floor_mesh(void) {
  test_mesh mesh = {0};
  add_box(&mesh, ff_v3(-30, -0.3, -30), ff_v3(30, 0, 30));
  return mesh;
}

static void step(course *c, ff_move move, int ticks) {
  for (int tick = 0; tick < ticks; tick++) {
    ff_touches touches;
    c->avatar = ff_avatar_step(c->avatar, move, ONLY(&c->collider), -9.81, &touches);
    c->airborne_ticks += !c->avatar.grounded;
    assert_false(touches.stuck);
  }
}

static void begin(course *c, test_mesh mesh, ff_vec3 feet) {
  *c = (course){.exact = ff_exact_map(mesh.items, (uint32_t)mesh.count), .avatar.position = feet};
  c->learner = ff_learner_new(&c->exact);
  ff_learner_set_fineness(c->learner, ff_fineness_for(0.05, ff_splat(1)));
  if (use_learned)
    ff_learner_mend(c->learner, &(ff_mend){.region = ff_node_box(c->exact.nodes), .rooms = true});
  c->collider = collider_of(use_learned ? ff_learner_map(c->learner) : &c->exact, UNMOVED);
  step(c, (ff_move){0}, 1);
  c->airborne_ticks = 0;
}

static void end(course *c) {
  ff_learner_free(c->learner);
  ff_map_free(&c->exact);
}

TEST(stands_on_a_floor_and_stops_at_a_wall) {
  test_mesh mesh = floor_mesh();
  add_box(&mesh, ff_v3(3, 0, -5), ff_v3(3.2, 3, 5));
  course c;
  begin(&c, mesh, ff_splat(0));
  step(&c, (ff_move){.x = 1}, 60);
  assert_near(c.avatar.position.x, FF_WALK_SPEED, 1e-9);
  step(&c, (ff_move){.x = 1}, 60);
  assert_near(c.avatar.position.x, 2.75, 0.002);
  assert_near(c.avatar.position.y, 0, 0.002);
  step(&c, (ff_move){.x = -30, .z = 40, .run = true}, 60);
  assert_near(ff_length(c.avatar.velocity), FF_RUN_SPEED, 1e-9);
  assert_int_equal(c.airborne_ticks, 0);
  end(&c);
}

TEST(goes_up_and_down_ten_stairs_without_leaving_the_ground) {
  for (int run = 0; run < 2; run++) {
    test_mesh mesh = floor_mesh();
    for (int i = 0; i < 10; i++)
      add_box(&mesh, ff_v3(1 + 0.28 * i, 0, -1), ff_v3(i < 9 ? 1.28 + 0.28 * i : 9, 0.18 * (i + 1), 1));
    course c;
    begin(&c, mesh, ff_splat(0));
    step(&c, (ff_move){.x = 1, .run = run}, run ? 72 : 180);
    assert_near(c.avatar.position.y, 1.8, 0.002);
    assert_near(c.avatar.position.x, 6, 0.1);
    step(&c, (ff_move){.x = -1, .run = run}, run ? 72 : 180);
    assert_near(c.avatar.position.y, 0, 0.002);
    assert_int_equal(c.airborne_ticks, 0);
    end(&c);
  }
}

/* Approaches at a walk, a run, a creep and a slant, which must all agree. */
static bool gets_onto(void (*build)(test_mesh *mesh, double size), double size) {
  const ff_move ways[] = {{.x = 1}, {.x = 1, .run = true}, {.x = 0.15}, {.x = 0.3, .z = 0.95}};
  int arrivals = 0;
  for (size_t i = 0; i < FF_COUNT(ways); i++) {
    test_mesh mesh = floor_mesh();
    build(&mesh, size);
    course c;
    begin(&c, mesh, ff_v3(0, 0, -15));
    for (int tick = 0; tick < 800 && c.avatar.position.x < 3; tick++) step(&c, ways[i], 1);
    arrivals += c.avatar.position.x >= 3;
    if (c.avatar.position.x < 3) assert_near(c.avatar.position.y, 0, 0.01);
    assert_int_equal(c.airborne_ticks, 0);
    end(&c);
  }
  assert_true(arrivals == 0 || arrivals == FF_COUNT(ways));
  return arrivals;
}

static void build_step(test_mesh *mesh, double height) {
  add_box(mesh, ff_v3(1, 0, -20), ff_v3(6, height, 20));
}

static void add_slope(test_mesh *mesh, double degrees, double height) {
  double top = 1 + height / tan(degrees * FF_PI / 180);
  add_quad(mesh, ff_v3(1, 0, -20), ff_v3(1, 0, 20), ff_v3(top, height, 20), ff_v3(top, height, -20));
  add_box(mesh, ff_v3(top, 0, -20), ff_v3(9, height, 20));
}

static void build_ramp(test_mesh *mesh, double degrees) { add_slope(mesh, degrees, 1.5); }
static void build_bevelled_step(test_mesh *mesh, double height) { add_slope(mesh, 65, height); }

static void build_sill_under_lintel(test_mesh *mesh, double clear_height) {
  add_box(mesh, ff_v3(1, 0, -20), ff_v3(1.2, 0.12, 20));
  add_box(mesh, ff_v3(1, 0.12 + clear_height, -20), ff_v3(1.2, 3, 20));
}

TEST(climbs_steps_only_to_the_limit) {
  assert_true(gets_onto(build_step, 0.02));
  assert_true(gets_onto(build_step, 0.33));
  assert_true(gets_onto(build_step, 0.35));
  assert_false(gets_onto(build_step, 0.37));
  assert_true(gets_onto(build_bevelled_step, 0.3));
  assert_false(gets_onto(build_bevelled_step, 0.4));
}

TEST(climbs_ramps_only_to_the_limit) {
  assert_true(gets_onto(build_ramp, 48));
  assert_false(gets_onto(build_ramp, 52));
}

TEST(crosses_a_sill_under_a_low_lintel) { assert_true(gets_onto(build_sill_under_lintel, 1.85)); }

TEST(cannot_jump_its_way_up_a_steep_slope) {
  test_mesh mesh = floor_mesh();
  add_slope(&mesh, 55, 8);
  course c;
  begin(&c, mesh, ff_splat(0));
  for (int tick = 0; tick < 600; tick++) {
    step(&c, (ff_move){.x = 1, .run = true, .jump = true}, 1);
    assert_true(c.avatar.position.y < 1.1);
  }
  end(&c);
}

static void add_wall(test_mesh *mesh, double degrees) {
  add_placed_box(mesh, placed(ff_splat(0), turn_about(ff_v3(0, 1, 0), degrees)), ff_v3(0, 0, -20),
                 ff_v3(0.2, 3, 20));
}

TEST(rests_when_pushed_into_a_corner) {
  for (int angle = 30; angle <= 150; angle += 30)
    for (int aim = -1; aim <= 1; aim++) {
      test_mesh mesh = floor_mesh();
      add_wall(&mesh, 90 - angle / 2.0);
      add_wall(&mesh, angle / 2.0 - 90);
      course c;
      begin(&c, mesh, ff_v3(-3, 0, 0.1));
      ff_move push = {.x = 1, .z = 0.1 * aim};
      step(&c, push, 300);
      ff_vec3 stopped = c.avatar.position;
      assert_near(stopped.x, -FF_AVATAR_RADIUS / sin(angle * FF_PI / 360), 0.01);
      for (int tick = 0; tick < 300; tick++) {
        step(&c, push, 1);
        assert_near(ff_distance(c.avatar.position, stopped), 0, 0.001);
      }
      end(&c);
    }
}

TEST(slides_along_a_turned_wall_of_many_panels_at_a_steady_speed) {
  test_mesh mesh = floor_mesh();
  ff_placement turned = placed(ff_splat(0), turn_about(ff_v3(0, 1, 0), 30));
  for (int panel = -20; panel < 20; panel++)
    add_placed_box(&mesh, turned, ff_v3(0, 0, 0.7 * panel), ff_v3(0.2, 3, 0.7 * panel + 0.7));
  course c;
  begin(&c, mesh, ff_to_world(&turned, ff_v3(-0.5, 0, -5)));
  ff_vec3 heading = ff_turn(&turned.rotation, ff_unit(ff_v3(1, 0, 1)));
  step(&c, (ff_move){.x = heading.x, .z = heading.z}, 30);
  for (int tick = 0; tick < 400; tick++) {
    step(&c, (ff_move){.x = heading.x, .z = heading.z}, 1);
    assert_near(ff_length(c.avatar.velocity), FF_WALK_SPEED * sqrt(0.5), 0.001);
  }
  end(&c);
}

TEST(jumps_as_high_as_its_speed_gives) {
  course c;
  begin(&c, floor_mesh(), ff_splat(0));
  double highest = 0;
  for (int tick = 0; tick < 70; tick++) {
    step(&c, (ff_move){.jump = tick == 0}, 1);
    highest = fmax(highest, c.avatar.position.y);
  }
  assert_near(highest, FF_JUMP_SPEED * FF_JUMP_SPEED / (2 * 9.81), 0.002);
  assert_true(c.avatar.grounded);
  end(&c);
}

TEST(lands_on_one_triangle_from_any_height) {
  test_mesh mesh = {0};
  add_triangle(&mesh, ff_v3(-1, 0, -1), ff_v3(1, 0, -1), ff_v3(0, 0, 1));
  course c;
  begin(&c, mesh, ff_v3(0, 2000, 0));
  step(&c, (ff_move){0}, 2400);
  assert_near(c.avatar.position.y, 0, 0.002);
  assert_true(c.avatar.grounded);
  end(&c);
}

TEST(can_jump_out_of_a_groove) {
  test_mesh mesh = {0};
  for (int side = -1; side <= 1; side += 2)
    add_quad(&mesh, ff_v3(0, 0, -9), ff_v3(0, 0, 9), ff_v3(side, 2, 9), ff_v3(side, 2, -9));
  course c;
  begin(&c, mesh, ff_v3(0.2, 1.5, 0));
  step(&c, (ff_move){0}, 120);
  double rest = c.avatar.position.y;
  assert_true(c.avatar.grounded);
  step(&c, (ff_move){.jump = true}, 20);
  assert_true(c.avatar.position.y > rest + 0.8);
  end(&c);
}

TEST(never_enters_a_triangle_among_random_clutter) {
  for (uint64_t first = 1; first <= 6; first++) {
    uint64_t seed = first;
    test_mesh mesh = floor_mesh();
    for (int i = 0; i < 60; i++) {
      ff_vec3 at = ff_mul(uniform3(&seed, -1, 1), ff_v3(6, 1.5, 6)), half = uniform3(&seed, 0.02, 1);
      add_placed_box(&mesh, placed(at, random_turn(&seed)), ff_scale(half, -1), half);
    }
    course c;
    begin(&c, mesh, ff_v3(0, 5, 0));
    ff_collider truth = collider_of(&c.exact, UNMOVED);
    for (int turn = 0; turn < 100; turn++) {
      ff_vec3 way = ff_along(uniform3(&seed, -1, 1), c.avatar.position, -0.1);
      for (int tick = 0; tick < 25; tick++) {
        ff_vec3 from = c.avatar.position;
        step(&c, (ff_move){.x = way.x, .z = way.z, .run = turn % 2, .jump = way.y > 0.5}, 1);
        assert_true(ff_clearance(&truth, ff_avatar_capsule(c.avatar.position), 1) > -1e-4);
        assert_true(ff_length(ff_level(ff_sub(c.avatar.position, from))) < 0.2);
      }
    }
    end(&c);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(stands_on_a_floor_and_stops_at_a_wall),
      cmocka_unit_test(goes_up_and_down_ten_stairs_without_leaving_the_ground),
      cmocka_unit_test(climbs_steps_only_to_the_limit),
      cmocka_unit_test(climbs_ramps_only_to_the_limit),
      cmocka_unit_test(crosses_a_sill_under_a_low_lintel),
      cmocka_unit_test(cannot_jump_its_way_up_a_steep_slope),
      cmocka_unit_test(rests_when_pushed_into_a_corner),
      cmocka_unit_test(slides_along_a_turned_wall_of_many_panels_at_a_steady_speed),
      cmocka_unit_test(jumps_as_high_as_its_speed_gives),
      cmocka_unit_test(lands_on_one_triangle_from_any_height),
      cmocka_unit_test(can_jump_out_of_a_groove),
      cmocka_unit_test(never_enters_a_triangle_among_random_clutter),
  };
  int failed = cmocka_run_group_tests_name("exact", tests, NULL, NULL);
  use_learned = true;
  return failed + cmocka_run_group_tests_name("learned", tests, NULL, NULL);
}
