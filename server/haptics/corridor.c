#include "server/haptics/corridor.h"

/* The tracing study helped with 0.5 to 1 N. */
static const double LEAST_GUIDANCE = 0.5, MOST_GUIDANCE = 1, STIFFEST_GUIDANCE = 200;

ff_corridor ff_corridor_at(const ff_vec3 *path, size_t count, double width, ff_vec3 hand) {
  ff_corridor best = {.distance = FF_FAR, .half_width = width / 2};
  for (size_t i = 1; i < count; i++) {
    ff_vec3 leg = ff_sub(path[i], path[i - 1]);
    double squared = ff_dot(leg, leg);
    double share = squared > 0 ? ff_dot(ff_sub(hand, path[i - 1]), leg) / squared : 0;
    ff_vec3 nearest = ff_along(path[i - 1], leg, ff_clamp(share, 0, 1));
    double distance = ff_distance(hand, nearest);
    if (distance >= best.distance) continue;
    best.nearest = nearest;
    best.distance = distance;
    /* Beyond a bend or an end, the nearest part of the path is a point. */
    best.along = share >= 0 && share <= 1 ? leg : ff_splat(0);
  }
  best.along = ff_unit(best.along);
  if (best.distance > 1e-9) best.outward = ff_unit(ff_sub(hand, best.nearest));
  return best;
}

ff_vec3 ff_corridor_hold(const ff_corridor *corridor) {
  return ff_along(corridor->nearest, corridor->outward, ff_min(corridor->distance, corridor->half_width));
}

void ff_corridor_add_walls(const ff_corridor *corridor, double stiffness, ff_feel *feel) {
  int walls = ff_length(corridor->outward) == 0 ? 0 : ff_length(corridor->along) == 0 ? 1 : 2;
  for (int wall = 0; wall < walls && feel->plane_count < FF_MAX_PLANES; wall++) {
    ff_vec3 normal = ff_scale(corridor->outward, wall ? 1 : -1);
    feel->planes[feel->plane_count++] =
        (ff_touch_plane){normal, ff_dot(normal, corridor->nearest) - corridor->half_width, stiffness};
  }
}

ff_pull ff_corridor_guidance(const ff_corridor *corridor, double strength) {
  double most = LEAST_GUIDANCE + (MOST_GUIDANCE - LEAST_GUIDANCE) * strength;
  /* At full strength, it reaches its most halfway to the wall. */
  double stiffness = strength * ff_min(2 * most / corridor->half_width, STIFFEST_GUIDANCE);
  return (ff_pull){corridor->nearest, corridor->along, stiffness, most};
}
