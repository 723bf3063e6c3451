/* Small convex solids, kept as corners. Each corner knows the three planes that meet in it, so two
 * corners that share two planes end an edge. Flat solids keep their coincident corners. */
#pragma once
#include "protocol/geometry/vec.h"

enum { FF_POLYTOPE_MAX_CORNERS = 32, FF_POLYTOPE_MAX_PLANES = 64 };

/* Its inside is where normal . p <= offset. */
typedef struct {
  ff_vec3 normal;
  double offset;
} ff_plane;

typedef struct {
  ff_vec3 corners[FF_POLYTOPE_MAX_CORNERS];
  uint64_t planes[FF_POLYTOPE_MAX_CORNERS]; /* one bit a plane */
  int count, plane_count;
} ff_polytope;

static inline ff_plane ff_plane_flipped(ff_plane plane) {
  return (ff_plane){ff_scale(plane.normal, -1), -plane.offset};
}

static inline bool ff_polytope_has_edge(const ff_polytope *polytope, int a, int b) {
  uint64_t shared = polytope->planes[a] & polytope->planes[b];
  return (shared & (shared - 1)) != 0;
}

/* Plane 2 * axis is the lower face on that axis, and the next the upper. */
void ff_polytope_box(ff_polytope *polytope, ff_box box);
void ff_polytope_triangle(ff_polytope *polytope, const ff_vec3 corners[3]);
/* Keeps the inside of `plane`, which takes the next bit. With no room for the cut it keeps everything,
 * which errs on the solid side. */
void ff_polytope_clip(ff_polytope *polytope, ff_plane plane);
/* How far it reaches outside `plane`; negative if it is wholly inside. */
double ff_polytope_reach(const ff_polytope *polytope, ff_plane plane);
/* The corners of the face, edge or corner where these planes meet, in order around it. Returns how many. */
int ff_polytope_feature(const ff_polytope *polytope, uint64_t planes, ff_vec3 *corners);
