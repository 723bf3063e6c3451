/* Boxes in four float lanes, for the loops that run once for every triangle of a model. */
#pragma once
#include <math.h>

#include "protocol/geometry/map.h"

typedef float ff_lanes __attribute__((vector_size(16)));
typedef int32_t ff_lane_ints __attribute__((vector_size(16)));

typedef struct {
  ff_lanes min, max;
} ff_lane_box;

static inline ff_lanes ff_lanes_pick(ff_lane_ints mask, ff_lanes yes, ff_lanes no) {
  return (ff_lanes)((mask & (ff_lane_ints)yes) | (~mask & (ff_lane_ints)no));
}

#ifdef __SSE__
static inline ff_lanes ff_lanes_min(ff_lanes a, ff_lanes b) { return __builtin_ia32_minps(a, b); }
static inline ff_lanes ff_lanes_max(ff_lanes a, ff_lanes b) { return __builtin_ia32_maxps(a, b); }
#else
static inline ff_lanes ff_lanes_min(ff_lanes a, ff_lanes b) { return ff_lanes_pick(a < b, a, b); }
static inline ff_lanes ff_lanes_max(ff_lanes a, ff_lanes b) { return ff_lanes_pick(a > b, a, b); }
#endif

static inline ff_lanes ff_lanes_of(const float *three) { return (ff_lanes){three[0], three[1], three[2], 0}; }
static inline ff_vec3 ff_lanes_vec3(ff_lanes a) { return ff_v3(a[0], a[1], a[2]); }

static inline ff_lane_box ff_lane_box_empty(void) {
  return (ff_lane_box){{INFINITY, INFINITY, INFINITY, 0}, {-INFINITY, -INFINITY, -INFINITY, 0}};
}

static inline ff_lane_box ff_lane_box_join(ff_lane_box a, ff_lane_box b) {
  return (ff_lane_box){ff_lanes_min(a.min, b.min), ff_lanes_max(a.max, b.max)};
}

static inline ff_lane_box ff_lane_box_of(const ff_triangle *triangle) {
  ff_lanes a = ff_lanes_of(triangle->corner[0]), b = ff_lanes_of(triangle->corner[1]),
           c = ff_lanes_of(triangle->corner[2]);
  return (ff_lane_box){ff_lanes_min(a, ff_lanes_min(b, c)), ff_lanes_max(a, ff_lanes_max(b, c))};
}

static inline ff_lanes ff_lane_box_centre(ff_lane_box box) { return (box.min + box.max) * 0.5F; }
static inline ff_box ff_lane_box_wide(ff_lane_box box) {
  return (ff_box){ff_lanes_vec3(box.min), ff_lanes_vec3(box.max)};
}

/* Equal slices along each axis of a box. */
typedef struct {
  ff_lanes origin, per_length;
  float last;
} ff_voxel_grid;

static inline ff_voxel_grid ff_voxel_grid_over(ff_lane_box box, int slices) {
  ff_lanes size = box.max - box.min;
  return (ff_voxel_grid){box.min, (float)slices / ff_lanes_max(size, (ff_lanes){0} + 1e-20F),
                         (float)(slices - 1)};
}

static inline ff_lane_ints ff_voxel_of(const ff_voxel_grid *grid, ff_lanes point) {
  ff_lanes at = ff_lanes_max((point - grid->origin) * grid->per_length, (ff_lanes){0});
  return __builtin_convertvector(ff_lanes_min(at, (ff_lanes){0} + grid->last), ff_lane_ints);
}
