/* Hands: forces of limited strength that last one step. */
#include "server/bodies/engine.h"

/* A carried body closes this share of its distance each second, and loses this share of its spin. */
static const double DRAW_RATE = 20, CALM_RATE = 12, FASTEST_DRAW = 12;

static void add_grip(ff_bodies *bodies, ff_grip grip) {
  uint32_t index = ff_rigid_index_of(bodies, grip.body);
  if (index == FF_NOBODY || !(grip.force > 0) || isnan(grip.speed) ||
      !ff_is_finite(ff_add(grip.point, grip.direction)))
    return;
  ff_rigid_rouse(bodies, index);
  bodies->all.items[index].gripped = true;
  FF_PUSH(bodies->grips, grip);
}

void ff_body_press(ff_bodies *bodies, ff_body_id body, ff_vec3 point, ff_vec3 direction, double speed,
                   double force) {
  add_grip(bodies, (ff_grip){point, ff_unit(direction), speed, force, body, false});
}

void ff_body_carry(ff_bodies *bodies, ff_body_id body, ff_vec3 goal, double force) {
  add_grip(bodies, (ff_grip){.point = goal, .force = force, .body = body, .carries = true});
}

static void press(const ff_grip *grip, const ff_body *body, const ff_mobility *mobility, ff_mover *mover,
                  double seconds) {
  ff_tensor inertia = ff_mobility_tensor(mobility);
  ff_vec3 lever = ff_cross(ff_sub(grip->point, body->pose.origin), grip->direction);
  ff_vec3 spin = ff_tensor_times(&inertia, lever);
  double speed = ff_dot(ff_unpack(mover->velocity), grip->direction) + ff_dot(ff_unpack(mover->spin), lever);
  double impulse =
      ff_clamp((grip->speed - speed) / (body->inverse_mass + ff_dot(lever, spin)), 0, grip->force * seconds);
  mover->velocity += ff_pack(ff_scale(grip->direction, impulse * body->inverse_mass), 0);
  mover->spin += ff_pack(ff_scale(spin, impulse), 0);
}

static void carry(const ff_grip *grip, const ff_body *body, ff_mover *mover, double seconds) {
  ff_vec3 way = ff_sub(grip->point, ff_add(body->pose.origin, ff_unpack(mover->shift)));
  double strength = grip->force * body->inverse_mass;
  /* No faster than a quarter of its strength could stop it, as the rest may be holding it up. */
  double speed = ff_min(ff_sqrt(strength * ff_length(way) / 2), FASTEST_DRAW);
  ff_vec3 change = ff_sub(ff_capped(ff_scale(way, DRAW_RATE), speed), ff_unpack(mover->velocity));
  mover->velocity += ff_pack(ff_capped(change, strength * seconds), 0);
  mover->spin *= (float)(1 / (1 + CALM_RATE * seconds));
}

void ff_rigid_apply_grips(ff_bodies *bodies, int tier, double seconds) {
  for (size_t i = 0; i < bodies->grips.count; i++) {
    const ff_grip *grip = &bodies->grips.items[i];
    uint32_t index = ff_rigid_index_of(bodies, grip->body);
    if (index == FF_NOBODY || bodies->all.items[index].tier != tier) continue;
    const ff_body *body = &bodies->all.items[index];
    if (grip->carries)
      carry(grip, body, &bodies->movers.items[body->mover], seconds);
    else
      press(grip, body, &bodies->mobilities.items[body->mover], &bodies->movers.items[body->mover], seconds);
  }
}
