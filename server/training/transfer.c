/* Moving rings between pegs. The board is stepped by the samples' own clock, so a stored attempt plays out
 * exactly as it did live. */
#include <math.h>

#include "server/training/board.h"

/* A tip's movement is read at these beats, so that its measures do not depend on the rate of its samples. */
enum { BEATS_A_SECOND = 20, MOST_BEATS_A_SAMPLE = 2 * BEATS_A_SECOND };
/* Shorter movements are a sensor's noise. */
static const double LEAST_MOVE = 0.001;

typedef struct {
  ff_vec3 tip, counted_to, at_beat, stride;
  double time;
  int64_t next_beat;
} stroke;

typedef struct {
  ff_board *board;
  int64_t steps;
  double completed_after;
  stroke strokes[FF_DRILL_HANDS];
  double length, strides, stride_changes;
} transferring;

const ff_board_view *ff_transfer_look(const ff_run *run) {
  return ff_board_look(((const transferring *)run->state)->board);
}

static double share_placed(const ff_run *run) {
  const ff_board_view *view = ff_transfer_look(run);
  double placed = 0;
  for (uint32_t i = 0; i < view->ring_count; i++) placed += view->rings[i].placed;
  return placed / view->ring_count;
}

static void begin(ff_run *run) { ((transferring *)run->state)->board = ff_board_new(&run->drill->transfer); }

static void end(ff_run *run) { ff_board_free(((transferring *)run->state)->board); }

static int64_t steps_by(const ff_run *run, double time) {
  return (int64_t)(fmin(time - run->began, run->drill->limit) * FF_BOARD_RATE);
}

static void advance(ff_run *run, double time) {
  transferring *t = run->state;
  while (!run->is_complete && t->steps < steps_by(run, time)) {
    ff_board_step(t->board);
    t->completed_after = (double)++t->steps / FF_BOARD_RATE;
    run->is_complete = share_placed(run) == 1;
  }
}

static void measure(transferring *t, stroke *s, ff_vec3 tip, double time) {
  if (ff_distance(tip, s->counted_to) >= LEAST_MOVE) {
    t->length += ff_distance(tip, s->counted_to);
    s->counted_to = tip;
  }
  int64_t last_beat = (int64_t)(time * BEATS_A_SECOND);
  if (s->next_beat < last_beat - MOST_BEATS_A_SAMPLE) s->next_beat = last_beat - MOST_BEATS_A_SAMPLE;
  for (; s->next_beat <= last_beat; s->next_beat++) {
    double share = ((double)s->next_beat / BEATS_A_SECOND - s->time) / (time - s->time);
    ff_vec3 place = ff_lerp(s->tip, tip, ff_clamp(share, 0, 1)), stride = ff_sub(place, s->at_beat);
    t->strides += ff_length(stride) + ff_length(s->stride);
    t->stride_changes += ff_distance(stride, s->stride);
    s->at_beat = place;
    s->stride = stride;
  }
  s->tip = tip;
  s->time = time;
}

static void add(ff_run *run, const ff_sample *sample, bool marks) {
  (void)marks;
  transferring *t = run->state;
  if (run->is_complete) return;
  /* The board waited through whatever part of a long silence it was not stepped for. */
  t->steps = steps_by(run, sample->time);
  ff_vec3 tip = ff_grasper_reach(sample->hand, ff_sub(sample->position, run->drill->transfer.origin));
  ff_board_steer(t->board, sample->hand, (ff_grasper){tip, sample->roll, sample->buttons & FF_SAMPLE_GRIPS});
  double time = sample->time - run->began;
  if (run->has_hand[sample->hand])
    measure(t, &t->strokes[sample->hand], tip, time);
  else
    t->strokes[sample->hand] =
        (stroke){tip, tip, tip, ff_splat(0), time, (int64_t)(time * BEATS_A_SECOND) + 1};
}

static void score(const ff_run *run, ff_score *out) {
  const transferring *t = run->state;
  out->at[FF_MOVED_COMPLETION] = share_placed(run);
  out->at[FF_MOVED_SECONDS] = run->is_complete ? t->completed_after : ff_run_seconds(run);
  out->at[FF_MOVED_LENGTH] = t->length;
  out->at[FF_MOVED_DROPS] = ff_transfer_look(run)->drops;
  out->at[FF_MOVED_SMOOTHNESS] = t->strides > 0 ? 1 - t->stride_changes / t->strides : 0;
}

const ff_scorer FF_TRANSFER_SCORER = {sizeof(transferring), begin,     add, score,
                                      .advance = advance,   .end = end};
