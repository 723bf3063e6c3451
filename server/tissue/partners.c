/* The copies of obstacles that the tissue moves through a frame, and what it did to them. */
#include "server/tissue/state.h"

/* How far ahead of its middle a rolling body's weight is borne, in radii of its dent: tissue gives back less
 * than it takes. */
static const float ROLLING_LEAD = 0.3F;
/* A face counts as a top if its normal has this much of the way up. */
static const double TOP = 0.6;

void ff_tissue_copy_obstacles(ff_tissue *t) {
  t->partners.count = t->tops.count = 0;
  for (size_t i = 0; i < t->frame.obstacle_count; i++) {
    const ff_obstacle *obstacle = &t->frame.obstacles[i];
    ff_partner partner = {
        .velocity = ff_pack(obstacle->velocity, 0),
        .spin = ff_pack(obstacle->spin, 0),
        .friction = (float)obstacle->friction,
        .moves = obstacle->inverse_mass + ff_square(obstacle->velocity) + ff_square(obstacle->spin) > 0};
    FF_PUSH(t->tops, partner);
    partner.mobility = (float)obstacle->inverse_mass;
    for (int axis = 0; axis < 3; axis++)
      partner.turning[axis] =
          ff_pack(ff_tensor_times(&obstacle->inverse_inertia, FF_WORLD_AXES.axis[axis]), 0);
    FF_PUSH(t->partners, partner);
  }
}

ff_partner *ff_tissue_partner_for(ff_tissue *t, size_t obstacle, ff_vec3 normal) {
  bool is_top = ff_dot(normal, t->frame.obstacles[obstacle].propped) > TOP;
  return is_top ? &t->tops.items[obstacle] : &t->partners.items[obstacle];
}

void ff_tissue_speed_partners(ff_tissue *t) {
  for (size_t i = 0; i < t->partners.count; i++) {
    t->partners.items[i].velocity += ff_pack(t->frame.obstacles[i].acceleration, 0) * (float)t->seconds;
    t->partners.items[i].spin += ff_pack(t->frame.obstacles[i].spin_up, 0) * (float)t->seconds;
  }
}

void ff_partner_note_press(ff_partner *partner, const ff_touch_point *touch, float impulse) {
  if (partner->mobility == 0) {
    partner->twist -= ff_cross4(touch->arm, touch->normal) * impulse;
    return;
  }
  partner->patch += (touch->arm + (ff_float4){0, 0, 0, 1}) * impulse;
  partner->spread += ff_dot4(touch->arm, touch->arm) * impulse;
}

static void resist_rolling(ff_partner *partner, float damping) {
  float impulse = partner->patch[3], spin = ff_length4(partner->spin);
  if (partner->mobility == 0 || !(impulse > 0) || !(spin > 1e-6F)) return;
  float radius =
      sqrtf(fmaxf(0, (partner->spread - ff_dot4(partner->patch, partner->patch) / impulse) / impulse));
  ff_float4 axis = partner->spin / spin;
  float stopping = spin / ff_dot4(axis, ff_spin_from(partner, axis));
  ff_float4 twist = axis * fminf(stopping, ROLLING_LEAD * damping * radius * impulse);
  partner->twist -= twist;
  partner->spin -= ff_spin_from(partner, twist);
}

void ff_tissue_move_partners(ff_tissue *t) {
  float seconds = (float)t->seconds;
  for (size_t i = 0; i < t->partners.count; i++) {
    ff_partner *partner = &t->partners.items[i], *top = &t->tops.items[i];
    if (!partner->moves) continue;
    resist_rolling(partner, (float)ff_min(t->model->material.damping, 1));
    partner->patch = (ff_float4){0};
    partner->spread = 0;
    partner->shift += partner->velocity * seconds;
    partner->turn += partner->spin * seconds;
    top->shift += top->velocity * seconds;
    top->turn += top->spin * seconds;
  }
}

/* Of what acts on a top only the weight and its tilt are passed on, since a light body could not bear the
 * rest for a whole tick without flying off. */
ff_reaction ff_tissue_reaction_of(const ff_tissue *t, size_t obstacle) {
  const ff_partner *partner = &t->partners.items[obstacle], *top = &t->tops.items[obstacle];
  ff_vec3 up = t->frame.obstacles[obstacle].propped,
          weight = ff_scale(up, ff_dot(ff_unpack(top->impulse), up));
  return (ff_reaction){(partner->touched || top->touched) && !t->blew_up,
                       ff_scale(ff_add(ff_unpack(partner->impulse), weight), 1 / t->frame.seconds),
                       ff_scale(ff_unpack(partner->twist + top->twist), 1 / t->frame.seconds),
                       ff_unpack(partner->shift),
                       ff_unpack(partner->turn),
                       ff_unpack(partner->velocity),
                       ff_unpack(partner->spin)};
}
