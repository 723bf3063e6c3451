/* Free motion. In its own axes a body's angular momentum only turns, so turning it by the spin at the middle
 * of the step keeps its size exactly and the energy closely. */
#include "server/bodies/engine.h"

enum { ROUNDS = 3 };

void ff_rigid_set_rotation(ff_body *body, ff_quat rotation) {
  body->rotation = rotation;
  body->pose.basis = ff_basis_of(rotation);
}

/* The spin in the body's axes at the end of the step, and at its `middle`. */
static ff_vec3 tumble(const ff_body *body, double seconds, ff_vec3 *middle) {
  ff_vec3 start = ff_turn_back(&body->pose.basis, body->spin), end = start;
  ff_vec3 momentum = ff_tensor_times(&body->shape.inertia, start), turned = momentum;
  for (int round = 0; round < ROUNDS; round++) {
    *middle = ff_lerp(start, end, 0.5);
    turned = ff_rotate(ff_quat_about(ff_scale(*middle, -seconds)), momentum);
    end = ff_tensor_times(&body->shape.inverse_inertia, turned);
  }
  /* Too fast a spin for the step must lose energy rather than gain it. */
  double gain = ff_dot(end, turned) / ff_dot(start, momentum);
  return gain > 1 ? ff_scale(end, 1 / ff_sqrt(gain)) : end;
}

static bool wobbles(const ff_body *body) { return !body->shape.spins_evenly && ff_square(body->spin) > 0.01; }

void ff_rigid_precess(ff_body *body, double seconds) {
  ff_vec3 middle;
  if (wobbles(body)) body->spin = ff_turn(&body->pose.basis, tumble(body, seconds, &middle));
}

void ff_rigid_fly(ff_body *body, ff_vec3 gravity, double seconds) {
  body->pose.origin = ff_along(body->pose.origin, ff_along(body->velocity, gravity, seconds / 2), seconds);
  body->velocity = ff_along(body->velocity, gravity, seconds);
  if (!wobbles(body)) {
    ff_rigid_set_rotation(body, ff_quat_turned(body->rotation, ff_scale(body->spin, seconds)));
    return;
  }
  ff_vec3 middle, end = tumble(body, seconds, &middle);
  ff_rigid_set_rotation(
      body, ff_quat_turned(body->rotation, ff_turn(&body->pose.basis, ff_scale(middle, seconds))));
  body->spin = ff_turn(&body->pose.basis, end);
}
