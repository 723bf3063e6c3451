/* Refines one asset's learned map. Not thread safe: it belongs to one worker at a time, and its changes
 * reach everyone else as patches.
 *
 * Two things always hold: the map contains every triangle, and it only ever shrinks. Each split leaves
 * fewer triangles in a box, and a box with few becomes those triangles, so refining always ends. */
#pragma once
#include "protocol/geometry/collider.h"
#include "server/refine/versioned_map.h"

typedef struct ff_learner ff_learner;

/* How tight the map must be, in the asset's own units. */
typedef struct {
  double tolerance;
  double radius; /* of the smallest ball that must not meet a ghost */
} ff_fineness;

/* For an object at this scale. What suits the finest of several objects suits them all. */
ff_fineness ff_fineness_for(double tolerance, ff_vec3 scale);
static inline bool ff_fineness_covers(ff_fineness held, ff_fineness wanted) {
  return held.tolerance > 0 && held.tolerance <= wanted.tolerance && held.radius <= wanted.radius;
}

/* A capsule known to be free of real triangles, in the rigid frame of an object with this scale. */
typedef struct {
  ff_segment core;
  double radius;
  ff_vec3 scale;
} ff_witness;

typedef struct {
  ff_box region;             /* boxes that reach into it are made tight */
  const ff_witness *witness; /* optional: no box is left overlapping it, tight or not */
  bool rooms;                /* open up closed boxes that have room inside */
  bool sharpen;              /* the boxes in the witness's way are replaced by ones that are all but exact */
  double deadline;           /* by `ff_thread_seconds`; 0 for none */
} ff_mend;

double ff_thread_seconds(void);

/* Starts from one box. `exact` must outlive the learner. */
ff_learner *ff_learner_new(const ff_map *exact);
/* Starts from a stored map; NULL if that does not contain every triangle. */
ff_learner *ff_learner_restore(const ff_map *exact, const ff_versioned_map *stored);
void ff_learner_free(ff_learner *learner);

const ff_map *ff_learner_map(const ff_learner *learner);
ff_piece_count ff_learner_pieces(const ff_learner *learner);
/* Must come before the first mend. A finer one has every box tested anew. */
void ff_learner_set_fineness(ff_learner *learner, ff_fineness fineness);
/* False if the deadline came first; what was done by then is kept. */
bool ff_learner_mend(ff_learner *learner, const ff_mend *mend);
/* Appends a patch with what changed since the last one, as a new version. False if nothing did. */
bool ff_learner_publish(ff_learner *learner, ff_buffer *patch);
