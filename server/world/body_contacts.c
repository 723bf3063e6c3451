/* Bodies meet ghosts as avatars do, with a ball of their own size to tell one by. */
#include "server/world/world.h"

static const double LOOK_AHEAD_SECONDS = 0.4, LOOK_AROUND = 0.5;

static double ball_radius(const ff_object *body) {
  double thinnest =
      ff_smallest(ff_abs3(ff_mul(ff_box_size(ff_object_local_bounds(&body->spec)), body->spec.scale)));
  return ff_clamp(thinnest / 2, 0.005, FF_AVATAR_RADIUS);
}

static ff_capsule ball_at(ff_vec3 centre, double radius) {
  return (ff_capsule){ff_sub(centre, ff_v3(0, radius, 0)), radius, 2 * radius};
}

static void mend_around(ff_world *world, const ff_object *object, ff_box region,
                        const ff_capsule *free_ball) {
  const ff_placement *placement = &object->solid.placement;
  ff_mend_request request = {.region =
                                 ff_box_to_local(placement, ff_box_grown(region, ff_splat(LOOK_AROUND))),
                             .has_witness = free_ball != NULL};
  if (free_ball)
    request.witness =
        (ff_witness){ff_capsule_core(placement, *free_ball), free_ball->radius - FF_SLOP, placement->scale};
  ff_learning_request(world, object->spec.asset, &request);
}

bool ff_judge_body_touch(ff_world *world, const ff_body_touch *touch) {
  ff_object *body = touch->owner;
  const ff_object *object = ff_scene_find(&world->scene, touch->solid);
  uint64_t since = world->tick - body->judged_at;
  bool is_new = touch->began && (since > FF_SAME_CONTACT_TICKS || touch->solid != body->judged_solid);
  /* Every solid that it touches is judged in the same tick. */
  if (!object || (!is_new && since && since < FF_LOG_EVERY)) return false;
  body->judged_at = world->tick;
  body->judged_solid = touch->solid;

  const ff_refinement *rules = &world->settings.refinement;
  double radius = ball_radius(body), gap = 0;
  ff_capsule ball = ball_at(ff_along(touch->point, touch->normal, radius + FF_SKIN), radius);
  ff_vec3 onward = ff_scale(touch->normal, -1);
  if (touch->approximate && object->solid.map != object->truth.map)
    gap = ff_max(0, ff_sweep(&(ff_surroundings){&(const ff_collider *){&object->truth}, 1, false}, ball,
                             onward, 1 + rules->tolerance)
                            .distance -
                        FF_SKIN);
  bool ghost = gap > rules->tolerance;
  if (ghost || is_new || touch->normal.y < FF_WALKABLE_NORMAL) {
    ff_object_id who = ff_object_id_of(body->spec.number);
    ff_contact contact = {.source = "body",
                          .who = who.text,
                          .name = body->spec.name,
                          .position = touch->point,
                          .normal = touch->normal,
                          .gap = gap,
                          .ghost = ghost};
    ff_log_contact(world, object, &contact, NULL);
  }
  if (!ghost || !ff_is_learned(&object->spec) || !ff_learning_is_on(world)) return false;
  ball.feet = ff_along(ball.feet, onward, ff_min(gap, radius));
  if (rules->trigger == FF_TRIGGER_INSTANT) mend_around(world, object, body->solid.bounds, &ball);
  return true;
}

bool ff_prepare_way(ff_world *world, const ff_object *body, bool just_placed) {
  if (!world->assets.count || !ff_learning_is_on(world) ||
      (!just_placed && world->settings.refinement.trigger != FF_TRIGGER_INSTANT))
    return false;
  ff_box here = body->solid.bounds;
  ff_vec3 travel = ff_scale(body->spec.dynamic.velocity, just_placed ? 0 : LOOK_AHEAD_SECONDS);
  ff_box way = ff_box_join(here, (ff_box){ff_add(here.min, travel), ff_add(here.max, travel)});
  ff_capsule ball = ball_at(ff_box_centre(here), ball_radius(body));
  bool inside = false;
  ff_scene_fixed_near(&world->scene, way, &world->scratch);
  for (size_t i = 0; i < world->scratch.count; i++) {
    const ff_object *object = world->scratch.items[i]->owner;
    if (!ff_is_learned(&object->spec)) continue;
    bool shut_in = just_placed && ff_clearance(&object->solid, ball, 0) < -FF_SKIN &&
                   ff_clearance(&object->truth, ball, 0) > -FF_SKIN;
    if (shut_in || (!just_placed && !ff_asset_is_settled(object->spec.asset)))
      mend_around(world, object, way, shut_in ? &ball : NULL);
    inside |= shut_in;
  }
  return inside;
}
