/* Finding a lump by touch. Only the first mark counts, so guessing again gains nothing. */
#include <math.h>

#include "server/training/run.h"

/* In radii. The lump lies under the surface, so a mark this far straight above it is still exact. */
static const double OVERHEAD = 3;

static double distance_from_lump(const ff_run *run, ff_vec3 mark) {
  ff_vec3 offset = ff_sub(mark, run->layout.items[0].position);
  offset.y -= ff_clamp(offset.y, 0, OVERHEAD * run->drill->palpation.radius);
  return ff_length(offset);
}

static void begin(ff_run *run) { ((ff_score *)run->state)->at[FF_FELT_DISTANCE] = NAN; }

static void add(ff_run *run, const ff_sample *sample, bool marks) {
  double *felt = ((ff_score *)run->state)->at;
  if (run->is_complete) return;
  felt[FF_FELT_PEAK_FORCE] = fmax(felt[FF_FELT_PEAK_FORCE], sample->force);
  felt[FF_FELT_SECONDS] = sample->time - run->began;
  if (marks && run->layout.count) felt[FF_FELT_DISTANCE] = distance_from_lump(run, sample->position);
  run->is_complete = marks;
}

static void score(const ff_run *run, ff_score *out) { *out = *(const ff_score *)run->state; }

const ff_scorer FF_PALPATION_SCORER = {
    .state_size = sizeof(ff_score), .begin = begin, .add = add, .score = score};
