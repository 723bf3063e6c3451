#include "server/world/devices/devices.h"

enum { MOST_NEIGHBOURS = 512, LOGGED_A_SECOND = 20 };
/* A solid that goes farther than this at once has been put elsewhere, and sweeps nothing along. */
static const double LONGEST_SHOVE = 0.6, LOOK_AGAIN_AFTER = 0.1, LOOK_AHEAD_EVERY = 0.008;
/* A body is asked to close this share of its overlap with the hand in a tick. */
static const double CLOSING_SHARE = 0.5, FASTEST_PUSH = 1, HARDEST_PUSH = 40;

/* A tip that is costly to move is left to its poses for a while, since those are metered. */
static const double COSTLY_SECONDS = 0.002, COSTLY_RESTS = 10;

static uint64_t scene_changes(const ff_world *world) { return world->scene.revision + world->scene.motion; }

static const ff_object *object_of(const ff_collider *collider) { return collider->owner; }

/* The real surfaces, whatever avatars are made to meet. */
static ff_solids solids_near(ff_world *world, ff_box region, double margin) {
  ff_colliders *near = &world->devices->near;
  ff_scene_near(&world->scene, ff_box_grown(region, ff_splat(margin)), near);
  for (size_t i = 0; i < near->count; i++) near->items[i] = &object_of(near->items[i])->truth;
  return (ff_solids){near->items, (uint32_t)near->count, world->settings.ground};
}

static ff_solids neighbours_near(ff_world *world, const ff_proxy *proxy) {
  return solids_near(world, (ff_box){proxy->position, proxy->position},
                     proxy->radius + LONGEST_SHOVE + LOOK_AGAIN_AFTER);
}

static void dodge_what_moved(ff_world *world, ff_tip *tip) {
  ff_proxy *proxy = &tip->proxy;
  ff_solids near = {0};
  for (size_t i = 0; i < tip->neighbours.count; i++) {
    const ff_neighbour *was = &tip->neighbours.items[i];
    const ff_object *object = ff_scene_find(&world->scene, was->object);
    if (!object) continue;
    ff_vec3 carried = ff_to_world(&object->truth.placement, ff_to_local(&was->placement, proxy->position));
    double shove = ff_distance(carried, proxy->position);
    ff_box way = ff_box_grown(ff_box_between(carried, proxy->position), ff_splat(proxy->radius + 1e-3));
    if (shove < 1e-9 || shove > LONGEST_SHOVE || !ff_box_overlaps(way, object->truth.bounds)) continue;
    if (!near.count) near = neighbours_near(world, proxy);
    uint32_t at = 0;
    while (at < near.count && near.colliders[at] != &object->truth) at++;
    if (at < near.count) ff_proxy_dodge(proxy, &near, at, &was->placement);
  }
}

static void note_neighbours(ff_world *world, ff_tip *tip) {
  ff_solids near = neighbours_near(world, &tip->proxy);
  tip->neighbours.count = 0;
  for (uint32_t i = 0; i < near.count && i < MOST_NEIGHBOURS; i++)
    FF_PUSH(tip->neighbours,
            (ff_neighbour){object_of(near.colliders[i])->spec.number, near.colliders[i]->placement});
  tip->neighbours_of = tip->proxy.position;
  tip->neighbours_at = scene_changes(world);
}

void ff_tip_move(ff_world *world, ff_tip *tip, bool afresh) {
  ff_proxy *proxy = &tip->proxy, before = *proxy;
  bool changed = tip->neighbours_at != scene_changes(world);
  if (afresh)
    proxy->position = tip->goal;
  else if (changed)
    dodge_what_moved(world, tip);
  /* Each move brings it nearer the goal, so it stays within this ball. */
  ff_box range = ff_box_around(tip->goal, ff_splat(ff_distance(tip->goal, proxy->position)));
  ff_solids near = solids_near(world, range, ff_proxy_reach(proxy));
  ff_proxy_slide(proxy, &near, tip->goal);
  /* What lies ahead of a sliding tip is a third of its cost, and changes slowly. */
  bool slides_on = !changed && ff_distance(proxy->position, before.position) < 1e-3 &&
                   ff_proxy_is_pressing(proxy) && ff_proxy_is_pressing(&before);
  if (slides_on && tip->heard_at - tip->looked_ahead_at < LOOK_AHEAD_EVERY) {
    ff_proxy_keep_foreseen(proxy, &before);
  } else {
    ff_proxy_look_ahead(proxy, &near, tip->motion.velocity, &before);
    tip->looked_ahead_at = tip->heard_at;
  }
  if (afresh || changed || ff_distance(proxy->position, tip->neighbours_of) > LOOK_AGAIN_AFTER)
    note_neighbours(world, tip);
}

static ff_vec3 touched_point(const ff_tip *tip, const ff_proxy_contact *contact) {
  return ff_along(contact->centre, contact->normal, -tip->proxy.radius);
}

void ff_tip_tick(ff_world *world, ff_tip *tip, const ff_device_spec *spec, double strength) {
  if (tip->neighbours_at != scene_changes(world)) {
    double start = ff_device_clock();
    if (start < tip->rests_until) return;
    ff_tip_move(world, tip, false);
    double took = ff_device_clock() - start;
    if (took > COSTLY_SECONDS) tip->rests_until = start + took * COSTLY_RESTS;
  }
  double stretch = ff_distance(tip->goal, tip->proxy.position);
  for (int i = 0; i < tip->proxy.contact_count; i++) {
    const ff_proxy_contact *contact = &tip->proxy.contacts[i];
    const ff_object *object = contact->collider ? object_of(contact->collider) : NULL;
    if (!object || !object->body || contact->push <= 0) continue;
    ff_bodies *bodies = world->dynamics.bodies;
    double force = ff_min(spec->stiffness, spec->max_force / stretch) * contact->push;
    force = ff_min(force, ff_min(spec->max_force, HARDEST_PUSH * ff_body_mass(bodies, object->body)));
    ff_body_press(bodies, object->body, touched_point(tip, contact), ff_scale(contact->normal, -1),
                  ff_min(CLOSING_SHARE * contact->push * FF_TICK_RATE, FASTEST_PUSH), force * strength);
  }
}

/* As for avatars: when a touch begins, and four times a second while it lasts. */
void ff_tip_log(ff_world *world, ff_device *device, ff_tip *tip, const ff_object *object,
                const ff_proxy_contact *contact) {
  double now = tip->heard_at;
  ff_tip_press *press = tip->presses;
  for (ff_tip_press *each = press; each < tip->presses + FF_MAX_PRESSES; each++)
    if (press->object != object->spec.number &&
        (each->object == object->spec.number || each->seen < press->seen))
      press = each;
  bool due = press->object != object->spec.number ||
             now - press->seen > FF_SAME_CONTACT_TICKS * FF_TICK_SECONDS ||
             now - press->logged >= FF_LOG_EVERY * FF_TICK_SECONDS;
  *press = (ff_tip_press){object->spec.number, now, due ? now : press->logged};
  if (!due || !ff_allowance_take(&device->logging, (uint64_t)(now * 1000), LOGGED_A_SECOND, LOGGED_A_SECOND))
    return;
  ff_contact logged = {.source = "device",
                       .who = device->holder->id.text,
                       .name = device->holder->name,
                       .position = touched_point(tip, contact),
                       .normal = contact->normal};
  ff_log_contact(world, object, &logged, device->holder);
}
