#include "server/device/local_force.h"

static const double LET_IN_NEWTONS_A_SECOND = 20, REGAINED_IN_SECONDS = 0.2;

/* A plane may come when the hand is already behind it. Its whole force at once would be a kick, with energy
 * that the hand never put in; so what a change of planes adds is let in slowly. */
void ff_local_force_hear(ff_local_force *local, const ff_feel *feel, double now) {
  double before = ff_length(ff_planes_force(&local->feel, local->motion.position));
  double after = ff_length(ff_planes_force(feel, local->motion.position));
  local->held_back = ff_max(local->held_back + after - before, 0);
  local->feel = *feel;
  local->heard_at = now;
  local->has_feel = true;
}

ff_vec3 ff_local_force_at(ff_local_force *local, ff_vec3 position, double max_force, double now) {
  double seconds = local->has_moved ? now - local->moved_at : 0;
  if (!local->has_moved) local->motion = ff_hand_at(position);
  local->has_moved = true;
  local->moved_at = now;

  ff_vec3 force = ff_planes_force(&local->feel, position);
  double size = ff_length(force);
  local->held_back = ff_clamp(local->held_back - LET_IN_NEWTONS_A_SECOND * seconds, 0, size);
  force = ff_at_most(force, size - local->held_back);
  force = ff_add(force, ff_aids_force(&local->feel, &local->motion, position, seconds));

  double left = local->has_feel ? ff_fade(now - local->heard_at) : 0;
  local->strength = ff_min(left, local->strength + seconds / REGAINED_IN_SECONDS);
  return ff_scale(ff_at_most(force, max_force), local->strength);
}
