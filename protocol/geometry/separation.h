/* Distances from a segment, the core of a capsule, to convex shapes. */
#pragma once
#include "protocol/geometry/vec.h"

/* From centre - half to centre + half. */
typedef struct {
  ff_vec3 centre, half;
} ff_segment;

typedef struct {
  double distance; /* 0 if they meet, and then `normal` is zero */
  ff_vec3 normal;  /* from the shape towards the segment */
  ff_vec3 point;   /* on the shape */
} ff_separation;

static inline ff_separation ff_separation_between(ff_vec3 on_shape, ff_vec3 on_segment) {
  ff_vec3 between = ff_sub(on_segment, on_shape);
  double distance = ff_length(between);
  if (distance < 1e-10) return (ff_separation){.point = on_shape};
  return (ff_separation){distance, ff_scale(between, 1 / distance), on_shape};
}

/* Only for a segment that runs along an axis. */
static inline ff_separation ff_separate_aligned_box(ff_box box, ff_segment segment) {
  ff_vec3 point = ff_box_clamp(box, segment.centre);
  return ff_separation_between(point,
                               ff_box_clamp(ff_box_around(segment.centre, ff_abs3(segment.half)), point));
}

/* The point of the segment that is lowest along `normal`; its centre if it lies level. */
static inline ff_vec3 ff_segment_lowest(ff_segment segment, ff_vec3 normal) {
  double tilt = ff_dot(segment.half, normal);
  if (ff_abs(tilt) < 1e-12) return segment.centre;
  return ff_along(segment.centre, segment.half, tilt > 0 ? -1 : 1);
}

ff_separation ff_separate_segment(ff_vec3 from, ff_vec3 to, ff_segment segment);
ff_separation ff_separate_triangle(const ff_vec3 corners[3], ff_segment segment);

/* Any convex shape, known by its farthest point in each direction. */
typedef ff_vec3 ff_support(const void *shape, ff_vec3 direction);
ff_separation ff_separate_convex(ff_support *support, const void *shape, ff_segment segment);
