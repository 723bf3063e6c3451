/* A body that nobody watches, in a flight that is clear of every solid, is left alone until the flight ends.
 * Its pose is worked out when asked for. Only the wobble of its spin is given up. */
#include "server/bodies/engine.h"

static const uint32_t LONGEST_TICKS[FF_ATTENTION_LEVELS] = {96, 32, 0}, SHORTEST_TICKS = 3, RETRY_TICKS = 3;
/* A longer flight's bounds would pair it with too many others. */
static const double LONGEST_METRES = 6;

static double seconds_aloft(const ff_bodies *bodies, uint32_t index) {
  if (!ff_is(bodies, index, FF_COASTING)) return 0;
  return (bodies->tick - bodies->all.items[index].launched_at) * bodies->step.seconds;
}

static ff_vec3 centre_after(const ff_body *body, ff_vec3 gravity, double seconds) {
  return ff_along(body->pose.origin, ff_along(body->velocity, gravity, seconds / 2), seconds);
}

void ff_present_path(const ff_bodies *bodies, uint32_t index, ff_vec3 *centre, ff_vec3 *velocity) {
  const ff_body *body = &bodies->all.items[index];
  double seconds = seconds_aloft(bodies, index);
  *centre = centre_after(body, bodies->step.gravity, seconds);
  *velocity = ff_along(body->velocity, bodies->step.gravity, seconds);
}

ff_quat ff_present_rotation(const ff_bodies *bodies, uint32_t index) {
  const ff_body *body = &bodies->all.items[index];
  double seconds = seconds_aloft(bodies, index);
  return seconds > 0 ? ff_quat_turned(body->rotation, ff_scale(body->spin, seconds)) : body->rotation;
}

void ff_land(ff_bodies *bodies, uint32_t index) {
  ff_body *body = &bodies->all.items[index];
  ff_vec3 centre, velocity;
  ff_present_path(bodies, index, &centre, &velocity);
  ff_set_rotation(body, ff_present_rotation(bodies, index));
  body->odometer += ff_distance(centre, body->pose.origin) + 2 * body->shape.lever;
  body->pose.origin = centre;
  body->velocity = velocity;
  body->still_seconds = 0;
  ff_set_mode(bodies, index, FF_ACTIVE);
}

static double seconds_to_ground(const ff_body *body, double gravity) {
  double height = body->pose.origin.y - body->shape.radius, rise = body->velocity.y;
  if (height < -FF_CONTACT_MARGIN) return 0;
  height = ff_max(height, 0);
  double square = rise * rise - 2 * gravity * height;
  if (square < 0 || (rise >= 0 && gravity >= 0)) return FF_FAR;
  return rise < 0 ? 2 * height / (ff_sqrt(square) - rise) : (rise + ff_sqrt(square)) / -gravity;
}

static ff_box flight_box(const ff_body *body, ff_vec3 gravity, double from, double to) {
  ff_box box = ff_box_between(centre_after(body, gravity, from), centre_after(body, gravity, to));
  for (int axis = 0; axis < 3; axis++) {
    if (gravity.at[axis] == 0) continue;
    double turning = ff_clamp(-body->velocity.at[axis] / gravity.at[axis], from, to);
    box = ff_box_with(box, centre_after(body, gravity, turning));
  }
  return ff_box_grown(box, ff_splat(body->shape.radius));
}

static bool stop(void *context, uint32_t node) {
  (void)context, (void)node;
  return false;
}

static bool misses_solids(const ff_bodies *bodies, ff_box box) {
  for (size_t i = 0; i < bodies->solids.count; i++) {
    const ff_collider *collider = bodies->solids.items[i].collider;
    if (ff_box_overlaps(collider->bounds, box) &&
        !ff_map_visit(collider->map, ff_box_to_local(&collider->placement, box), stop, NULL))
      return false;
  }
  return true;
}

