/* Tracing. The shares ask only how near the path each sample is. Completion follows the hand along the path,
 * so that a part which crosses or passes near another is not taken for it. */
#include <math.h>

#include "server/training/run.h"
#include "server/training/trail.h"

enum { CELLS = 256, MOST_SUBSTEPS = 16 };
static const double HAIR = 1e-9;
/* As shares of the path: a longer step is always a jump, and a shorter one never. */
static const double LONGEST_STEP = 0.125, SUSPECT_STEP = 0.05;
static const double SUDDEN = 5, UNSEEN_SECONDS = 0.5;
/* How far a share of the time may exceed the share of the ground, which is only known cell by cell. */
static const double GROUND_MARGIN = 0.02;
/* Cutting a corner within the corridor gains ground faster than the hand moves, but not without bound. */
static const double MOST_GAIN = 3;

typedef struct {
  double all, inside, on_path;
} tally;

/* One reading of where along the path the hand is. It only moves forward. */
typedef struct {
  double along;
  double earned;  /* metres travelled in order */
  double pending; /* travelled just outside the corridor; earned on coming back in */
  double slack;   /* what the hand's own movement can still pay for */
  bool has_hand;
} follower;

typedef struct {
  tally time, cells[CELLS];
  ff_sample last;
  ff_trail_place last_place;
  double last_interval;
  double last_step, last_step_seconds; /* of the last that moved, since a slow device repeats its position */
  /* The leader has earned most. The other picks the hand up wherever it turns up, and may take the lead. */
  follower leader, other;
  double best[CELLS + 2]; /* the most that had been earned on reaching each cell's start */
  double along;
} tracing;

static double end_margin(const ff_trace_drill *drill) {
  return fmin(drill->width / 2, drill->line->length / 50);
}

static bool is_inside(const ff_trace_drill *drill, double distance) {
  return distance <= drill->width / 2 + HAIR;
}

static size_t cell_of(const ff_trace_drill *drill, double along) {
  return (size_t)ff_clamp(along / drill->line->length * CELLS, 0, CELLS - 1);
}

static void weigh(const ff_trace_drill *drill, tally *sum, double distance, double seconds) {
  sum->all += seconds;
  if (is_inside(drill, distance)) sum->inside += seconds;
  if (distance <= drill->tolerance + HAIR) sum->on_path += seconds;
}

static void spend(const ff_trace_drill *drill, tracing *t, ff_trail_place place, double seconds) {
  weigh(drill, &t->time, place.distance, seconds);
  weigh(drill, &t->cells[cell_of(drill, place.along)], place.distance, seconds);
}

/* Returns whether the hand is in the corridor where the follower expects it. `step` is 0 after a jump. */
static bool follow(const ff_trace_drill *drill, tracing *t, follower *f, ff_vec3 hand, double step) {
  double length = drill->line->length, reach = fmin(2 * drill->width, length / 10) + 2 * step;
  ff_trail_place place = ff_trail_nearest(drill->line, hand, f->along, f->along + reach, f->along);
  bool had_hand = f->has_hand;
  f->has_hand = place.distance <= drill->width && place.along < f->along + reach - HAIR;
  if (!f->has_hand) {
    f->pending = f->slack = 0;
    return false;
  }
  if (had_hand) f->slack = fmin(f->slack + MOST_GAIN * step, reach);
  double gained = fmin(place.along - f->along, f->slack);
  f->slack -= gained;
  f->pending += gained;
  t->along = f->along = place.along;
  if (!is_inside(drill, place.distance)) return false;
  f->earned += f->pending;
  f->pending = 0;
  double *best = &t->best[cell_of(drill, f->along) + 1];
  *best = fmax(*best, f->earned);
  return true;
}

static bool follow_both(const ff_trace_drill *drill, tracing *t, ff_vec3 hand, double step) {
  bool found = follow(drill, t, &t->other, hand, step);
  found |= follow(drill, t, &t->leader, hand, step);
  if (t->other.earned > t->leader.earned + HAIR) {
    follower passed = t->leader;
    t->leader = t->other;
    t->other = passed;
  }
  return found;
}

/* Only what was earned on the way to this place carries over, which is what keeps completion in order. */
static void pick_up(const ff_trace_drill *drill, tracing *t, double along) {
  t->other = (follower){.along = along, .has_hand = true};
  t->along = along;
  for (size_t cell = cell_of(drill, along); cell > 0; cell--)
    t->other.earned = fmax(t->other.earned, t->best[cell]);
}

