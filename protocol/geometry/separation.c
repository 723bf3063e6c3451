#include "protocol/geometry/separation.h"

typedef struct {
  ff_vec3 on_edge, on_segment;
} nearest_pair;

static inline nearest_pair nearest_to_edge(ff_vec3 from, ff_vec3 to, ff_segment segment) {
  ff_vec3 edge = ff_sub(to, from), offset = ff_sub(segment.centre, from);
  double ee = ff_dot(edge, edge), hh = ff_dot(segment.half, segment.half), eh = ff_dot(edge, segment.half);
  double eo = ff_dot(edge, offset), ho = ff_dot(segment.half, offset);

  /* Minimise over the segment as if the edge were endless, then clamp each in turn. */
  double skew = ee * hh - eh * eh;
  double on_segment = skew > 1e-14 * ee * hh ? ff_clamp((eh * eo - ee * ho) / skew, -1, 1) : 0;
  double on_edge = ee > 0 ? ff_clamp((eo + eh * on_segment) / ee, 0, 1) : 0;
  if (hh > 0) on_segment = ff_clamp((eh * on_edge - ho) / hh, -1, 1);
  return (nearest_pair){ff_along(from, edge, on_edge), ff_along(segment.centre, segment.half, on_segment)};
}

ff_separation ff_separate_segment(ff_vec3 from, ff_vec3 to, ff_segment segment) {
  nearest_pair pair = nearest_to_edge(from, to, segment);
  return ff_separation_between(pair.on_edge, pair.on_segment);
}

static bool is_over_face(const ff_vec3 corners[3], ff_vec3 normal, ff_vec3 point) {
  for (int i = 0, previous = 2; i < 3; previous = i++) {
    ff_vec3 side = ff_cross(ff_sub(corners[i], corners[previous]), ff_sub(point, corners[previous]));
    if (ff_dot(side, normal) < 0) return false;
  }
  return true;
}

ff_separation ff_separate_triangle(const ff_vec3 corners[3], ff_segment segment) {
  ff_vec3 first = ff_sub(corners[1], corners[0]), second = ff_sub(corners[2], corners[0]);
  ff_vec3 cross = ff_cross(first, second);
  double squared = ff_dot(cross, cross);

  /* A sliver's normal is noise, and its edges say all there is to say. */
  if (squared > 1e-18 * ff_dot(first, first) * ff_dot(second, second)) {
    ff_vec3 normal = ff_scale(cross, 1 / ff_sqrt(squared));
    double height = ff_dot(ff_sub(segment.centre, corners[0]), normal), tilt = ff_dot(segment.half, normal);
    if (ff_abs(height) > ff_abs(tilt)) {
      ff_vec3 outward = ff_scale(normal, height > 0 ? 1 : -1), lowest = ff_segment_lowest(segment, outward);
      double distance = ff_abs(height) - ff_abs(tilt);
      if (is_over_face(corners, normal, lowest))
        return (ff_separation){distance, outward, ff_along(lowest, outward, -distance)};
    } else {
      ff_vec3 crossing = ff_along(segment.centre, segment.half, tilt != 0 ? -height / tilt : 0);
      if (is_over_face(corners, normal, crossing)) return (ff_separation){.point = crossing};
    }
  }

  nearest_pair best = {corners[0], segment.centre};
  double least = FF_FAR;
  for (int i = 0, previous = 2; i < 3; previous = i++) {
    nearest_pair pair = nearest_to_edge(corners[previous], corners[i], segment);
    ff_vec3 between = ff_sub(pair.on_segment, pair.on_edge);
    if (ff_dot(between, between) >= least) continue;
    least = ff_dot(between, between);
    best = pair;
  }
  return ff_separation_between(best.on_edge, best.on_segment);
}
