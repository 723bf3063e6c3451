/* Scores an attempt as its samples come. The same samples give the same score, whenever it is asked for. */
#pragma once
#include "server/training/drill.h"

enum { FF_MOST_MARKS = 100 }; /* that are kept to be shown; all are scored */

typedef struct ff_scorer ff_scorer;

typedef struct {
  const ff_drill *drill; /* must outlive it */
  ff_layout layout;
  const ff_scorer *scorer;
  void *state; /* the scorer's */

  bool awaits_start; /* until the hand reaches the start, samples are only counted in `lead_in` */
  bool is_complete;  /* there is nothing left to do */
  uint32_t lead_in, scored;
  int first_hand;       /* of the first sample scored */
  double began, latest; /* the times of the first sample scored, and of the last taken */
  ff_sample hands[FF_DRILL_HANDS];
  bool has_hand[FF_DRILL_HANDS];
  ff_sample marks[FF_MOST_MARKS];
  uint32_t mark_count;
} ff_run;

/* One for each kind. */
struct ff_scorer {
  size_t state_size;
  void (*begin)(ff_run *run);
  /* `run->hands` still holds the samples before it. */
  void (*add)(ff_run *run, const ff_sample *sample, bool marks);
  void (*score)(const ff_run *run, ff_score *out);
  /* These are optional. */
  bool (*is_start)(const ff_drill *drill, ff_vec3 position);
  void (*advance)(ff_run *run, double time);
  void (*end)(ff_run *run);
  bool is_one_handed; /* the first to be scored; the other's samples are only kept */
};

extern const ff_scorer FF_TRACE_SCORER, FF_TRANSFER_SCORER, FF_SWEEP_SCORER, FF_PALPATION_SCORER;

/* Things go on moving for this long after a sample, and then wait for the next. */
#define FF_SETTLING_SECONDS 2.0
#define FF_LONGEST_ATTEMPT 86400.0

ff_run *ff_run_new(const ff_drill *drill, const ff_layout *layout, bool live);
void ff_run_free(ff_run *run);
/* Whether a sample from a file or a stranger can be added. */
bool ff_run_accepts(const ff_run *run, const ff_sample *sample);
void ff_run_add(ff_run *run, const ff_sample *sample);
/* Lets time pass. No later sample may be from before `time`. */
void ff_run_advance(ff_run *run, double time);
ff_score ff_run_score(const ff_run *run);
/* The score once everything has come to rest. */
ff_score ff_run_finish(ff_run *run);

static inline double ff_run_seconds(const ff_run *run) { return run->scored ? run->latest - run->began : 0; }

static inline bool ff_run_heeds(const ff_run *run, int hand) {
  return !run->scorer->is_one_handed || !run->scored || hand == run->first_hand;
}

static inline const ff_sample *ff_run_last(const ff_run *run) {
  if (run->scorer->is_one_handed && run->scored) return &run->hands[run->first_hand];
  return &run->hands[run->has_hand[1] && run->hands[1].time >= run->hands[0].time];
}

/* How far along its path a trace's hand was last seen. */
double ff_trace_along(const ff_run *run);