bool ff_coast_is_clear(ff_bodies *bodies, uint32_t index) {
  const ff_body *body = &bodies->all.items[index];
  double end = (bodies->proxies.items[index].lands_at - body->launched_at) * bodies->step.seconds;
  ff_box rest = flight_box(body, bodies->step.gravity, seconds_aloft(bodies, index), end);
  ff_gather_solids(bodies, rest);
  return misses_solids(bodies, rest);
}

static bool has_left_solids(const ff_bodies *bodies, const ff_body *body) {
  for (uint32_t at = body->solids.manifolds; at; at = bodies->manifolds.items[at].next)
    if (ff_dot(ff_unpack(bodies->manifolds.items[at].normal), body->velocity) < 0.3) return false;
  return true;
}

static uint32_t clear_ticks(ff_bodies *bodies, const ff_body *body) {
  const ff_bodies_step_def *step = &bodies->step;
  double seconds =
      ff_min(LONGEST_TICKS[body->attention] * step->seconds, LONGEST_METRES / ff_length(body->velocity));
  if (step->ground) seconds = ff_min(seconds, seconds_to_ground(body, step->gravity.y));
  uint32_t ticks = (uint32_t)(seconds / step->seconds);
  if (ticks < SHORTEST_TICKS) return 0;
  ff_gather_solids(bodies, flight_box(body, step->gravity, 0, ticks * step->seconds));
  while (bodies->solids.count && ticks >= SHORTEST_TICKS &&
         !misses_solids(bodies, flight_box(body, step->gravity, 0, ticks * step->seconds)))
    ticks /= 2;
  return ticks < SHORTEST_TICKS ? 0 : ticks;
}

bool ff_try_coast(ff_bodies *bodies, uint32_t index) {
  ff_body *body = &bodies->all.items[index];
  if (body->attention == FF_WATCHED || body->jostled || body->gripped || body->joint_ends ||
      !ff_has_come(bodies, body->may_coast_at) || !has_left_solids(bodies, body))
    return false;
  const ff_bodies_step_def *step = &bodies->step;
  /* One adrift at a crawl is better put to sleep. */
  if (body->still_seconds > 0) return false;
  uint32_t ticks = clear_ticks(bodies, body);
  body->may_coast_at = bodies->tick + RETRY_TICKS;
  if (!ticks) return false;
  ff_free_manifolds(bodies, body->solids.manifolds);
  body->solids.manifolds = 0;
  body->solids.good_until = 0;
  body->launched_at = bodies->tick;
  bodies->proxies.items[index].lands_at = bodies->tick + ticks;
  ff_set_mode(bodies, index, FF_COASTING | FF_LAUNCHED);
  /* With room for the step in which it lands. */
  ff_box flight = flight_box(body, step->gravity, 0, (ticks + 1) * step->seconds);
  ff_set_bounds(bodies, index, ff_box_grown(flight, ff_splat(2 * FF_CONTACT_MARGIN)));
  return true;
}

uint32_t ff_ticks_apart(const ff_bodies *bodies, uint32_t a, uint32_t b) {
  /* Both fall alike, so one moves in a straight line as seen from the other. */
  ff_vec3 centres[2], velocities[2];
  ff_present_path(bodies, a, &centres[0], &velocities[0]);
  ff_present_path(bodies, b, &centres[1], &velocities[1]);
  ff_vec3 apart = ff_sub(centres[0], centres[1]), drift = ff_sub(velocities[0], velocities[1]);
  double reach = bodies->all.items[a].shape.radius + bodies->all.items[b].shape.radius + FF_CONTACT_MARGIN;
  double outside = ff_square(apart) - reach * reach, closing = -ff_dot(apart, drift);
  double square = closing * closing - ff_square(drift) * outside;
  if (outside <= 0) return 0;
  if (closing <= 0 || square < 0) return LONGEST_TICKS[FF_UNSEEN];
  return (uint32_t)ff_min(outside / (closing + ff_sqrt(square)) / bodies->step.seconds,
                          LONGEST_TICKS[FF_UNSEEN]);
}
