/* The last defence against crossing static geometry. Contacts foresee a body's own motion, but not a blow, a
 * crush or a whiplash within the step. So a small ball at the heart of each part, and points just inside the
 * tips of slender ones, are swept along the move, and the body is put back on the near side of what they hit.
 */
#include "protocol/geometry/query.h"
#include "server/bodies/engine.h"

static const double CORE = 0.25; /* of the part's depth */
static const double PINPOINT = 1e-4;
enum { MOST_MENDS = 6 };

typedef struct {
  double depth;
  ff_vec3 normal, arm;
} breach;

static ff_hit sweep_ball(const ff_surroundings *near, ff_vec3 from, ff_vec3 travel, double radius) {
  ff_capsule ball = {ff_sub(from, ff_v3(0, radius, 0)), radius, 2 * radius};
  return ff_sweep(near, ball, ff_unit(travel), ff_length(travel));
}

/* What it starts inside, it is leaving. With no collider, it is the ground that is tried. */
static ff_hit sweep_core(const ff_collider *collider, ff_vec3 from, ff_vec3 travel, double radius) {
  ff_surroundings near = {&collider, collider != NULL, collider == NULL};
  ff_hit hit = sweep_ball(&near, from, travel, ff_max(radius, PINPOINT));
  if (hit.started_inside && radius > PINPOINT) hit = sweep_ball(&near, from, travel, PINPOINT);
  hit.hit &= !hit.started_inside;
  return hit;
}

static void try_point(const ff_bodies *bodies, const ff_body *body, const ff_pose *before, ff_vec3 point,
                      double radius, breach *worst) {
  ff_vec3 from = ff_posed(before, point), to = ff_posed(&body->pose, point), travel = ff_sub(to, from);
  bool ground = bodies->step.ground && to.y < radius && !ff_rigid_is_spared(bodies, body, 0);
  double first = ff_length(travel);
  breach found = {0};
  for (size_t i = 0; i < bodies->solids.count + ground && first > 0; i++) {
    const ff_solid *solid = i < bodies->solids.count ? &bodies->solids.items[i] : NULL;
    if (solid && (ff_solid_moves(solid) || ff_rigid_is_spared(bodies, body, solid->id))) continue;
    ff_hit hit = sweep_core(solid ? solid->collider : NULL, from, travel, radius);
    if (!hit.hit || hit.distance >= first) continue;
    first = hit.distance;
    found = (breach){PINPOINT - ff_dot(travel, hit.normal) * (1 - first / ff_length(travel)), hit.normal,
                     ff_sub(to, body->pose.origin)};
  }
  if (found.depth > worst->depth) *worst = found;
}

static breach worst_breach(const ff_bodies *bodies, const ff_body *body, const ff_pose *before) {
  breach worst = {0};
  for (const ff_part *part = body->shape.parts; part < body->shape.parts + body->shape.part_count; part++) {
    try_point(bodies, body, before, part->heart, CORE * part->depth, &worst);
    for (int i = 0; i < part->tip_count; i++) try_point(bodies, body, before, part->tips[i], 0, &worst);
  }
  return worst;
}

static void stop_approach(ff_body *body, const breach *at) {
  ff_tensor mobility = ff_tensor_turned(&body->pose.basis, &body->shape.inverse_inertia);
  ff_vec3 lever = ff_cross(at->arm, at->normal), spin = ff_tensor_times(&mobility, lever);
  double speed = ff_dot(body->velocity, at->normal) + ff_dot(body->spin, lever);
  double change = (1 + body->restitution) * ff_max(-speed, 0) / (1 + ff_dot(lever, spin));
  body->velocity = ff_along(body->velocity, at->normal, change);
  body->spin = ff_along(body->spin, spin, change);
}

void ff_rigid_guard(ff_bodies *bodies, ff_body *body, ff_vec3 centre, ff_quat rotation) {
  const ff_pose before = {ff_basis_of(rotation), centre};
  for (int mends = 0; mends < MOST_MENDS; mends++) {
    ff_rigid_gather_solids(
        bodies, ff_box_grown(ff_box_between(centre, body->pose.origin), ff_splat(body->shape.radius)));
    breach worst = worst_breach(bodies, body, &before);
    if (worst.depth == 0) return;
    body->pose.origin = ff_along(body->pose.origin, worst.normal, worst.depth);
    body->odometer += worst.depth;
    body->solids.good_until = 0;
    stop_approach(body, &worst);
  }
  /* It is wedged, and stays where it was. */
  body->pose.origin = centre;
  ff_rigid_set_rotation(body, rotation);
}
