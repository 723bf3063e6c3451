/* For what is simulated elsewhere and pushes on bodies, as soft tissue does. */
#pragma once
#include "server/bodies/bodies.h"
#include "server/bodies/spatial.h"

/* In world axes. */
typedef struct {
  ff_vec3 centre;
  double inverse_mass;
  ff_tensor inverse_inertia;
} ff_body_inertia;

ff_body_inertia ff_body_inertia_of(const ff_bodies *bodies, ff_body_id body);

/* A blow is not even through a step, and where it leaves the body depends on that. So besides its mean, it
 * says how much velocity it expects the body to gain in all, and how far to get beyond where its velocity
 * led. */
typedef struct {
  ff_vec3 force, torque;
  ff_vec3 gain, travel, spin_gain, turn;
} ff_shove;

/* Acts through the next step. It neither wakes a body nor keeps it awake. */
void ff_body_shove(ff_bodies *bodies, ff_body_id body, const ff_shove *shove);
