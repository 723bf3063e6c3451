#include "server/training/judging.h"

#include <math.h>

#include "server/training/hiding.h"
#include "server/training/trail.h"

const char *const FF_DRILL_NAMES[FF_DRILL_KINDS] = {"trace", "transfer", "sweep", "palpation"};

#define SHARE(name, words)                                                                                   \
  { name, words, FF_AT_LEAST, true, false }
#define COST(name, words)                                                                                    \
  { name, words, FF_AT_MOST, false, false }
#define SECONDS COST("seconds", "The time in seconds")

const ff_measure FF_MEASURES[FF_DRILL_KINDS][FF_MOST_MEASURES] = {
    {SHARE("inside", "The share inside the corridor"), SHARE("on_path", "The share on the path"),
     SHARE("completion", "The share of the path done in order"), SECONDS},
    {SHARE("completion", "The share of rings moved"), SECONDS,
     COST("path_length", "The tips' path in metres"), COST("drops", "The number of drops"),
     SHARE("smoothness", "Smoothness")},
    {SHARE("coverage", "The share of the lane covered"),
     SHARE("height", "The share swept at the right height"),
     SHARE("speed", "The share swept slowly enough"),
     {"finds", "The number of mines found", FF_AT_LEAST, false, true},
     {"mines", "The number of mines", FF_UNJUDGED, false, false},
     {"false_alarms", "The number of false alarms", FF_AT_MOST, false, true},
     SECONDS},
    {COST("distance", "The mark's distance from the lump in metres"),
     COST("peak_force", "The peak force in newtons"), SECONDS}};

/* A steady hand covers this many of a corridor's widths each second. */
static const double WIDTHS_A_SECOND = 2.5;
static const double DECISIVE = 0.5;

void ff_drill_set_marks(ff_drill *drill, const ff_layout *layout) {
  const ff_sweep_drill *lane = &drill->sweep;
  double rings = drill->transfer.pieces * (drill->transfer.handover ? 1.5 : 1),
         mines = (double)ff_count_mines(layout);
  if (drill->kind == FF_DRILL_TRACE) {
    drill->par = 1 + drill->trace.line->length / drill->trace.width / WIDTHS_A_SECOND;
    drill->pass = (ff_score){{0.9, 0.5, 0.95, NAN}};
  } else if (drill->kind == FF_DRILL_TRANSFER) {
    drill->par = 12 * rings;
    drill->pass = (ff_score){{1, 5 * drill->par, 1 + rings, 1, 0.4}};
  } else if (drill->kind == FF_DRILL_SWEEP) {
    drill->par = 2 * lane->size[0] * lane->size[1] / (lane->head * lane->speed) + 8 * (double)layout->count;
    drill->pass = (ff_score){{0.9, 0.8, 0.8, mines, NAN, 1, NAN}};
  } else {
    drill->par = 45;
    drill->pass = (ff_score){{drill->palpation.radius, 5, NAN}};
  }
  drill->par = fmin(ceil(drill->par), drill->limit);
}

/* 0 up to `low`, 1 from `high`, and 0 for what is no number. */
static double ramp(double value, double low, double high) {
  return ff_clamp((value - low) / (high - low), 0, 1);
}

double ff_fuzzy_change(double accuracy, double pace) {
  /* Rows are poor, fair and good accuracy; columns are quick, usual and slow. */
  static const double RULES[3][3] = {{-1, -1, -1}, {0.25, 0, -0.6}, {1, 1, 0}};
  double fair = ramp(accuracy, 0.5, 0.75), good = ramp(accuracy, 0.75, 0.95);
  double usual = ramp(pace, 0.6, 1), slow = ramp(pace, 1, 2);
  double accuracies[] = {1 - fair, fair - good, good}, paces[] = {1 - usual, usual - slow, slow};
  double sum = 0, weight = 0;
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++) {
      double strength = fmin(accuracies[row], paces[column]);
      sum += strength * RULES[row][column];
      weight += strength;
    }
  return sum / weight;
}

static void appraise(const ff_drill *drill, const double *at, ff_verdict *verdict) {
  if (drill->kind == FF_DRILL_TRACE) {
    verdict->seconds = at[FF_TRACE_SECONDS];
    verdict->accuracy = at[FF_TRACE_COMPLETION] * (at[FF_TRACE_INSIDE] + at[FF_TRACE_ON_PATH]) / 2;
  } else if (drill->kind == FF_DRILL_TRANSFER) {
    verdict->seconds = at[FF_MOVED_SECONDS];
    verdict->accuracy =
        at[FF_MOVED_COMPLETION] * drill->transfer.pieces / (drill->transfer.pieces + at[FF_MOVED_DROPS]);
  } else if (drill->kind == FF_DRILL_SWEEP) {
    double calls = at[FF_SWEPT_MINES] + at[FF_SWEPT_FALSE_ALARMS];
    verdict->seconds = at[FF_SWEPT_SECONDS];
    verdict->accuracy =
        (at[FF_SWEPT_COVERAGE] + (calls > 0 ? at[FF_SWEPT_FINDS] / calls : at[FF_SWEPT_COVERAGE])) / 2;
  } else {
    verdict->seconds = at[FF_FELT_SECONDS];
    verdict->accuracy = ramp(-at[FF_FELT_DISTANCE] / drill->palpation.radius, -4, -0.5);
    if (!(at[FF_FELT_PEAK_FORCE] > 0)) verdict->fault = "The organ was never pressed.";
  }
  verdict->accuracy = round(ramp(verdict->accuracy, 0, 1) * 1e6) / 1e6;
  if (!(verdict->seconds > 0)) verdict->fault = "No time passed between its first sample and its last.";
}

ff_verdict ff_judge(const ff_drill *drill, const ff_score *score) {
  ff_verdict verdict = {0};
  appraise(drill, score->at, &verdict);
  verdict.passed = !verdict.fault;
  const ff_measure *measures = FF_MEASURES[drill->kind];
  for (int i = 0; measures[i].name; i++) {
    double mark = drill->pass.at[i];
    verdict.missed[i] =
        !isnan(mark) && !(measures[i].bound == FF_AT_LEAST ? score->at[i] >= mark : score->at[i] <= mark);
    verdict.passed &= !verdict.missed[i];
  }
  double change = ff_fuzzy_change(verdict.accuracy, verdict.seconds / drill->par);
  /* Nobody moves up on a failure, however quick. */
  change = round((verdict.passed ? change : fmin(change, 0)) * 1000) / 1000;
  int step = (change >= DECISIVE) - (change <= -DECISIVE);
  verdict.next = (ff_advice){change, step, (uint32_t)ff_clamp((double)drill->level + step, 1, FF_LEVELS)};
  return verdict;
}
