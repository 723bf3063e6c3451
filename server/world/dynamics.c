#include <stdlib.h>

#include "server/base/log.h"
#include "server/world/tissues/tissues.h"

enum { MOST_WAIT_TICKS = 30, LOOK_AHEAD_EVERY = 8, MOST_GLIDE_TICKS = 15 };
/* A kinematic object that an edit moves farther than this has jumped, and drags nothing along. */
static const double LONGEST_GLIDE = 1, WAKE_MARGIN = 0.1;

void ff_dynamics_wake(ff_world *world, ff_box region) {
  if (world->dynamics.bodies && world->phase == FF_WORLD_OPEN)
    ff_bodies_wake(world->dynamics.bodies, ff_box_grown(region, ff_splat(WAKE_MARGIN)));
}

static void set_moving(ff_dynamics *dynamics, ff_object *object, bool moving) {
  if (moving == object->moving) return;
  object->moving = moving;
  if (!moving) {
    dynamics->moving.items[object->moving_slot] = NULL;
    FF_PUSH(dynamics->free_slots, object->moving_slot);
    if (dynamics->free_slots.count == dynamics->moving.count)
      dynamics->free_slots.count = dynamics->moving.count = 0;
  } else if (dynamics->free_slots.count) {
    object->moving_slot = dynamics->free_slots.items[--dynamics->free_slots.count];
    dynamics->moving.items[object->moving_slot] = object;
  } else {
    object->moving_slot = (uint32_t)dynamics->moving.count;
    FF_PUSH(dynamics->moving, object);
  }
}

static void mark_unsaved(ff_dynamics *dynamics, ff_object *object) {
  if (!object->unsaved) FF_PUSH(dynamics->unsaved, object->spec.number);
  object->unsaved = true;
}

static void drop_body(ff_world *world, ff_object *object) {
  if (object->body) ff_body_remove(world->dynamics.bodies, object->body);
  object->body = 0;
  set_moving(&world->dynamics, object, false);
}

void ff_dynamics_remove(ff_world *world, ff_object *object) {
  drop_body(world, object);
  ff_dynamics_wake(world, object->solid.bounds);
}

static ff_form form_of(const ff_object_spec *spec) {
  static const ff_form_kind OF_SHAPE[] = {FF_FORM_PARTS, FF_FORM_BOX, FF_FORM_SPHERE, FF_FORM_CAPSULE};
  ff_form_kind kind = spec->collider == FF_COLLIDER_BOX ? FF_FORM_BOX : OF_SHAPE[spec->shape];
  return (ff_form){kind, ff_object_local_bounds(spec), kind == FF_FORM_PARTS ? spec->asset->parts : NULL,
                   spec->scale};
}

static void add_body(ff_world *world, ff_object *object) {
  ff_dynamics *dynamics = &world->dynamics;
  const ff_object_spec *spec = &object->spec;
  const ff_body_spec *body = &spec->dynamic;
  if (!dynamics->bodies) dynamics->bodies = ff_bodies_new();
  object->body = ff_body_add(
      dynamics->bodies, &(ff_body_def){.form = form_of(spec),
                                       .motion = {spec->position, spec->rotation, body->velocity, body->spin},
                                       .mass = body->mass,
                                       .friction = body->friction,
                                       .restitution = body->restitution,
                                       .may_sleep = body->may_sleep,
                                       .asleep = body->asleep,
                                       .collides = spec->collider != FF_COLLIDER_NONE,
                                       .owner = object});
}

static void keep_live_motion(ff_object_spec *spec, const ff_object_spec *live) {
  if (!spec->gave_position) spec->position = live->position;
  if (!spec->gave_rotation) spec->rotation = live->rotation;
  if (spec->body != FF_BODY_DYNAMIC || spec->gave_position) return;
  if (!spec->dynamic.gave_velocity) spec->dynamic.velocity = live->dynamic.velocity;
  if (!spec->dynamic.gave_spin) spec->dynamic.spin = live->dynamic.spin;
}

/* Edits and scripts move an object in hops. Bodies on it feel the speed that the hops add up to. */
static void start_glide(const ff_world *world, ff_object *object, const ff_placement *before) {
  const ff_placement *after = &object->solid.placement;
  uint64_t ticks = world->tick - object->hopped_at;
  if (!ticks || ticks > MOST_GLIDE_TICKS) ticks = ticks ? MOST_GLIDE_TICKS : 1;
  ff_vec3 travel = ff_sub(after->position, before->position), turn = ff_splat(0);
  for (int axis = 0; axis < 3; axis++)
    turn = ff_along(turn, ff_cross(before->rotation.axis[axis], after->rotation.axis[axis]), 0.5);
  object->hopped_at = world->tick;
  object->glides_until = ff_length(travel) <= LONGEST_GLIDE ? world->tick + ticks : 0;
  object->hops++;
  object->glide = ff_scale(travel, FF_TICK_RATE / (double)ticks);
  object->glide_spin = ff_scale(turn, FF_TICK_RATE / (double)ticks);
}

