#include "server/world/controls.h"
#include "tests/unit/support/testing.h"

static int moving_steps(ff_controls *controls) {
  ff_move moves[FF_MAX_STEPS_A_TICK];
  int moving = 0;
  for (int i = 0, count = ff_controls_next(controls, false, moves); i < count; i++) moving += moves[i].x != 0;
  return moving;
}

TEST(an_input_holds_for_half_a_second) {
  ff_controls controls = {0};
  ff_controls_add(&controls, &(ff_input){.seq = 7, .x = 1});
  int steps = 0;
  for (int tick = 0; tick < 90; tick++) steps += moving_steps(&controls);
  assert_int_equal(steps, 30);
  assert_int_equal(controls.ack, 7);
}

TEST(a_jump_replaced_within_a_tick_still_happens) {
  ff_controls controls = {0};
  ff_move moves[FF_MAX_STEPS_A_TICK];
  ff_controls_add(&controls, &(ff_input){.seq = 1, .jump = true});
  ff_controls_add(&controls, &(ff_input){.seq = 2});
  ff_controls_next(&controls, false, moves);
  assert_true(moves[0].jump);
  ff_controls_next(&controls, false, moves);
  assert_false(moves[0].jump);
}

TEST(no_pattern_of_inputs_gives_more_steps_than_ticks) {
  for (uint64_t first = 0; first < 50; first++) {
    uint64_t seed = first;
    ff_controls controls = {0};
    double eagerness = uniform(&seed, 0.01, 1);
    int steps = 0;
    for (int tick = 1; tick <= 1000; tick++) {
      while (uniform(&seed, 0, 1.05) < eagerness) {
        uint8_t ticks = (uint8_t)uniform(&seed, first % 2 ? 0.9 : 1, first % 5 ? 9 : 256);
        ff_controls_add(&controls, &(ff_input){.x = 1, .ticks = ticks});
      }
      steps += moving_steps(&controls);
      assert_true(steps <= tick);
    }
    ff_controls_free(&controls);
  }
}

TEST(after_a_stall_every_tick_is_run_once_and_the_delay_drains) {
  ff_controls controls = {0};
  uint32_t sent = 0;
  int steps = 0;
  for (uint32_t tick = 0; tick < 600; tick++) {
    bool stalled = tick > 100 && tick < 125;
    for (; !stalled && sent <= tick; sent += 3)
      ff_controls_add(&controls, &(ff_input){.seq = sent + 3, .x = 1, .ticks = 3});
    steps += moving_steps(&controls);
    assert_int_equal(controls.ack, steps);
  }
  assert_in_range(sent - controls.ack, 0, 3);
  ff_controls_free(&controls);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_input_holds_for_half_a_second),
      cmocka_unit_test(a_jump_replaced_within_a_tick_still_happens),
      cmocka_unit_test(no_pattern_of_inputs_gives_more_steps_than_ticks),
      cmocka_unit_test(after_a_stall_every_tick_is_run_once_and_the_delay_drains),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
