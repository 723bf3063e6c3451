#include "server/world/controls.h"

#include <stdlib.h>

#include "server/base/alloc.h"

enum { HOLD_TICKS = FF_TICK_RATE / 2, WINDOW_TICKS = FF_TICK_RATE };

static ff_move move_of(const ff_input *input) {
  return (ff_move){.x = input->x, .z = input->z, .run = input->run, .jump = input->jump};
}

static ff_move take_tick(ff_controls *controls) {
  ff_input *input = &controls->queue[controls->first];
  controls->ack = input->seq - --input->ticks;
  controls->yaw = input->yaw;
  controls->queued_ticks--;
  if (!input->ticks) {
    controls->first = --controls->queued ? (controls->first + 1) % FF_MAX_QUEUED_TICKS : 0;
  }
  return move_of(input);
}

void ff_controls_add(ff_controls *controls, const ff_input *input) {
  if (!input->ticks) {
    controls->jump_pending |= input->jump;
    controls->held = *input;
    controls->held_ticks = HOLD_TICKS;
    controls->ack = input->seq;
    controls->yaw = input->yaw;
    controls->queued = controls->queued_ticks = controls->patience = controls->credit = 0;
    return;
  }
  if (!controls->queue) controls->queue = ff_alloc(FF_MAX_QUEUED_TICKS, sizeof(ff_input));
  while (controls->queued && controls->queued_ticks + input->ticks > FF_MAX_QUEUED_TICKS) take_tick(controls);
  controls->queue[(controls->first + controls->queued++) % FF_MAX_QUEUED_TICKS] = *input;
  controls->queued_ticks += input->ticks;
  controls->held_ticks = 0;
  controls->jump_pending = false;
}

/* Ticks that stayed queued for a whole second are only delay. */
static void watch_queue(ff_controls *controls) {
  if (!controls->window || controls->queued_ticks < controls->least_queued)
    controls->least_queued = controls->queued_ticks;
  if (++controls->window < WINDOW_TICKS) return;
  controls->surplus = controls->least_queued - 1;
  controls->window = 0;
}

static int next_counted(ff_controls *controls, bool at_rest, ff_move moves[FF_MAX_STEPS_A_TICK]) {
  controls->patience = HOLD_TICKS;
  moves[0] = take_tick(controls);
  watch_queue(controls);
  if (controls->surplus <= 0 || !controls->queued) return 1;

  ff_move following = move_of(&controls->queue[controls->first]);
  bool costs_nothing = at_rest && ff_move_is_idle(&moves[0]) && ff_move_is_idle(&following);
  if (!costs_nothing && !controls->credit) return 1;
  controls->credit -= !costs_nothing;
  controls->surplus--;
  moves[1] = take_tick(controls);
  return 2;
}

int ff_controls_next(ff_controls *controls, bool at_rest, ff_move moves[FF_MAX_STEPS_A_TICK]) {
  if (controls->queued) return next_counted(controls, at_rest, moves);
  if (controls->patience) {
    controls->patience--;
    controls->credit += controls->credit < HOLD_TICKS;
    controls->least_queued = controls->surplus = 0;
    return 0;
  }
  moves[0] = controls->held_ticks ? move_of(&controls->held) : (ff_move){0};
  moves[0].jump |= controls->jump_pending;
  controls->jump_pending = false;
  controls->held_ticks -= controls->held_ticks > 0;
  return 1;
}

void ff_controls_free(ff_controls *controls) { free(controls->queue); }
