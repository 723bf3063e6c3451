#include "server/training/run.h"

#include <math.h>
#include <stdlib.h>

#include "server/base/alloc.h"

static const double FARTHEST = 1e9;

ff_run *ff_run_new(const ff_drill *drill, const ff_layout *layout, bool live) {
  static const ff_scorer *const SCORERS[FF_DRILL_KINDS] = {&FF_TRACE_SCORER, &FF_TRANSFER_SCORER,
                                                           &FF_SWEEP_SCORER, &FF_PALPATION_SCORER};
  ff_run *run = FF_NEW(ff_run);
  run->drill = drill;
  run->layout = *layout;
  run->scorer = SCORERS[drill->kind];
  run->state = ff_alloc(1, run->scorer->state_size);
  run->awaits_start = live && run->scorer->is_start;
  run->scorer->begin(run);
  return run;
}

void ff_run_free(ff_run *run) {
  if (!run) return;
  if (run->scorer->end) run->scorer->end(run);
  free(run->state);
  free(run);
}

bool ff_run_accepts(const ff_run *run, const ff_sample *sample) {
  ff_vec3 size = ff_abs3(sample->position);
  return sample->time >= run->latest && sample->time <= FF_LONGEST_ATTEMPT && sample->hand < FF_DRILL_HANDS &&
         size.x + size.y + size.z < FARTHEST && isfinite(sample->roll) && isfinite(sample->force);
}

void ff_run_add(ff_run *run, const ff_sample *sample) {
  ff_run_advance(run, sample->time);
  if (run->awaits_start) run->awaits_start = !run->scorer->is_start(run->drill, sample->position);
  if (run->awaits_start) {
    run->lead_in++;
  } else if (ff_run_heeds(run, sample->hand)) {
    if (!run->scored) {
      run->began = sample->time;
      run->first_hand = sample->hand;
    }
    bool marks = sample->buttons & ~run->hands[sample->hand].buttons & FF_SAMPLE_MARKS;
    if (marks && run->mark_count < FF_MOST_MARKS) run->marks[run->mark_count++] = *sample;
    run->scorer->add(run, sample, marks);
    run->scored++;
  }
  run->latest = sample->time;
  run->hands[sample->hand] = *sample;
  run->has_hand[sample->hand] = true;
}

void ff_run_advance(ff_run *run, double time) {
  if (run->scored && run->scorer->advance)
    run->scorer->advance(run, fmin(time, run->latest + FF_SETTLING_SECONDS));
}

ff_score ff_run_score(const ff_run *run) {
  ff_score score = {0};
  run->scorer->score(run, &score);
  for (int i = 0; i < FF_MOST_MEASURES; i++) score.at[i] = round(score.at[i] * 1e6) / 1e6;
  return score;
}

ff_score ff_run_finish(ff_run *run) {
  ff_run_advance(run, INFINITY);
  return ff_run_score(run);
}
