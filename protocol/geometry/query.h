/* Sweeps and distances of upright capsules among colliders. */
#pragma once
#include "protocol/geometry/collider.h"
#include "protocol/geometry/piece.h"

/* Overlaps shallower than this are mere touching, so a capsule placed on a floor can move along it. */
#define FF_SLOP 2e-5

typedef struct {
  const ff_collider *const *colliders;
  uint32_t count;
  bool ground; /* solid below y = 0 */
} ff_surroundings;

typedef struct {
  bool hit;
  bool started_inside; /* then `distance` is 0, and `normal` is zero if no way out is known */
  bool approximate;    /* the piece is a box, not real triangles */
  double distance;
  double depth; /* how far inside it started */
  ff_vec3 normal, point;
  const ff_collider *collider; /* NULL for the ground */
} ff_hit;

/* Moves the capsule along the unit vector `direction` until it touches something or has gone `length`. */
ff_hit ff_sweep(const ff_surroundings *near, ff_capsule capsule, ff_vec3 direction, double length);
/* The same, towards a point. */
ff_hit ff_sweep_to(const ff_surroundings *near, ff_capsule capsule, ff_vec3 to);

static inline ff_hit ff_overlap(const ff_surroundings *near, ff_capsule capsule) {
  return ff_sweep(near, capsule, ff_v3(0, 0, 0), 0);
}

/* From the capsule's surface to the collider, or `limit` if that is less. Negative if they overlap. */
double ff_clearance(const ff_collider *collider, ff_capsule capsule, double limit);

/* `cuts` holds, by their bits in a fragment's polytope, the planes that openings have added to it. */
typedef void ff_piece_visitor(void *context, ff_piece *piece, const ff_plane *cuts);
/* Visits the convex pieces that reach into `region`, less the openings. All is in the rigid frame. */
void ff_visit_pieces(const ff_collider *collider, ff_box region, ff_piece_visitor *visit, void *context);
