/* From a score to a pass, and to the level to try next. */
#pragma once
#include "server/training/drill.h"

typedef enum { FF_UNJUDGED, FF_AT_LEAST, FF_AT_MOST } ff_bound;

typedef struct {
  const char *name, *words;
  ff_bound bound;
  bool is_share;
  bool is_secret; /* it would give targets away while they are being looked for */
} ff_measure;

extern const char *const FF_DRILL_NAMES[FF_DRILL_KINDS];
/* Each list ends with an empty one. */
extern const ff_measure FF_MEASURES[FF_DRILL_KINDS][FF_MOST_MEASURES];

typedef struct {
  double change; /* from -1, much easier, to 1, much harder */
  int step;
  uint32_t level;
} ff_advice;

typedef struct {
  bool passed;
  bool missed[FF_MOST_MEASURES];
  const char *fault; /* why it is no real attempt, or NULL */
  double accuracy, seconds;
  ff_advice next;
} ff_verdict;

/* Sets the par and the pass marks that suit the rest of the drill. */
void ff_drill_set_marks(ff_drill *drill, const ff_layout *layout);
ff_verdict ff_judge(const ff_drill *drill, const ff_score *score);
/* `pace` is the time taken over the par. */
double ff_fuzzy_change(double accuracy, double pace);
