/* Tells a ghost from a real contact. */
#pragma once
#include "protocol/movement/avatar.h"
#include "server/refine/learner.h"

typedef struct {
  double gap;        /* a ghost's is above the tolerance */
  ff_vec3 free_feet; /* a ghost's: where the avatar could stand if the piece were not there */
} ff_gap;

/* `truth` is the touched object with its real triangles. */
ff_gap ff_measure_gap(const ff_collider *truth, const ff_touch *touch, double tolerance);

/* An avatar at `feet`, as proof that an object at `placement` is empty there. */
ff_witness ff_avatar_witness(const ff_placement *placement, ff_vec3 feet);
