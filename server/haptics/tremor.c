#include "server/haptics/tremor.h"

#include <math.h>

/* The cut-off of a resting hand in hertz, at the weakest and the strongest setting. Tremor is 4 to 12. */
static const double RESTING_CUTOFF[] = {8, 0.7};
/* How it rises with deliberate speed, in hertz for each metre a second. */
static const double RELEASE[] = {80, 15};
static const double DRIFT_SECONDS = 0.08, SHAKE_SECONDS = 1, STEP_SECONDS = 0.004, LONGEST_GAP_SECONDS = 1;
/* At most this share of a tremor's mean speed is left over in the drift. */
static const double SHAKE_IN_DRIFT = 0.4;

static double setting(const double range[2], double strength) {
  return range[0] * pow(range[1] / range[0], strength);
}

static void follow(ff_low_pass *filter, ff_vec3 input, double time_constants) {
  double share = -expm1(-time_constants);
  filter->between = ff_lerp(filter->between, input, share);
  filter->value = ff_lerp(filter->value, filter->between, share);
}

/* A tremor is fast too, but it goes to and fro. So intent is read from the averaged velocity, less what this
 * hand's own shaking would leave in that average. */
ff_vec3 ff_tremor_next(ff_tremor *filter, ff_vec3 hand, double seconds, double strength) {
  if (strength <= 0 || seconds > LONGEST_GAP_SECONDS) {
    *filter = ff_tremor_at(hand);
    return hand;
  }
  double resting = setting(RESTING_CUTOFF, strength), release = setting(RELEASE, strength);
  ff_vec3 velocity = ff_scale(ff_sub(hand, filter->hand), 1 / seconds);
  int steps = (int)ceil(seconds / STEP_SECONDS);
  double step = seconds / steps;
  for (int i = 0; i < steps; i++) {
    filter->hand = ff_along(filter->hand, velocity, step);
    follow(&filter->drift, velocity, step / DRIFT_SECONDS);
    filter->shake += (ff_length(velocity) - filter->shake) * step / SHAKE_SECONDS;
    double meant = ff_max(ff_length(filter->drift.value) - SHAKE_IN_DRIFT * filter->shake, 0);
    follow(&filter->position, filter->hand, 2 * FF_PI * (resting + release * meant) * step);
  }
  return filter->position.value;
}