static bool is_jump(const ff_run *run, double step, double interval) {
  const tracing *t = run->state;
  const ff_trace_drill *drill = &run->drill->trace;
  if (step > LONGEST_STEP * drill->line->length + HAIR) return true;
  if (t->last_step == 0 || step <= fmax(drill->width, SUSPECT_STEP * drill->line->length) ||
      step <= SUDDEN * t->last_step)
    return false;
  return interval > UNSEEN_SECONDS || step * t->last_step_seconds >= SUDDEN * t->last_step * interval;
}

static bool travel(ff_run *run, ff_vec3 to, double step, double interval) {
  tracing *t = run->state;
  const ff_trace_drill *drill = &run->drill->trace;
  if (is_jump(run, step, interval)) {
    t->leader.slack = t->other.slack = 0;
    return follow_both(drill, t, to, 0);
  }
  int parts = (int)ff_clamp(ceil(2 * step / drill->width), 1, MOST_SUBSTEPS);
  bool found = false;
  for (int part = 1; part <= parts; part++)
    found = follow_both(drill, t, ff_lerp(t->last.position, to, (double)part / parts), step / parts);
  return found;
}

static bool has_arrived(const ff_trace_drill *drill, const follower *f) {
  return f->earned > 0 && f->pending == 0 && drill->line->length - f->along <= end_margin(drill) + HAIR;
}

static double completed(const ff_trace_drill *drill, const follower *f) {
  return f->earned + (has_arrived(drill, f) ? drill->line->length - f->along : 0);
}

static void begin(ff_run *run) {
  tracing *t = run->state;
  t->leader = t->other = (follower){.slack = end_margin(&run->drill->trace)};
}

static void add(ff_run *run, const ff_sample *sample, bool marks) {
  (void)marks;
  tracing *t = run->state;
  const ff_trace_drill *drill = &run->drill->trace;
  double length = drill->line->length;
  ff_trail_place place = ff_trail_nearest(drill->line, sample->position, 0, length, t->last_place.along);
  bool found;
  if (run->scored) {
    double interval = sample->time - t->last.time, step = ff_distance(sample->position, t->last.position);
    /* The first sample and the last stand for a whole interval, so even samples all weigh the same. */
    spend(drill, t, t->last_place, run->scored == 1 ? interval : interval / 2);
    spend(drill, t, place, interval / 2);
    found = travel(run, sample->position, step, interval);
    if (step > 0) {
      t->last_step = step;
      t->last_step_seconds = interval;
    }
    t->last_interval = interval;
  } else {
    found = follow_both(drill, t, sample->position, 0);
  }
  if (!found && is_inside(drill, place.distance)) pick_up(drill, t, place.along);
  t->last = *sample;
  t->last_place = place;
  run->is_complete = has_arrived(drill, &t->leader) && t->leader.earned > length / 2;
}

/* Each cell that was visited stands for the ground up to its neighbours, however long the hand stayed. */
static tally ground_tally(const tracing *t) {
  int visited[CELLS], count = 0;
  for (int cell = 0; cell < CELLS; cell++)
    if (t->cells[cell].all > 0) visited[count++] = cell;
  tally sum = {0};
  for (int i = 0; i < count; i++) {
    int before = i > 0 ? i - 1 : i, after = i + 1 < count ? i + 1 : i;
    double ground =
        count > 1 ? fmin((double)(visited[after] - visited[before]) / (after - before), LONGEST_STEP * CELLS)
                  : 1;
    const tally *cell = &t->cells[visited[i]];
    sum.all += ground;
    sum.inside += ground * (cell->inside / cell->all);
    sum.on_path += ground * (cell->on_path / cell->all);
  }
  return sum;
}

static void score(const ff_run *run, ff_score *out) {
  const tracing *t = run->state;
  const ff_trace_drill *drill = &run->drill->trace;
  tally time = t->time, ground = ground_tally(t);
  weigh(drill, &time, t->last_place.distance, t->last_interval / 2);
  if (time.all > 0 && ground.all > 0) {
    out->at[FF_TRACE_INSIDE] = fmin(time.inside / time.all, ground.inside / ground.all + GROUND_MARGIN);
    out->at[FF_TRACE_ON_PATH] = fmin(time.on_path / time.all, ground.on_path / ground.all + GROUND_MARGIN);
  }
  out->at[FF_TRACE_COMPLETION] =
      fmin(1, fmax(completed(drill, &t->leader), completed(drill, &t->other)) / drill->line->length);
  out->at[FF_TRACE_SECONDS] = ff_run_seconds(run);
}

static bool is_start(const ff_drill *drill, ff_vec3 position) {
  return is_inside(&drill->trace, ff_distance(position, drill->trace.line->points[0]));
}

double ff_trace_along(const ff_run *run) { return ((const tracing *)run->state)->along; }

const ff_scorer FF_TRACE_SCORER = {sizeof(tracing),      begin, add, score, .is_start = is_start,
                                   .is_one_handed = true};
