/* Rigid bodies on a tissue. The tissue moves a copy of each through the coming tick, and the body is then
 * shoved as its copy was. What else acts on the body is taken to go on as in the last tick. */
#include "server/world/tissues/soft.h"

/* In units of its weight: the most that is put down to other forces, since a blow does not come again; and
 * the change in the tissue's that wakes a body. */
static const double MOST_OTHER_FORCE = 1.5, WAKING_FORCE = 0.1;

static ff_soft_bearing *bearing_of(ff_soft_object *soft, uint64_t object) {
  for (size_t i = 0; i < soft->bearings.count; i++)
    if (soft->bearings.items[i].object == object) return &soft->bearings.items[i];
  return NULL;
}

static double pull_of(const ff_world *world) { return ff_max(ff_length(world->settings.gravity), 1); }

/* Whether something else holds up a body that is light enough for the tissue's weight to matter. */
static bool is_propped(const ff_world *world, const ff_soft_object *soft, const ff_obstacle *obstacle,
                       ff_vec3 other) {
  ff_vec3 gravity = world->settings.gravity;
  double mass = soft->model->volume * soft->model->material.density;
  return mass * obstacle->inverse_mass > 0.25 && ff_dot(other, gravity) < ff_square(gravity) / 2;
}

/* What bears the tissue's weight does not lift or tilt the body. */
static void prop(const ff_world *world, ff_obstacle *obstacle, ff_vec3 last_force) {
  ff_vec3 up = obstacle->propped = ff_negate(ff_unit(world->settings.gravity));
  if (ff_dot(last_force, up) >= 0) return;
  obstacle->acceleration = ff_along(obstacle->acceleration, up, -ff_dot(obstacle->acceleration, up));
  obstacle->spin_up = ff_scale(up, ff_dot(obstacle->spin_up, up));
}

void ff_soft_bear(ff_world *world, ff_soft_object *soft, const ff_object *body, ff_obstacle *obstacle) {
  if (!bearing_of(soft, body->spec.number))
    FF_PUSH(soft->bearings, (ff_soft_bearing){.object = body->spec.number});
  ff_soft_bearing *bearing = bearing_of(soft, body->spec.number), was = *bearing;
  ff_motion motion = ff_body_motion(world->dynamics.bodies, body->body);
  ff_body_inertia inertia = ff_body_inertia_of(world->dynamics.bodies, body->body);
  bearing->tick = world->tick;
  bearing->velocity = motion.velocity;
  bearing->spin = motion.spin;
  obstacle->centre = inertia.centre;
  if (ff_body_is_asleep(world->dynamics.bodies, body->body)) return;

  obstacle->velocity = motion.velocity;
  obstacle->spin = motion.spin;
  obstacle->inverse_mass = inertia.inverse_mass;
  obstacle->inverse_inertia = inertia.inverse_inertia;
  obstacle->acceleration = world->settings.gravity;
  if (!was.tick || was.tick + 1 != world->tick) return;
  ff_vec3 gained = ff_scale(ff_sub(motion.velocity, was.velocity), FF_TICK_RATE);
  ff_vec3 spun = ff_scale(ff_sub(motion.spin, was.spin), FF_TICK_RATE);
  double most = MOST_OTHER_FORCE * pull_of(world), size = ff_largest(ff_box_size(body->solid.bounds));
  ff_vec3 other = ff_along(gained, was.force, -inertia.inverse_mass);
  obstacle->acceleration = ff_capped(other, most);
  obstacle->spin_up =
      ff_capped(ff_sub(spun, ff_tensor_times(&inertia.inverse_inertia, was.torque)), 4 * most / size);
  if (is_propped(world, soft, obstacle, other)) prop(world, obstacle, was.force);
}

void ff_soft_drop_bearings(const ff_world *world, ff_soft_object *soft) {
  for (size_t i = soft->bearings.count; i--;)
    if (soft->bearings.items[i].tick != world->tick)
      soft->bearings.items[i] = soft->bearings.items[--soft->bearings.count];
}

void ff_soft_take_pushes(ff_world *world, ff_soft_object *soft) {
  for (size_t i = 0; i < soft->bearings.count; i++) {
    ff_soft_bearing *bearing = &soft->bearings.items[i];
    bearing->next = (ff_shove){0};
    bearing->is_touched = false;
    for (size_t k = 0; k < soft->shown.pushes.count; k++) {
      if (soft->shown.pushes.items[k].object != bearing->object) continue;
      bearing->next = soft->shown.pushes.items[k].shove;
      bearing->is_touched = true;
    }
    const ff_object *body = ff_scene_find(&world->scene, bearing->object);
    if (!body || !body->body || !ff_body_is_asleep(world->dynamics.bodies, body->body)) continue;
    double change =
        ff_distance(bearing->next.force, bearing->force) +
        ff_distance(bearing->next.torque, bearing->torque) / ff_largest(ff_box_size(body->solid.bounds));
    if (change > WAKING_FORCE * pull_of(world) * ff_body_mass(world->dynamics.bodies, body->body))
      ff_body_set_velocity(world->dynamics.bodies, body->body, ff_splat(0), ff_splat(0));
  }
}

void ff_tissues_push_bodies(ff_world *world) {
  if (!world->tissues) return;
  ff_tissues_collect(world->tissues);
  for (size_t i = 0; i < world->tissues->all.count; i++) {
    ff_soft_object *soft = world->tissues->all.items[i];
    for (size_t k = 0; k < soft->bearings.count; k++) {
      ff_soft_bearing *bearing = &soft->bearings.items[k];
      const ff_object *body = ff_scene_find(&world->scene, bearing->object);
      if (!body || !body->body || ff_body_is_asleep(world->dynamics.bodies, body->body)) continue;
      if (bearing->is_touched) ff_body_shove(world->dynamics.bodies, body->body, &bearing->next);
      bearing->force = bearing->next.force;
      bearing->torque = bearing->next.torque;
      /* If the next report is late, the force is held. */
      bearing->next = (ff_shove){.force = bearing->force, .torque = bearing->torque};
    }
  }
}
