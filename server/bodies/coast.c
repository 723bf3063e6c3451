/* A body that nobody watches, in a flight that is clear of every solid, is left alone until the flight ends.
 * Its pose is worked out when asked for. The wobble of its spin is given up, and lively balls that are behind
 * everyone also stop meeting each other. */
#include "server/bodies/engine.h"

static const uint32_t LONGEST_TICKS[FF_ATTENTION_LEVELS] = {120, 120, 60, 0}, SHORTEST_TICKS = 3,
                      RETRY_TICKS = 3;
/* A longer flight's bounds would pair it with too many others. */
static const double LONGEST_METRES = 12;
static const double LEAVING_SPEED = 0.3;
/* A flight ends this far short, since the solver may count so small a gap as a touch. */
static const double ARRIVAL = 0.0025;
/* Balls that bounce less than this soon pile up, and must meet to do so. */
static const float LIVELY = 0.5F;
/* Near more of a map than this, a shorter flight is tried. */
enum { MOST_LEAVES = 64 };

static double seconds_aloft(const ff_bodies *bodies, uint32_t index) {
  if (!ff_is(bodies, index, FF_COASTING)) return 0;
  return (bodies->tick - bodies->all.items[index].launched_at) * bodies->step.seconds;
}

void ff_rigid_present_path(const ff_bodies *bodies, uint32_t index, ff_vec3 *centre, ff_vec3 *velocity) {
  const ff_body *body = &bodies->all.items[index];
  double seconds = seconds_aloft(bodies, index);
  *centre = ff_along(body->pose.origin, ff_along(body->velocity, bodies->step.gravity, seconds / 2), seconds);
  *velocity = ff_along(body->velocity, bodies->step.gravity, seconds);
}

ff_quat ff_rigid_present_rotation(const ff_bodies *bodies, uint32_t index) {
  const ff_body *body = &bodies->all.items[index];
  double seconds = seconds_aloft(bodies, index);
  return seconds > 0 ? ff_quat_turned(body->rotation, ff_scale(body->spin, seconds)) : body->rotation;
}

void ff_rigid_land(ff_bodies *bodies, uint32_t index) {
  ff_body *body = &bodies->all.items[index];
  ff_vec3 centre, velocity;
  ff_rigid_present_path(bodies, index, &centre, &velocity);
  ff_rigid_set_rotation(body, ff_rigid_present_rotation(bodies, index));
  body->odometer += ff_distance(centre, body->pose.origin) + 2 * body->shape.lever;
  body->pose.origin = centre;
  body->velocity = velocity;
  body->still_seconds = 0;
  body->may_coast_at = bodies->tick;
  ff_set_mode(bodies, index, FF_ACTIVE);
}

/* A ball's path, in some frame. */
typedef struct {
  ff_vec3 centre, velocity, gravity;
  double radius;
  double slack; /* how far it may be sunk into a surface that it is leaving */
} flight;

static ff_vec3 point_of(const flight *f, double seconds) {
  return ff_along(f->centre, ff_along(f->velocity, f->gravity, seconds / 2), seconds);
}

static ff_box box_of(const flight *f, double seconds) {
  ff_box box = ff_box_between(f->centre, point_of(f, seconds));
  for (int axis = 0; axis < 3; axis++)
    if (f->velocity.at[axis] * f->gravity.at[axis] < 0)
      box = ff_box_with(box, point_of(f, ff_min(-f->velocity.at[axis] / f->gravity.at[axis], seconds)));
  return ff_box_grown(box, ff_splat(f->radius));
}

static flight flight_of(const ff_bodies *bodies, uint32_t index) {
  const ff_shape *shape = &bodies->all.items[index].shape;
  flight f = {.gravity = bodies->step.gravity,
              .radius = shape->radius + ARRIVAL,
              .slack = ff_min(shape->depth / 2, FF_CONTACT_MARGIN) + ARRIVAL};
  ff_rigid_present_path(bodies, index, &f.centre, &f.velocity);
  return f;
}

