#include <math.h>

#include "server/world/world.h"

/* Newtons, kilograms, joules and metres: about what a person manages. */
static const double WALK_FORCE = 600, RUN_FORCE = 1200, BODY_MASS = 75, HEAVIEST = 50, CARRY_FORCE = 1500,
                    THROW_ENERGY = 400;
static const double EYE_HEIGHT = 1.6, HAND_HEIGHT = 1.3, REACH = 2.5, ARM = 0.45;
/* A light body is leant on with at most this acceleration, or it would be shot through its neighbours. */
static const double HARDEST = 60, STIRRING = 0.02;

/* An object that an edit moves farther than this in one go leaves its riders behind. */
static const double LONGEST_RIDE = 5;

static ff_vec3 facing(double yaw, double pitch) {
  return ff_v3(-sin(yaw) * cos(pitch), sin(pitch), -cos(yaw) * cos(pitch));
}

static ff_vec3 above(const ff_occupant *occupant, double height) {
  return ff_add(occupant->body.position, ff_v3(0, height, 0));
}

ff_viewer ff_viewer_of(const ff_occupant *occupant) {
  return (ff_viewer){above(occupant, EYE_HEIGHT), facing(occupant->controls.yaw, 0)};
}

static ff_body_id body_of(const ff_world *world, uint64_t number) {
  const ff_object *object = number ? ff_scene_find(&world->scene, number) : NULL;
  return object ? object->body : 0;
}

bool ff_bystander_of(const ff_world *world, const ff_occupant *occupant, ff_bystander *out) {
  /* Bodies cannot move an avatar, so the lift that it stands on must not meet it. */
  ff_body_id carried = body_of(world, occupant->carried), floor = body_of(world, occupant->floor);
  /* It has no velocity here: with one, it would move any mass. It pushes only by leaning. */
  *out = (ff_bystander){ff_avatar_capsule(occupant->body.position), ff_splat(0), carried ? carried : floor};
  return !occupant->placing && !(carried && floor);
}

void ff_ride(ff_world *world, ff_occupant *occupant) {
  const ff_object *floor = occupant->floor ? ff_scene_find(&world->scene, occupant->floor) : NULL;
  occupant->riding = false;
  if (!floor) return;
  ff_vec3 from = occupant->body.position,
          to = ff_to_world(&floor->solid.placement, ff_to_local(&occupant->floor_was, from));
  occupant->floor_was = floor->solid.placement;
  if (!occupant->body.grounded) to.y = from.y;
  if (!floor->body && ff_distance(from, to) > LONGEST_RIDE) return;
  occupant->riding = ff_distance(from, to) > STIRRING * FF_TICK_SECONDS;
  if (ff_distance(from, to) < 1e-9) return;

  /* A wall stops the rider, and the platform goes on without them. */
  ff_colliders *near = &world->scratch;
  ff_scene_fixed_near(
      &world->scene,
      ff_box_join(ff_capsule_box(ff_avatar_capsule(from)), ff_capsule_box(ff_avatar_capsule(to))), near);
  ff_colliders_drop(near, floor->spec.number);
  ff_surroundings surroundings = ff_surroundings_of(near, world->settings.ground);
  ff_vec3 legs[] = {ff_v3(0, to.y - from.y, 0), ff_level(ff_sub(to, from))};
  for (size_t i = 0; i < FF_COUNT(legs); i++) {
    ff_hit hit = ff_sweep_to(&surroundings, ff_avatar_capsule(from), ff_add(from, legs[i]));
    from = ff_along(from, ff_unit(legs[i]), hit.hit ? ff_max(0, hit.distance - FF_SKIN) : hit.distance);
  }
  occupant->body.position = from;
  occupant->unsaved = true;
}

static double distance_to(const ff_occupant *occupant, const ff_object *object) {
  ff_vec3 hand = above(occupant, HAND_HEIGHT);
  return ff_distance(hand, ff_box_clamp(object->solid.bounds, hand));
}

void ff_carry(ff_world *world, ff_occupant *occupant) {
  const ff_object *object = ff_scene_find(&world->scene, occupant->carried);
  if (!object || !object->body || distance_to(occupant, object) > REACH + ARM) {
    ff_release(world, occupant, 0);
    return;
  }
  double size = ff_length(ff_mul(ff_box_size(ff_object_local_bounds(&object->spec)), object->spec.scale)) / 2;
  double held_out = FF_AVATAR_RADIUS + ARM + ff_min(size, REACH / 2);
  ff_vec3 goal =
      ff_along(above(occupant, HAND_HEIGHT), facing(occupant->controls.yaw, occupant->carry_pitch), held_out);
  ff_body_carry(world->dynamics.bodies, object->body, goal, CARRY_FORCE);
}

static void press(const ff_world *world, const ff_object *object, ff_vec3 point, ff_vec3 direction,
                  double speed, double force) {
  ff_bodies *bodies = world->dynamics.bodies;
  ff_body_press(bodies, object->body, point, direction, speed,
                ff_min(force, HARDEST * ff_body_mass(bodies, object->body)));
}

