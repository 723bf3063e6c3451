#include "server/bodies/collide.h"

/* Points whose depths differ by less than this count as level. */
static const double LEVEL = 1e-3;

static void swap_points(ff_point *a, ff_point *b) {
  ff_point kept = *a;
  *a = *b;
  *b = kept;
}

/* How much the point would add to the polygon of the `chosen` first points. */
static double spread_with(const ff_point *points, int chosen, ff_vec3 point, ff_vec3 normal) {
  ff_vec3 a = ff_sub(points[0].on_a, point);
  if (chosen == 1) return ff_square(a);
  ff_vec3 b = ff_sub(points[1].on_a, point);
  double area = ff_abs(ff_dot(ff_cross(a, b), normal));
  if (chosen == 2) return area;
  ff_vec3 c = ff_sub(points[2].on_a, point);
  return area + ff_abs(ff_dot(ff_cross(b, c), normal)) + ff_abs(ff_dot(ff_cross(c, a), normal));
}

int ff_reduce_points(ff_point *points, int count, ff_vec3 normal) {
  if (count <= FF_PATCH_POINTS) return count;
  /* Among points about as deep, an outermost starts, so that a resting patch keeps its choice. */
  ff_vec3 aside = ff_scale(ff_v3(0.81, 0.47, 0.35), LEVEL);
  int best = 0;
  for (int i = 1; i < count; i++)
    if (points[i].separation - points[best].separation <
        ff_dot(aside, ff_sub(points[i].on_a, points[best].on_a)))
      best = i;
  swap_points(points, points + best);
  for (int chosen = 1; chosen < FF_PATCH_POINTS; chosen++) {
    double most = -1;
    for (int i = chosen; i < count; i++) {
      /* Points that bear weight count for more than those still in the air. */
      double lift = ff_max(points[i].separation - points[0].separation - LEVEL, 0);
      double spread = spread_with(points, chosen, points[i].on_a, normal) / (1 + 300 * lift);
      if (spread > most) best = i;
      most = ff_max(most, spread);
    }
    swap_points(points + chosen, points + best);
  }
  return FF_PATCH_POINTS;
}
