#include "server/bodies/engine.h"

ff_body_inertia ff_body_inertia_of(const ff_bodies *bodies, ff_body_id body) {
  uint32_t index = ff_rigid_index_of(bodies, body);
  if (index == FF_NOBODY) return (ff_body_inertia){0};
  const ff_body *found = &bodies->all.items[index];
  ff_basis basis = ff_basis_of(ff_rigid_present_rotation(bodies, index));
  ff_tensor own = ff_tensor_scaled(found->shape.inverse_inertia, found->inverse_mass);
  ff_body_inertia inertia = {.inverse_mass = found->inverse_mass,
                             .inverse_inertia = ff_tensor_turned(&basis, &own)};
  ff_vec3 velocity;
  ff_rigid_present_path(bodies, index, &inertia.centre, &velocity);
  return inertia;
}

void ff_body_shove(ff_bodies *bodies, ff_body_id body, const ff_shove *shove) {
  uint32_t index = ff_rigid_index_of(bodies, body);
  double sum =
      ff_square(shove->force) + ff_square(shove->torque) + ff_square(shove->travel) + ff_square(shove->turn);
  if (index == FF_NOBODY || ff_is(bodies, index, FF_ASLEEP) || !isfinite(sum)) return;
  ff_rigid_rouse(bodies, index);
  bodies->all.items[index].shoved = true;
  FF_PUSH(bodies->shoves, (ff_body_shove_entry){*shove, body});
}

void ff_rigid_apply_shoves(ff_bodies *bodies, int tier, int substeps) {
  double seconds = bodies->step.seconds / substeps;
  /* How far the substeps take a body for each unit of velocity that it gains evenly. */
  double led = seconds * (substeps + 1) / 2;
  for (size_t i = 0; i < bodies->shoves.count; i++) {
    const ff_shove *shove = &bodies->shoves.items[i].shove;
    uint32_t index = ff_rigid_index_of(bodies, bodies->shoves.items[i].body);
    if (index == FF_NOBODY || bodies->all.items[index].tier != tier) continue;
    const ff_body *body = &bodies->all.items[index];
    ff_tensor turning = ff_mobility_tensor(&bodies->mobilities.items[body->mover]);
    ff_mover *mover = &bodies->movers.items[body->mover];
    mover->velocity += ff_pack(ff_scale(shove->force, body->inverse_mass * seconds), 0);
    mover->spin += ff_pack(ff_scale(ff_tensor_times(&turning, shove->torque), seconds), 0);
    mover->shift += ff_pack(ff_scale(ff_along(shove->travel, shove->gain, -led), 1.0 / substeps), 0);
    mover->turn += ff_pack(ff_scale(ff_along(shove->turn, shove->spin_gain, -led), 1.0 / substeps), 0);
  }
}