ff_object *ff_dynamics_put(ff_world *world, ff_object_spec spec) {
  ff_object *object = ff_scene_find(&world->scene, spec.number);
  ff_placement before = object ? object->solid.placement : ff_object_placement(&spec);
  /* A still object has no stored pose but the edit's own. */
  if (object && ff_layer_of(&spec) != FF_LAYER_STILL) keep_live_motion(&spec, &object->spec);
  if (object) ff_dynamics_remove(world, object);
  object = ff_scene_put(&world->scene, &spec);
  object->body_error = NULL;
  if (world->phase == FF_WORLD_OPEN && ff_layer_of(&spec) != FF_LAYER_STILL)
    mark_unsaved(&world->dynamics, object);
  if (spec.body == FF_BODY_KINEMATIC) start_glide(world, object, &before);
  if (spec.body == FF_BODY_DYNAMIC)
    add_body(world, object);
  else
    ff_dynamics_wake(world, object->solid.bounds);
  return object;
}

/* Where `rest` is once what was at `was` has gone to where `holder` is now. */
static ff_motion taken_along(ff_motion rest, ff_motion was, const ff_object_spec *holder) {
  ff_quat back = {{-was.rotation.x, -was.rotation.y, -was.rotation.z, was.rotation.w}},
          turn = ff_compose(holder->rotation, back);
  ff_basis basis = ff_basis_of(turn);
  return (ff_motion){.position =
                         ff_add(holder->position, ff_turn(&basis, ff_sub(rest.position, was.position))),
                     .rotation = ff_compose(turn, rest.rotation)};
}

static void join(ff_world *world, ff_object *object, ff_object *other) {
  ff_joint_def def = object->spec.dynamic.joint.def;
  object->is_jointed = true;
  if (other) other->is_jointed = true;
  if (other && !other->body) {
    def.rest = taken_along(def.rest, def.other_rest, &other->spec);
    ff_dynamics_wake(world, object->solid.bounds);
  }
  ff_placement rest = {def.rest.position, object->spec.scale, ff_basis_of(def.rest.rotation)};
  def.anchor = ff_to_world(&rest, def.anchor);
  def.axis = ff_unit(ff_turn(&rest.rotation, def.axis));
  def.other = other ? other->body : 0;
  ff_body_join(world->dynamics.bodies, object->body, &def);
}

/* Renews the joints that involve `renewed`, or with none, any object edited since that revision. */
static void join_all(ff_world *world, uint64_t since_revision, const ff_object *renewed) {
  for (size_t i = 0; i < world->scene.objects.count; i++) {
    ff_object *object = world->scene.objects.items[i];
    const ff_joint_spec *joint = &object->spec.dynamic.joint;
    if (!object->body || !joint->present) continue;
    /* Joined to something that does not fall, it is held where that is; to something deleted, by nothing. */
    ff_object *other = joint->to ? ff_scene_find(&world->scene, joint->to) : NULL;
    bool edited = object->revision > since_revision || (other && other->revision > since_revision);
    if (joint->to && !other)
      ff_body_join(world->dynamics.bodies, object->body, NULL);
    else if (renewed ? object == renewed || other == renewed : edited)
      join(world, object, other);
  }
}

void ff_dynamics_review(ff_world *world, uint64_t since_revision) {
  if (!world->dynamics.bodies) return;
  join_all(world, since_revision, NULL);
  for (size_t i = 0; i < world->scene.objects.count; i++) {
    const ff_object *object = world->scene.objects.items[i];
    if (object->body && object->revision > since_revision && ff_prepare_way(world, object, true))
      world->dynamics.wait_ticks = MOST_WAIT_TICKS;
  }
}

void ff_dynamics_drive(ff_world *world, ff_object *object, ff_vec3 position, ff_quat rotation) {
  ff_placement before = object->solid.placement;
  ff_box was = object->solid.bounds;
  ff_scene_move(&world->scene, object, position, rotation);
  if (object->body) {
    drop_body(world, object);
    object->spec.dynamic.asleep = false;
    add_body(world, object);
  } else {
    start_glide(world, object, &before);
    world->solidity++;
    ff_dynamics_wake(world, ff_box_join(was, object->solid.bounds));
  }
  if (object->is_jointed) join_all(world, 0, object);
  set_moving(&world->dynamics, object, true);
  mark_unsaved(&world->dynamics, object);
}

void ff_dynamics_rest(ff_world *world, ff_object *object) {
  set_moving(&world->dynamics, object, false);
  /* Motion is streamed rounded and only nearby, so everyone is told exactly where it ends. */
  ff_world_object_changed(world, object);
}

static void solids_near(void *context, ff_box region, void (*found)(void *asker, const ff_solid *solid),
                        void *asker) {
  ff_world *world = context;
  ff_colliders *near = &world->dynamics.found;
  ff_scene_fixed_near(&world->scene, region, near);
  for (size_t i = 0; i < near->count; i++) {
    const ff_object *object = near->items[i]->owner;
    uint64_t placed = object->solid.opening_count ? world->solidity : object->revision + object->hops;
    ff_solid solid = {.collider = &object->solid,
                      .id = object->spec.number,
                      .revision = placed << 32 |
                                  (ff_is_learned(&object->spec) ? object->spec.asset->learned.version : 0)};
    if (world->tick <= object->glides_until) {
      solid.velocity = object->glide;
      solid.spin = object->glide_spin;
    }
    found(asker, &solid);
  }
}

