#include "server/device/local_force.h"
#include "server/haptics/corridor.h"
#include "server/haptics/frames.h"
#include "server/haptics/tremor.h"
#include "tests/unit/support/testing.h"

static const ff_feel FLOOR = {.planes = {{{{0, 1, 0}}, 0, 500}}, .plane_count = 1};

/* Against Hildreth's iteration, which reaches the same least move by another road. */
TEST(the_way_out_of_planes_is_the_shortest) {
  uint64_t seed = 3;
  for (int round = 0; round < 100; round++) {
    ff_touch_plane planes[FF_MAX_PLANES];
    int count = 1 + round % FF_MAX_PLANES;
    for (int i = 0; i < count; i++)
      planes[i] = (ff_touch_plane){ff_unit(uniform3(&seed, -1, 1)), uniform(&seed, -1, -0.2), 1};
    ff_vec3 point = uniform3(&seed, -3, 3), held = point;
    double pushes[FF_MAX_PLANES] = {0};
    for (int i = 0; i < 3000 * count; i++) {
      const ff_touch_plane *plane = &planes[i % count];
      double change = ff_max(plane->offset - ff_dot(plane->normal, held), -pushes[i % count]);
      pushes[i % count] += change;
      held = ff_along(held, plane->normal, change);
    }
    assert_near(ff_distance(ff_add(point, ff_way_out(planes, count, point, pushes)), held), 0, 1e-5);
  }
}

TEST(viscosity_opposes_speed_and_inertia_acceleration) {
  for (int rate = 60; rate <= 1000; rate += 940) {
    ff_hand_motion thick = ff_hand_at(ff_splat(0)), heavy = thick;
    ff_vec3 drag = {0}, weight = {0};
    for (int i = 1; i <= 2 * rate; i++) {
      double time = (double)i / rate;
      drag = ff_aids_force(&(ff_feel){.viscosity = 6}, &thick, ff_v3(0.1 * time, 0, 0), 1.0 / rate);
      weight = ff_aids_force(&(ff_feel){.mass = 0.3}, &heavy, ff_v3(time * time, 0, 0), 1.0 / rate);
    }
    assert_near(drag.x, -0.6, 1e-3);
    assert_near(weight.x, -0.6, 1e-3);
  }
}

TEST(a_corridor_has_walls_and_draws_the_hand_to_its_path) {
  const ff_vec3 path[] = {ff_v3(0, 0, 0), ff_v3(0, 0, 0), ff_v3(1, 0, 0), ff_v3(1, 1, 0)};
  ff_vec3 hand = ff_v3(0.5, 0.03, 0);
  ff_corridor corridor = ff_corridor_at(path, FF_COUNT(path), 0.04, hand);
  ff_feel feel = {.pull = ff_corridor_guidance(&corridor, 1)};
  ff_corridor_add_walls(&corridor, 500, &feel);
  assert_near(ff_distance(ff_corridor_hold(&corridor), ff_v3(0.5, 0.02, 0)), 0, 1e-12);
  assert_near(ff_planes_force(&feel, hand).y, -5, 1e-9);
  assert_near(ff_planes_force(&feel, ff_v3(0.6, -0.022, 0)).y, 1, 1e-9);
  assert_near(ff_length(ff_planes_force(&feel, ff_v3(0.6, 0.019, 0))), 0, 0);
  ff_hand_motion motion = ff_hand_at(hand);
  assert_near(ff_distance(ff_aids_force(&feel, &motion, hand, 0.001), ff_v3(0, -1, 0)), 0, 1e-9);
  assert_near(ff_distance(ff_aids_force(&feel, &motion, ff_v3(0.7, 0.005, 0), 0.001), ff_v3(0, -0.5, 0)), 0,
              1e-9);
}

TEST(tremor_is_removed_and_a_reach_is_not) {
  for (int hertz = 4; hertz <= 12; hertz += 4) {
    ff_tremor filter = ff_tremor_at(ff_splat(0));
    double left = 0;
    for (int i = 1; i <= 4000; i++) {
      double x = ff_tremor_next(&filter, ff_v3(0.005 * sin(2 * FF_PI * hertz * i / 1000), 0, 0), 0.001, 1).x;
      if (i > 3000) left = ff_max(left, fabs(x));
    }
    print_message("%d Hz: %.1f%% is left\n", hertz, left / 0.005 * 100);
    assert_true(left < 0.1 * 0.005);
  }
  ff_tremor filter = ff_tremor_at(ff_splat(0));
  double lag = 0;
  for (int i = 1; i <= 600; i++)
    lag = i / 1000.0 - ff_tremor_next(&filter, ff_v3(0.3 * i / 1000, 0, 0), 0.001, 1).x / 0.3;
  print_message("at 0.3 m/s it lags by %.0f ms\n", lag * 1000);
  assert_true(lag < 0.1);
}

TEST(a_late_plane_is_no_kick_and_a_quiet_link_fades) {
  ff_local_force local = {0};
  ff_vec3 hand = ff_v3(0, -0.05, 0);
  double force = 0;
  for (int ms = 0; ms < 4000; ms++) {
    if (ms < 2000 || ms >= 3000) ff_local_force_hear(&local, ms < 300 ? &(ff_feel){0} : &FLOOR, ms / 1000.0);
    double next = ff_local_force_at(&local, hand, 10, ms / 1000.0).y;
    assert_near(next, force, 0.051);
    force = next;
    if (ms == 2100 || ms == 3999) assert_near(force, 10, 1e-9);
    if (ms == 2350) assert_near(force, 0, 0);
  }
}

TEST(a_frame_that_is_cut_short_is_refused) {
  ff_device_answer answer = {.seq = 7, .hand = 1, .object = 9, .proxy = {{15000.1, 2, 3}}};
  answer.feel = (ff_feel){.plane_count = FF_MAX_PLANES, .pull = {.point = answer.proxy, .stiffness = 5}};
  uint8_t frame[FF_LARGEST_FORCE_FRAME];
  assert_int_equal(ff_put_force_frame(frame, &answer), sizeof frame);
  for (size_t size = 0; size < sizeof frame; size++) {
    ff_reader reader = ff_reader_of(frame + 1, size);
    ff_device_answer read = ff_get_force_frame(&reader);
    assert_int_equal(reader.failed, size + 1 < sizeof frame);
    if (!reader.failed) assert_near(read.feel.pull.point.x, 15000.1, 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_way_out_of_planes_is_the_shortest),
      cmocka_unit_test(viscosity_opposes_speed_and_inertia_acceleration),
      cmocka_unit_test(a_corridor_has_walls_and_draws_the_hand_to_its_path),
      cmocka_unit_test(tremor_is_removed_and_a_reach_is_not),
      cmocka_unit_test(a_late_plane_is_no_kick_and_a_quiet_link_fades),
      cmocka_unit_test(a_frame_that_is_cut_short_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
