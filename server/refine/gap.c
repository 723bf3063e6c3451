#include "server/refine/gap.h"

static const double LOOK_AHEAD = 1;

/* On a ramp or stairs a level sweep ends at once, against what the avatar would have climbed. */
static ff_gap walk_on(const ff_surroundings *real, ff_vec3 feet, const ff_hit *underfoot, ff_vec3 onward,
                      double tolerance) {
  const double stride = FF_WALK_SPEED * FF_TICK_SECONDS;
  bool on_slope = underfoot->normal.y >= FF_WALKABLE_NORMAL;
  ff_avatar avatar = {
      .position = feet, .support = on_slope ? underfoot->point.y - feet.y : 0, .grounded = true};
  ff_gap walked = {0, feet};
  while (walked.gap <= ff_max(FF_AVATAR_RADIUS - stride, tolerance)) {
    ff_touches touches;
    avatar = ff_avatar_step(avatar, (ff_move){.x = onward.x, .z = onward.z}, real, 0, &touches);
    double gap = ff_dot(ff_sub(avatar.position, feet), onward);
    if (gap < walked.gap + 0.9 * stride) break;
    walked = (ff_gap){gap, avatar.position};
  }
  return walked;
}

/* The plain distance to the triangles would be 0 for anyone who stands on the object's own floor, however
 * invisible the wall ahead. So what decides is how far the avatar could have gone on. */
ff_gap ff_measure_gap(const ff_collider *truth, const ff_touch *touch, double tolerance) {
  ff_vec3 normal = touch->hit.normal;
  bool is_wall = !touch->incidental && ff_length(ff_level(normal)) > 0.7;
  ff_vec3 onward = ff_scale(is_wall ? ff_unit(ff_level(normal)) : normal, -1);
  ff_capsule avatar = ff_avatar_capsule(touch->feet);
  ff_surroundings real = {&truth, 1, false};
  ff_hit hit = ff_sweep(&real, avatar, onward, LOOK_AHEAD + tolerance);
  double gap = ff_max(0, hit.distance - FF_SKIN);
  if (gap <= tolerance && is_wall && hit.normal.y > 0.05) {
    ff_gap walked = walk_on(&real, touch->feet, &hit, onward, tolerance);
    if (walked.gap > tolerance) return walked;
  }
  if (gap <= tolerance) return (ff_gap){gap, touch->feet};

  double clearance = ff_clearance(truth, avatar, 1e6);
  return (ff_gap){clearance > tolerance ? clearance : gap,
                  ff_along(touch->feet, onward, ff_min(gap, FF_AVATAR_RADIUS))};
}

ff_witness ff_avatar_witness(const ff_placement *placement, ff_vec3 feet) {
  return (ff_witness){ff_capsule_core(placement, ff_avatar_capsule(feet)), FF_AVATAR_RADIUS - FF_SLOP,
                      placement->scale};
}