void ff_lean_on_bodies(ff_world *world, ff_occupant *occupant, ff_move move, const ff_touches *touches) {
  const ff_object *floor = touches->floor ? touches->floor->owner : NULL;
  /* One who jumps on a platform keeps moving with it, until they come down below where they left it. */
  if (occupant->body.grounded) occupant->floor_height = occupant->body.position.y;
  if (occupant->body.grounded || occupant->body.position.y < occupant->floor_height - FF_STEP_HEIGHT)
    occupant->floor = floor && ff_layer_of(&floor->spec) != FF_LAYER_STILL ? floor->spec.number : 0;
  if (floor) occupant->floor_was = floor->solid.placement;

  ff_vec3 heading = ff_v3(move.x, 0, move.z);
  ff_vec3 wish = ff_scale(heading, (move.run ? FF_RUN_SPEED : FF_WALK_SPEED) / ff_max(ff_length(heading), 1));
  const ff_object *pushed = NULL;
  for (int i = 0; i < touches->count; i++) {
    const ff_hit *hit = &touches->items[i].hit;
    const ff_object *object = hit->collider ? hit->collider->owner : NULL;
    if (!object || !object->body || object == pushed) continue;
    ff_vec3 onward = ff_scale(ff_unit(ff_level(hit->normal)), -1);
    const ff_body_spec *body = &object->spec.dynamic;
    /* Standing still on a body at rest must not keep it awake. */
    bool stirring =
        ff_length(occupant->body.velocity) + ff_length(body->velocity) + ff_length(body->spin) > STIRRING;
    if ((hit->normal.y < FF_WALKABLE_NORMAL || !touches->items[i].incidental) && ff_dot(wish, onward) > 0) {
      pushed = object;
      press(world, object, hit->point, onward, ff_dot(wish, onward), move.run ? RUN_FORCE : WALK_FORCE);
    } else if (object == floor && stirring) {
      press(world, object, hit->point, ff_v3(0, -1, 0), FF_RUN_SPEED,
            ff_max(0, -BODY_MASS * world->settings.gravity.y));
    }
  }
}

static void set_carried(ff_world *world, ff_occupant *occupant, uint64_t object) {
  occupant->carried = object;
  occupant->near_region = ff_box_empty();
  occupant->rested_at = 0;
  if (world->observer) world->observer->on_carry(world, occupant);
}

static bool is_behind_something(ff_world *world, const ff_occupant *occupant, const ff_object *object) {
  ff_vec3 eye = above(occupant, EYE_HEIGHT), centre = ff_box_centre(object->solid.bounds);
  ff_colliders *near = &world->scratch;
  ff_scene_fixed_near(&world->scene, ff_box_between(eye, centre), near);
  ff_colliders_learn_fully(near);
  ff_surroundings surroundings = ff_surroundings_of(near, false);
  ff_hit hit = ff_sweep_to(&surroundings, (ff_capsule){eye, FF_SKIN, 2 * FF_SKIN}, centre);
  return hit.hit && !ff_box_holds(object->solid.bounds, (ff_box){hit.point, hit.point});
}

bool ff_grab(ff_world *world, ff_occupant *occupant, const ff_object *object, double pitch, ff_error *error) {
  uint64_t number = object->spec.number;
  if (!object->body) return FF_FAIL(error, 422, "Only a dynamic object can be picked up.");
  if (occupant->carried != number) {
    double mass = ff_body_mass(world->dynamics.bodies, object->body);
    if (distance_to(occupant, object) > REACH || is_behind_something(world, occupant, object))
      return FF_FAIL(error, 422, "It is out of reach. Go within %g m of it, with nothing in between.", REACH);
    if (mass > HEAVIEST && !object->spec.dynamic.joint.present)
      return FF_FAIL(error, 422, "It weighs %.0f kg, and an avatar lifts at most %g. Push it instead.", mass,
                     HEAVIEST);
    for (size_t slot = 0; slot < world->occupants.slots.count; slot++)
      if (world->occupants.slots.items[slot] && world->occupants.slots.items[slot]->carried == number)
        return FF_FAIL(error, 409, "Someone else is carrying it.");
    set_carried(world, occupant, number);
  }
  occupant->carry_pitch = pitch;
  return true;
}

void ff_release(ff_world *world, ff_occupant *occupant, double speed) {
  ff_body_id body = body_of(world, occupant->carried);
  if (body && speed > 0) {
    ff_bodies *bodies = world->dynamics.bodies;
    speed = ff_min(speed, sqrt(2 * THROW_ENERGY / ff_body_mass(bodies, body)));
    ff_vec3 velocity =
        ff_along(occupant->body.velocity, facing(occupant->controls.yaw, occupant->carry_pitch), speed);
    ff_body_set_velocity(bodies, body, velocity, ff_body_motion(bodies, body).spin);
  }
  set_carried(world, occupant, 0);
}
