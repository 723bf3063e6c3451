#include "protocol/geometry/polytope.h"

void ff_polytope_box(ff_polytope *polytope, ff_box box) {
  for (int i = 0; i < 8; i++) {
    polytope->corners[i] = ff_box_corner(box, i);
    polytope->planes[i] = (i & 1 ? 2U : 1U) | (i & 2 ? 8U : 4U) | (i & 4 ? 32U : 16U);
  }
  polytope->count = 8;
  polytope->plane_count = 6;
}

void ff_polytope_triangle(ff_polytope *polytope, const ff_vec3 corners[3]) {
  /* Bit 3 is the triangle's plane, and bit i the side facing corner i. */
  for (int i = 0; i < 3; i++) {
    polytope->corners[i] = corners[i];
    polytope->planes[i] = 15U ^ (1U << i);
  }
  polytope->count = 3;
  polytope->plane_count = 4;
}

void ff_polytope_clip(ff_polytope *polytope, ff_plane plane) {
  if (polytope->plane_count == FF_POLYTOPE_MAX_PLANES) return;
  uint64_t bit = (uint64_t)1 << polytope->plane_count++;
  double height[FF_POLYTOPE_MAX_CORNERS];
  for (int i = 0; i < polytope->count; i++)
    height[i] = ff_dot(plane.normal, polytope->corners[i]) - plane.offset;

  ff_vec3 corners[FF_POLYTOPE_MAX_CORNERS];
  uint64_t planes[FF_POLYTOPE_MAX_CORNERS];
  int count = 0;
  for (int in = 0; in < polytope->count; in++) {
    if (height[in] > 0) continue;
    for (int out = 0; out < polytope->count; out++) {
      if (out != in && (height[out] <= 0 || !ff_polytope_has_edge(polytope, in, out))) continue;
      if (count == FF_POLYTOPE_MAX_CORNERS) return;
      double share = out == in ? 0 : height[in] / (height[in] - height[out]);
      corners[count] = ff_lerp(polytope->corners[in], polytope->corners[out], share);
      planes[count++] = (polytope->planes[in] & polytope->planes[out]) | (out == in ? 0 : bit);
    }
  }
  for (int i = 0; i < count; i++) {
    polytope->corners[i] = corners[i];
    polytope->planes[i] = planes[i];
  }
  polytope->count = count;
}

double ff_polytope_reach(const ff_polytope *polytope, ff_plane plane) {
  double reach = -FF_FAR;
  for (int i = 0; i < polytope->count; i++)
    reach = ff_max(reach, ff_dot(plane.normal, polytope->corners[i]) - plane.offset);
  return reach;
}

int ff_polytope_feature(const ff_polytope *polytope, uint64_t planes, ff_vec3 *corners) {
  int count = 0;
  uint32_t seen = 0;
  for (int at = -1, next = 0; next < polytope->count; next++) {
    bool follows = at < 0 || ff_polytope_has_edge(polytope, at, next);
    if (seen >> next & 1 || (polytope->planes[next] & planes) != planes || !follows) continue;
    corners[count++] = polytope->corners[next];
    seen |= 1U << next;
    at = next;
    next = -1;
  }
  return count;
}
