#include <stdlib.h>

#include "server/world/world.h"

enum { FLOOR_CHECK_EVERY = 3, REHEARSAL_TICKS = 12 };
static const double LOOK_AHEAD_SECONDS = 0.6, LOOK_AROUND = 1.2, LOOK_AGAIN_AFTER = 0.4;

/* Returns whether a row is due. */
static bool press(const ff_world *world, ff_occupant *occupant, uint64_t object, bool ghost) {
  ff_press *found = NULL, *stalest = occupant->presses;
  for (ff_press *p = occupant->presses; p < occupant->presses + FF_MAX_PRESSES; p++) {
    if (p->object == object && p->ghost == ghost) found = p;
    if (p->seen < stalest->seen) stalest = p;
  }
  if (!found && stalest->seen == world->tick) return false;
  bool due = !found || world->tick - found->seen > FF_SAME_CONTACT_TICKS ||
             world->tick - found->logged >= FF_LOG_EVERY;
  *(found ? found : stalest) = (ff_press){object, world->tick, due ? world->tick : found->logged, ghost};
  return due;
}

static void note(ff_world *world, ff_occupant *occupant, const ff_touch *touch, double gap, bool ghost) {
  const ff_object *object = touch->hit.collider->owner;
  if (!press(world, occupant, object->spec.number, ghost)) return;
  ff_contact contact = {.source = "avatar",
                        .who = occupant->id.text,
                        .name = occupant->name,
                        .position = touch->hit.point,
                        .normal = touch->hit.normal,
                        .gap = gap,
                        .ghost = ghost};
  ff_log_contact(world, object, &contact, occupant);
}

static void judge_touch(ff_world *world, ff_occupant *occupant, const ff_touch *touch, bool check_floor) {
  const ff_object *object = touch->hit.collider->owner;
  const ff_refinement *rules = &world->settings.refinement;
  ff_gap gap = {0};
  if (touch->hit.approximate && object->solid.map != object->truth.map && (check_floor || !touch->incidental))
    gap = ff_measure_gap(&object->truth, touch, rules->tolerance);
  bool ghost = gap.gap > rules->tolerance;
  if (ghost || !touch->incidental) note(world, occupant, touch, gap.gap, ghost);
  if (ghost && rules->trigger == FF_TRIGGER_INSTANT && ff_is_learned(&object->spec))
    ff_learning_make_room(world, object, gap.free_feet);
}

static ff_avatar rehearse(const ff_world *world, ff_avatar avatar, ff_move move, const ff_colliders *near,
                          ff_vec3 path[REHEARSAL_TICKS]) {
  ff_surroundings surroundings = ff_surroundings_of(near, world->settings.ground);
  ff_touches touches;
  for (int tick = 0; tick < REHEARSAL_TICKS; tick++) {
    avatar = ff_avatar_step(avatar, move, &surroundings, world->settings.gravity.y, &touches);
    path[tick] = avatar.position;
  }
  return avatar;
}

/* Boxes that are each within the tolerance can still close a narrow door, or raise a step past the limit. So
 * when an avatar is held, its next steps are tried on the real triangles, and that way is cleared if it is
 * one. */
static void doubt_obstacle(ff_world *world, ff_occupant *occupant, ff_move move) {
  uint64_t since = world->tick - occupant->doubted_tick;
  if (since < 2 ||
      (since < FF_LOG_EVERY && ff_distance(occupant->body.position, occupant->doubted_at) < 0.05))
    return;
  occupant->doubted_tick = world->tick;
  occupant->doubted_at = occupant->body.position;

  ff_colliders *truths = &world->scratch;
  truths->count = 0;
  for (size_t i = 0; i < occupant->near.count; i++) FF_PUSH(*truths, occupant->near.items[i]);
  if (!ff_colliders_learn_fully(truths)) return;
  ff_vec3 path[REHEARSAL_TICKS], heading = ff_unit(ff_v3(move.x, 0, move.z));
  move = (ff_move){.x = heading.x, .z = heading.z, .jump = move.jump};
  ff_vec3 on_map = rehearse(world, occupant->body, move, &occupant->near, path).position;
  ff_vec3 in_truth = rehearse(world, occupant->body, move, truths, path).position;
  if (ff_dot(ff_sub(in_truth, on_map), heading) <= world->settings.refinement.tolerance) return;

  for (size_t i = 0; i < occupant->near.count; i++) {
    const ff_object *object = occupant->near.items[i]->owner;
    for (int tick = 0; ff_is_learned(&object->spec) && tick < REHEARSAL_TICKS; tick++)
      if (ff_clearance(&object->solid, ff_avatar_capsule(path[tick]), 0) < -FF_SKIN)
        ff_learning_make_room(world, object, path[tick]);
  }
}

static void look_ahead(ff_world *world, ff_occupant *occupant) {
  const ff_avatar *body = &occupant->body;
  if (occupant->looked_revision == world->scene.revision &&
      ff_distance(body->position, occupant->looked_from) < LOOK_AGAIN_AFTER)
    return;
  occupant->looked_revision = world->scene.revision;
  occupant->looked_from = body->position;
  ff_box here = ff_capsule_box(ff_avatar_capsule(body->position));
  ff_box soon =
      ff_capsule_box(ff_avatar_capsule(ff_along(body->position, body->velocity, LOOK_AHEAD_SECONDS)));
  ff_box way = ff_box_grown(ff_box_join(here, soon), ff_splat(LOOK_AROUND));
  ff_scene_near(&world->scene, way, &world->scratch);
  for (size_t i = 0; i < world->scratch.count; i++) {
    const ff_object *object = world->scratch.items[i]->owner;
    if (ff_is_learned(&object->spec) && !ff_asset_is_settled(object->spec.asset))
      ff_learning_request(world, object->spec.asset,
                          &(ff_mend_request){.region = ff_box_to_local(&object->solid.placement, way)});
  }
}

void ff_after_step(ff_world *world, ff_occupant *occupant, ff_move move, const ff_touches *touches) {
  bool blocked = false;
  for (int i = 0; i < touches->count; i++) blocked |= !touches->items[i].incidental;
  bool check_floor = blocked || (world->tick + occupant->slot) % FLOOR_CHECK_EVERY == 0 ||
                     occupant->rested_at == ff_world_solidity(world);
  for (int i = 0; i < touches->count; i++)
    if (touches->items[i].hit.collider) judge_touch(world, occupant, &touches->items[i], check_floor);

  if (world->settings.refinement.trigger != FF_TRIGGER_INSTANT || !world->assets.count) return;
  if (!ff_move_is_idle(&move) || !occupant->body.grounded) look_ahead(world, occupant);
  ff_vec3 wish = ff_v3(move.x, 0, move.z);
  double wanted = ff_min(ff_length(wish), 1) * (move.run ? FF_RUN_SPEED : FF_WALK_SPEED);
  if (blocked && ff_dot(occupant->body.velocity, ff_unit(wish)) < wanted / 2)
    doubt_obstacle(world, occupant, move);
}
