/* Turns a client's inputs, however fast or unevenly they come, into at most one step for each tick.
 *
 * A held input lasts until the next, or half a second. A counted one lasts exactly its `ticks`, and the
 * avatar waits when those run out: the server then takes the very steps that the client predicted, and the
 * wait becomes a buffer just as deep as the link's jitter. */
#pragma once
#include "protocol/movement/avatar.h"
#include "protocol/wire/input.h"

enum { FF_MAX_QUEUED_TICKS = 2 * FF_TICK_RATE };

typedef struct {
  uint32_t ack;
  double yaw;
  ff_input held;
  int held_ticks;
  bool jump_pending; /* a jump that the next input replaced within one tick still counts */

  ff_input *queue; /* a ring, made when first needed */
  int first, queued, queued_ticks;
  int patience; /* ticks that it will still wait for counted inputs */
  int credit;   /* ticks waited, which may be made up */
  int least_queued, window, surplus;
} ff_controls;

enum { FF_MAX_STEPS_A_TICK = 2 };

void ff_controls_add(ff_controls *controls, const ff_input *input);
/* The steps for this tick. `at_rest` says that a step without input would change nothing. */
int ff_controls_next(ff_controls *controls, bool at_rest, ff_move moves[FF_MAX_STEPS_A_TICK]);
void ff_controls_free(ff_controls *controls);

static inline bool ff_move_is_idle(const ff_move *move) {
  return move->x == 0 && move->z == 0 && !move->jump;
}