/* For how long something stays above a plane. It may be leaving one that it has just bounced off. */
static double seconds_above(const flight *f, double height, double rise, double gravity) {
  if (height < -f->slack || (height < 0 && rise <= 0)) return 0;
  height = ff_max(height, 0);
  double square = rise * rise - 2 * gravity * height;
  if (square < 0 || (rise >= 0 && gravity >= 0)) return FF_FAR;
  return rise < 0 ? 2 * height / (ff_sqrt(square) - rise) : (rise + ff_sqrt(square)) / -gravity;
}

typedef struct {
  const ff_collider *collider;
  flight flight; /* in the collider's rigid frame */
  double seconds;
  int leaves_left;
} forecast;

/* It misses a box for as long as it stays beyond any one of its sides. */
static double seconds_outside(const flight *f, ff_box box) {
  box = ff_box_grown(box, ff_splat(f->radius));
  double clear = 0;
  for (int axis = 0; axis < 3; axis++) {
    double at = f->centre.at[axis], speed = f->velocity.at[axis], pull = f->gravity.at[axis];
    clear = ff_max(clear, ff_max(seconds_above(f, at - box.max.at[axis], speed, pull),
                                 seconds_above(f, box.min.at[axis] - at, -speed, -pull)));
  }
  return clear;
}

static bool cut_short(void *context, uint32_t node) {
  forecast *cast = context;
  ff_box leaf = ff_node_box(&cast->collider->map->nodes[node]);
  ff_vec3 scale = cast->collider->placement.scale;
  leaf = ff_box_between(ff_mul(leaf.min, scale), ff_mul(leaf.max, scale));
  cast->seconds = ff_min(cast->seconds, seconds_outside(&cast->flight, leaf));
  return cast->seconds > 0 && --cast->leaves_left > 0;
}

static double seconds_clear_of(const ff_collider *collider, const flight *f, double seconds, double least) {
  const ff_placement *placement = &collider->placement;
  forecast cast = {.collider = collider,
                   .flight = {ff_to_rigid(placement, f->centre),
                              ff_turn_back(&placement->rotation, f->velocity),
                              ff_turn_back(&placement->rotation, f->gravity), f->radius, f->slack},
                   .seconds = seconds};
  while (cast.seconds >= least) {
    ff_box box = box_of(&cast.flight, cast.seconds);
    box = ff_box_between(ff_div(box.min, placement->scale), ff_div(box.max, placement->scale));
    cast.leaves_left = MOST_LEAVES;
    if (ff_map_visit(collider->map, box, cut_short, &cast)) return cast.seconds;
    cast.seconds /= 2;
  }
  return 0;
}

/* Up to `seconds`. It may give 0 for anything under `least`. */
static double seconds_clear(ff_bodies *bodies, const flight *f, double seconds, double least) {
  if (bodies->step.ground)
    seconds = ff_min(seconds, seconds_above(f, f->centre.y - f->radius, f->velocity.y, f->gravity.y));
  if (seconds < least) return 0;
  ff_rigid_gather_solids(bodies, box_of(f, seconds));
  for (size_t i = 0; i < bodies->solids.count; i++)
    seconds = seconds_clear_of(bodies->solids.items[i].collider, f, seconds, least);
  return seconds;
}

bool ff_rigid_coast_is_clear(ff_bodies *bodies, uint32_t index) {
  flight f = flight_of(bodies, index);
  double left = (bodies->landings.items[index] - bodies->tick) * bodies->step.seconds;
  return seconds_clear(bodies, &f, left, left) >= left;
}

static bool has_left_solids(const ff_bodies *bodies, const ff_body *body) {
  for (uint32_t at = body->solids.manifolds; at; at = bodies->manifolds.items[at].next)
    if (ff_dot(ff_unpack(bodies->manifolds.items[at].normal), body->velocity) < LEAVING_SPEED) return false;
  return true;
}

static bool may_go_loose(const ff_body *body) {
  return body->attention == FF_BEHIND && body->shape.is_sphere && body->restitution >= LIVELY;
}