static void take_out(ff_world *world, ff_object *object, const char *why) {
  drop_body(world, object);
  object->body_error = why;
  object->spec.dynamic.velocity = object->spec.dynamic.spin = ff_splat(0);
  ff_log("%s: object %s: %s", world->name, ff_object_id_of(object->spec.number).text, why);
  ff_world_object_changed(world, object);
}

/* Returns false if it has left the world. */
static bool follow_body(ff_world *world, ff_object *object) {
  ff_dynamics *dynamics = &world->dynamics;
  ff_motion motion = ff_body_motion(dynamics->bodies, object->body);
  if (ff_largest(ff_abs3(motion.position)) > (double)world->options->max_coordinate) return false;
  ff_body_spec *body = &object->spec.dynamic;
  body->velocity = motion.velocity;
  body->spin = motion.spin;
  body->asleep = ff_body_is_asleep(dynamics->bodies, object->body);
  ff_scene_move(&world->scene, object, motion.position, motion.rotation);
  mark_unsaved(dynamics, object);
  if (body->asleep)
    ff_dynamics_rest(world, object);
  else
    set_moving(dynamics, object, true);
  if (object->spec.script) ff_scripting_put(world, object, false);
  if (world->assets.count && (world->tick + object->spec.number) % LOOK_AHEAD_EVERY == 0)
    ff_prepare_way(world, object, false);
  return true;
}

static void take_news(ff_world *world, const ff_bodies_news *news) {
  /* The news lasts only until a body is changed, so that is left for last. */
  FF_LIST(ff_object *) lost = {0};
  for (size_t i = 0; i < news->moved_count; i++)
    if (!follow_body(world, news->moved[i])) FF_PUSH(lost, news->moved[i]);
  size_t left_the_world = lost.count;
  for (size_t i = 0; i < news->failed_count; i++) FF_PUSH(lost, news->failed[i]);
  ff_box on_air = ff_box_empty();
  for (size_t i = 0; i < news->touch_count; i++)
    if (ff_judge_body_touch(world, &news->touches[i])) on_air = ff_box_with(on_air, news->touches[i].point);

  if (on_air.min.x <= on_air.max.x) ff_dynamics_wake(world, on_air);
  for (size_t i = 0; i < lost.count; i++)
    take_out(world, lost.items[i],
             i < left_the_world
                 ? "It passed the coordinate limit, and is no longer simulated. Give it a new position."
                 : "Its motion became non-finite, and it is no longer simulated. Check its mass, size and "
                   "joint, and edit it to try again.");
  free(lost.items);
}

void ff_dynamics_step(ff_world *world, bool watched) {
  ff_dynamics *dynamics = &world->dynamics;
  for (size_t slot = 0; dynamics->bodies && slot < world->occupants.slots.count; slot++) {
    ff_occupant *occupant = world->occupants.slots.items[slot];
    if (occupant && occupant->carried) ff_carry(world, occupant);
  }
  if (!ff_dynamics_is_active(dynamics)) return;
  if (dynamics->wait_ticks && ff_learning_is_mending(world) && --dynamics->wait_ticks) return;
  dynamics->wait_ticks = 0;
  ff_tissues_push_bodies(world);
  dynamics->bystanders.count = dynamics->viewers.count = 0;
  for (size_t slot = 0; slot < world->occupants.slots.count; slot++) {
    const ff_occupant *occupant = world->occupants.slots.items[slot];
    ff_bystander bystander;
    if (!occupant || !occupant->visible) continue;
    if (ff_bystander_of(world, occupant, &bystander)) FF_PUSH(dynamics->bystanders, bystander);
    FF_PUSH(dynamics->viewers, ff_viewer_of(occupant));
  }
  ff_bodies_news news = ff_bodies_step(
      dynamics->bodies,
      &(ff_bodies_step_def){.seconds = FF_TICK_SECONDS,
                            .gravity = world->settings.gravity,
                            .ground = world->settings.ground,
                            .solids_near = solids_near,
                            .context = world,
                            .solids_revision = world->solidity,
                            .bystanders = dynamics->bystanders.items,
                            .bystander_count = dynamics->bystanders.count,
                            .perceptual = watched && world->settings.perceptual && dynamics->viewers.count,
                            .viewers = dynamics->viewers.items,
                            .viewer_count = dynamics->viewers.count});
  take_news(world, &news);
}

void ff_dynamics_free(ff_dynamics *dynamics) {
  if (dynamics->bodies) ff_bodies_free(dynamics->bodies);
  free(dynamics->moving.items);
  free(dynamics->free_slots.items);
  free(dynamics->unsaved.items);
  free(dynamics->bystanders.items);
  free(dynamics->viewers.items);
  free(dynamics->found.items);
}
