/* The last defence against crossing static geometry. Contacts foresee a body's own motion, but not a blow or
 * a crush within the step. So a small ball in each part is swept along the move, and stops it if it hits. */
#include "protocol/geometry/query.h"
#include "server/bodies/engine.h"

static const double CORE = 0.25; /* of the part's depth */
static const double PINPOINT = 1e-4;

static ff_hit sweep_ball(const ff_surroundings *near, ff_vec3 from, ff_vec3 travel, double radius) {
  ff_capsule ball = {ff_sub(from, ff_v3(0, radius, 0)), radius, 2 * radius};
  return ff_sweep(near, ball, ff_unit(travel), ff_length(travel));
}

/* What it starts inside, it is leaving. */
static ff_hit sweep_core(const ff_collider *collider, ff_vec3 from, ff_vec3 travel, double radius) {
  ff_surroundings near = {&collider, collider != NULL, collider == NULL};
  ff_hit hit = sweep_ball(&near, from, travel, ff_max(radius, PINPOINT));
  if (hit.started_inside) hit = sweep_ball(&near, from, travel, PINPOINT);
  hit.hit &= !hit.started_inside;
  return hit;
}

/* The share of the move that all parts can make, and the normal of what ends it. */
static double free_share(const ff_bodies *bodies, const ff_body *body, const ff_pose *before,
                         ff_vec3 *normal) {
  bool ground = bodies->step.ground && !ff_is_spared(bodies, body, 0);
  double share = 1;
  for (const ff_part *part = body->shape.parts; part < body->shape.parts + body->shape.part_count; part++) {
    ff_vec3 from = ff_posed(before, part->heart), travel = ff_sub(ff_posed(&body->pose, part->heart), from);
    for (size_t i = 0; i < bodies->solids.count + ground && ff_square(travel) > 0; i++) {
      const ff_solid *solid = i < bodies->solids.count ? &bodies->solids.items[i] : NULL;
      if (solid && (ff_solid_moves(solid) || ff_is_spared(bodies, body, solid->id))) continue;
      ff_hit hit = sweep_core(solid ? solid->collider : NULL, from, travel, CORE * part->depth);
      if (!hit.hit || hit.distance >= share * ff_length(travel)) continue;
      share = hit.distance / ff_length(travel);
      *normal = hit.normal;
    }
  }
  return share;
}

void ff_guard(ff_bodies *bodies, ff_body *body, ff_vec3 centre, ff_quat rotation) {
  const ff_pose before = {ff_basis_of(rotation), centre};
  ff_vec3 travel = ff_sub(body->pose.origin, centre), normal = ff_splat(0);
  ff_gather_solids(bodies, ff_box_swept((ff_box){centre, centre}, travel, body->shape.radius));
  double share = free_share(bodies, body, &before, &normal);
  if (share == 1) return;
  body->pose.origin = ff_along(centre, travel, share);
  /* The turn can take a model's outer parts through as well. */
  if (body->shape.part_count > 1) {
    ff_set_rotation(body, rotation);
    body->spin = ff_scale(body->spin, 0.5);
    body->pose.origin = ff_along(centre, travel, share * free_share(bodies, body, &before, &(ff_vec3){0}));
  }
  double speed = ff_dot(body->velocity, normal);
  if (speed < 0) body->velocity = ff_along(body->velocity, normal, -(1 + body->restitution) * speed);
  body->solids.good_until = 0;
  body->restless = true;
}
