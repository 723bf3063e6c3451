#include "server/refine/gap.h"

static const double LOOK_AHEAD = 1;

/* The plain distance to the triangles would be 0 for anyone who stands on the object's own floor, however
 * invisible the wall ahead. So what decides is how far the avatar could have gone on. */
ff_gap ff_measure_gap(const ff_collider *truth, const ff_touch *touch, double tolerance) {
  ff_vec3 normal = touch->hit.normal;
  bool is_wall = !touch->incidental && ff_length(ff_level(normal)) > 0.7;
  ff_vec3 onward = ff_scale(is_wall ? ff_unit(ff_level(normal)) : normal, -1);
  ff_capsule avatar = ff_avatar_capsule(touch->feet);
  double way =
      ff_sweep(&(ff_surroundings){&truth, 1, false}, avatar, onward, LOOK_AHEAD + tolerance).distance;
  double gap = ff_max(0, way - FF_SKIN);
  if (gap <= tolerance) return (ff_gap){gap, touch->feet};

  double clearance = ff_clearance(truth, avatar, 1e6);
  return (ff_gap){clearance > tolerance ? clearance : gap,
                  ff_along(touch->feet, onward, ff_min(gap, FF_AVATAR_RADIUS))};
}

ff_witness ff_avatar_witness(const ff_placement *placement, ff_vec3 feet) {
  return (ff_witness){ff_capsule_core(placement, ff_avatar_capsule(feet)), FF_AVATAR_RADIUS - FF_SLOP,
                      placement->scale};
}
