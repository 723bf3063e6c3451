/* Damping for a body that nothing pins. Every point is slowed towards the body's rigid motion, so that it
 * falls and tumbles freely; only what it lies on slows that motion. */
#include "server/tissue/state.h"

/* The rate at which it stops rolling; and how far ahead, in its size, it bears its weight as it rolls. */
static const double ROLLING_DRAG = 6, ROLLING_LEAD = 0.01;

typedef struct {
  double mass;
  ff_tensor turning; /* the inverse inertia */
  ff_vec3 centre, velocity, spin;
} rigid_motion;

static rigid_motion rigid_motion_of(const ff_tissue *t) {
  const ff_slots *slots = &t->slots;
  ff_float4 moment = {0}, momentum = {0}, swing = {0}, squares = {0}, products = {0};
  float mass = 0;
  /* Counted from one point's, so that floats suffice at any speed. */
  ff_float4 drift = slots->speed[1];
  for (uint32_t i = 1; i < slots->active_end; i++) {
    ff_float4 place = t->model->rest[slots->points[i]] + slots->moved[i],
              weighed = place * slots->masses[i][3];
    mass += slots->masses[i][3];
    moment += weighed;
    momentum += (slots->speed[i] - drift) * slots->masses[i][3];
    swing += ff_cross4(weighed, slots->speed[i] - drift);
    squares += weighed * place;
    products += weighed * __builtin_shufflevector(place, place, 1, 2, 0, 3);
  }
  rigid_motion motion = {
      .mass = mass, .centre = ff_unpack(moment / mass), .velocity = ff_unpack(drift + momentum / mass)};
  ff_tensor spread = {ff_unpack(squares), ff_v3(products[1], products[2], products[0])};
  ff_tensor_add(&spread, motion.centre, -mass);
  double trace = spread.diagonal.x + spread.diagonal.y + spread.diagonal.z;
  motion.turning =
      ff_tensor_inverse((ff_tensor){ff_sub(ff_splat(trace), spread.diagonal), ff_negate(spread.across)});
  motion.spin = ff_tensor_times(&motion.turning,
                                ff_sub(ff_unpack(swing), ff_cross(motion.centre, ff_unpack(momentum))));
  return motion;
}

/* A stiff body that lands on a corner hardly deforms, and would bounce on and on. So its motion into and out
 * of its support is damped too, by no more than the support's own force. */
static rigid_motion slowed_by_support(const ff_tissue *t, rigid_motion motion, double lost, double seconds) {
  ff_float4 push = {0}, where = {0};
  float total = 0;
  for (size_t i = 0; i < t->touches.count; i++) {
    const ff_touch_point *touch = &t->touches.items[i];
    float force = touch->force;
    if (force <= 0 || touch->partner->moves) continue;
    push += touch->normal * force;
    where += touch->anchor * force;
    total += force;
  }
  if (total == 0) return motion;
  ff_vec3 normal = ff_unit(ff_unpack(push)),
          lever = ff_cross(ff_sub(ff_unpack(where / total), motion.centre), normal);
  ff_vec3 turn = ff_tensor_times(&motion.turning, lever);
  double parting = ff_dot(motion.velocity, normal) + ff_dot(motion.spin, lever),
         most = ff_length4(push) * seconds;
  double impulse = ff_clamp(-lost * parting / (1 / motion.mass + ff_dot(lever, turn)), -most, most);
  motion.velocity = ff_along(motion.velocity, normal, impulse / motion.mass);
  double damping = ff_min(t->model->material.damping, 1);
  motion.spin = ff_scale(ff_along(motion.spin, turn, impulse), exp(-ROLLING_DRAG * damping * seconds));
  double braking = damping * ROLLING_LEAD * t->model->size * most * ff_smallest(motion.turning.diagonal);
  motion.spin = ff_sub(motion.spin, ff_capped(motion.spin, braking));
  return motion;
}

void ff_tissue_damp_loose(ff_tissue *t, double seconds) {
  ff_slots *slots = &t->slots;
  float kept = (float)exp(-t->model->drag * seconds);
  rigid_motion before = rigid_motion_of(t), after = slowed_by_support(t, before, 1 - kept, seconds);
  ff_float4 centre = ff_pack(before.centre, 0), drift = ff_pack(before.velocity, 0),
            new_drift = ff_pack(after.velocity, 0);
  ff_float4 spin = ff_pack(ff_along(after.spin, before.spin, -kept), 0);
  for (uint32_t i = 1; i < slots->active_end; i++) {
    ff_float4 arm = t->model->rest[slots->points[i]] + slots->moved[i] - centre;
    slots->speed[i] = new_drift + (slots->speed[i] - drift) * kept + ff_cross4(spin, arm);
  }
}
