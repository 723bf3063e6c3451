#include <string.h>

#include "server/base/buffer.h"
#include "server/walk/cycle.h"
#include "tests/unit/support/testing.h"

/* Hips and two legs that swing, going 1.2 m along -Z in each 20 frames. */
static ff_buffer bare_legs(void) {
  ff_buffer text = {0};
  ff_buffer_text(&text, "HIERARCHY\nROOT a {\nOFFSET 0 1 0\nCHANNELS 1 Zposition\n");
  for (int side = -1; side <= 1; side += 2)
    ff_buffer_printf(
        &text,
        "JOINT b { OFFSET %.1f 0 0 CHANNELS 1 Xrotation\nJOINT c { OFFSET 0 -0.42 0 CHANNELS 1 Xrotation\n"
        "JOINT d { OFFSET 0 -0.42 0\nEnd Site { OFFSET 0 -0.05 -0.15 } } } }\n",
        0.1 * side);
  ff_buffer_text(&text, "}\nMOTION\nFrames: 50\nFrame Time: 0.05\n");
  for (int frame = 0; frame < 50; frame++) {
    double swing = 20 * sin(frame * FF_PI / 10);
    ff_buffer_printf(&text, "%.2f %.1f -10 %.1f -10\n", -0.06 * frame, swing, -swing);
  }
  return text;
}

TEST(channels_apply_in_the_order_given) {
  static const char TEXT[] = "HIERARCHY ROOT a { OFFSET 1 0 0 CHANNELS 2 Zrotation Xrotation\n"
                             "JOINT b { OFFSET 0 2 0 CHANNELS 1 Yposition\nEnd Site { OFFSET 0 0 1 } } }\n"
                             "MOTION Frames: 2 Frame Time: 1\n90 90 0\n0 0 5";
  ff_bvh clip;
  ff_joint_pose pose[3];
  assert_true(ff_bvh_read(&clip, TEXT, strlen(TEXT), &(ff_error){0}));
  ff_bvh_posture(&clip, 0, pose);
  assert_near(ff_distance(pose[2].position, ff_v3(2, 0, 2)), 0, 1e-9);
  ff_bvh_posture(&clip, 1, pose);
  assert_near(ff_distance(pose[2].position, ff_v3(1, 5, 1)), 0, 1e-9);
  ff_bvh_free(&clip);
}

TEST(a_damaged_walk_gives_a_cycle_or_a_reason) {
  static const char BYTES[] = "{} \n-.019e\0J";
  uint64_t seed = 3;
  ff_buffer sound = bare_legs();
  for (int round = 0; round < 600; round++) {
    char *bytes = ff_memdup(sound.bytes, sound.size);
    for (int i = 0; i < (round + 2) / 3 % 3 + (round > 0); i++)
      bytes[(size_t)uniform(&seed, 0, (double)sound.size)] = BYTES[(size_t)uniform(&seed, 0, sizeof BYTES)];
    ff_bvh clip;
    ff_walk_cycle cycle = {0};
    ff_error error = {0};
    bool made = ff_bvh_read(&clip, bytes, sound.size, &error) && ff_make_walk_cycle(&clip, &cycle, &error);
    assert_int_equal(error.status, made ? 0 : 422);
    if (!round) assert_near(cycle.stride, 1.2, 1e-3);
    for (int frame = 0; made && frame < FF_CYCLE_FRAMES; frame++)
      assert_true(isfinite(ff_length(cycle.positions[frame])));
    ff_walk_cycle_free(&cycle);
    ff_bvh_free(&clip);
    free(bytes);
  }
  ff_buffer_free(&sound);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(channels_apply_in_the_order_given),
                                     cmocka_unit_test(a_damaged_walk_gives_a_cycle_or_a_reason)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