/* Whether nothing is in the way but other balls that are bouncing about behind everyone's back. */
static bool has_only_its_like(ff_bodies *bodies, uint32_t index, const flight *f, ff_box reach,
                              double seconds) {
  ff_bounds_tree_find(&bodies->tree, ff_bounds_of(reach));
  for (size_t i = 0; i < bodies->tree.found.count; i++) {
    uint32_t other = bodies->tree.found.items[i];
    const ff_body *body = &bodies->all.items[other];
    bool flies = ff_is(bodies, other, FF_COASTING | FF_ACTIVE) && !body->joint_ends && !body->gripped &&
                 has_left_solids(bodies, body) && ff_square(body->velocity) > LEAVING_SPEED * LEAVING_SPEED;
    if (other == index || (may_go_loose(body) && flies)) continue;
    if (seconds_outside(f, ff_bounds_box(bodies->proxies.items[other].bounds)) < seconds) return false;
  }
  return true;
}

bool ff_rigid_try_coast(ff_bodies *bodies, uint32_t index) {
  ff_body *body = &bodies->all.items[index];
  if (body->attention == FF_WATCHED || body->jostled || body->gripped || body->shoved || body->joint_ends ||
      !ff_has_come(bodies, body->may_coast_at) || !has_left_solids(bodies, body))
    return false;
  const ff_bodies_step_def *step = &bodies->step;
  /* One adrift at a crawl is better put to sleep. */
  if (body->still_seconds > 0) return false;
  flight f = flight_of(bodies, index);
  double seconds =
      ff_min(LONGEST_TICKS[body->attention] * step->seconds, LONGEST_METRES / ff_length(f.velocity));
  uint32_t ticks =
      (uint32_t)(seconds_clear(bodies, &f, seconds, SHORTEST_TICKS * step->seconds) / step->seconds);
  body->may_coast_at = bodies->tick + RETRY_TICKS;
  if (!ticks) return false;
  ff_rigid_free_manifolds(bodies, body->solids.manifolds);
  body->solids.manifolds = 0;
  body->solids.good_until = 0;
  body->launched_at = bodies->tick;
  bodies->landings.items[index] = bodies->tick + ticks;
  ff_set_mode(bodies, index, FF_COASTING | FF_LAUNCHED);
  /* With room for the step in which it lands. */
  seconds = (ticks + 1) * step->seconds;
  ff_box reach = ff_box_grown(box_of(&f, seconds), ff_splat(FF_CONTACT_MARGIN));
  if (may_go_loose(body) && has_only_its_like(bodies, index, &f, reach, seconds))
    ff_rigid_let_loose(bodies, index);
  else
    ff_rigid_set_bounds(bodies, index, ff_box_grown(reach, ff_splat(4 * FF_CONTACT_MARGIN)));
  return true;
}

uint32_t ff_rigid_ticks_apart(const ff_bodies *bodies, uint32_t a, uint32_t b) {
  /* Both fall alike, so one moves in a straight line as seen from the other. */
  ff_vec3 centres[2], velocities[2];
  ff_rigid_present_path(bodies, a, &centres[0], &velocities[0]);
  ff_rigid_present_path(bodies, b, &centres[1], &velocities[1]);
  ff_vec3 apart = ff_sub(centres[0], centres[1]), drift = ff_sub(velocities[0], velocities[1]);
  double reach = bodies->all.items[a].shape.radius + bodies->all.items[b].shape.radius + FF_CONTACT_MARGIN;
  double outside = ff_square(apart) - reach * reach, closing = -ff_dot(apart, drift);
  double square = closing * closing - ff_square(drift) * outside;
  if (outside <= 0) return 0;
  if (closing <= 0 || square < 0) return LONGEST_TICKS[FF_UNSEEN];
  return (uint32_t)ff_min(outside / (closing + ff_sqrt(square)) / bodies->step.seconds,
                          LONGEST_TICKS[FF_UNSEEN]);
}
