/* Steadies a hand by adaptive gain: the faster it means to move, the more of its movement passes. */
#pragma once
#include "protocol/geometry/vec.h"

/* Two first-order stages, which never overshoot. */
typedef struct {
  ff_vec3 between, value;
} ff_low_pass;

typedef struct {
  ff_vec3 hand;
  ff_low_pass position, drift;
  double shake; /* the hand's mean speed */
} ff_tremor;

static inline ff_tremor ff_tremor_at(ff_vec3 hand) {
  return (ff_tremor){.hand = hand, .position = {hand, hand}};
}
/* Where the hand is taken to be, `seconds` (more than 0) later. `strength` runs from 0, off, to 1. */
ff_vec3 ff_tremor_next(ff_tremor *filter, ff_vec3 hand, double seconds, double strength);
