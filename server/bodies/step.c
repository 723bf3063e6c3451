#include "server/bodies/engine.h"

static const int SUBSTEPS[FF_TIERS] = {1, 4, 8, 20};
/* Metres and radians a second. Only a sphere's outline stays put while it spins. */
static const double FASTEST = 1000, FASTEST_SPIN = 100, FASTEST_ROLL = 2000;
static const double STILL_SPEED = 0.015, JITTER = 0.002;
/* A column of n bodies of width w buckles once n^3 / w passes a limit, which grows with the substeps. */
static const double BUCKLING = 11000, EARTH_GRAVITY = 9.81, CALM_SPEED = 0.3;
enum { LOOK_EVERY = 4, RECALL_EVERY = 8 };

void ff_rigid_activate(ff_bodies *bodies, uint32_t index) {
  ff_body *body = &bodies->all.items[index];
  double seconds = bodies->step.seconds;
  body->sway = body->shape.lever * ff_min(ff_length(body->spin) * seconds, 1);
  body->stride = ff_length(body->velocity) * seconds + body->sway;
  body->island = index;
  body->mover = body->bystanders = 0;
  body->jostled = body->restless = false;
  FF_APPEND(bodies->active, index);
}

void ff_rigid_rouse(ff_bodies *bodies, uint32_t index) {
  if (ff_is(bodies, index, FF_COASTING)) {
    ff_rigid_land(bodies, index);
    if (!bodies->stepping) return;
    bodies->all.items[index].attention = (uint8_t)ff_rigid_attention_on(bodies, index);
    ff_rigid_activate(bodies, index);
  }
  ff_rigid_wake_island(bodies, index);
}

static bool is_sound(const ff_body *body) {
  return isfinite(ff_square(body->pose.origin) + ff_square(body->velocity) + ff_square(body->spin) +
                  body->rotation.w);
}

static void limit_speed(ff_body *body) {
  body->velocity = ff_capped(body->velocity, FASTEST);
  body->spin = ff_capped(body->spin, body->shape.is_sphere ? FASTEST_ROLL : FASTEST_SPIN);
}

static void take_out(ff_bodies *bodies, uint32_t index) {
  FF_APPEND(bodies->failed, bodies->proxies.items[index].owner);
  ff_rigid_discard(bodies, index);
}

/* Flights and rest were both worked out for the last step's conditions. */
static void adopt(ff_bodies *bodies, const ff_bodies_step_def *step) {
  const ff_bodies_step_def *last = &bodies->step;
  bool upset = last->seconds > 0 && (!ff_same(last->gravity, step->gravity) || last->ground != step->ground);
  bool replan = upset || last->seconds != step->seconds || last->perceptual != step->perceptual;
  for (uint32_t i = 0; replan && i < bodies->all.count; i++) {
    if (upset || ff_is(bodies, i, FF_COASTING)) ff_rigid_rouse(bodies, i);
    bodies->all.items[i].solids.good_until = 0;
    bodies->all.items[i].attention = FF_WATCHED;
  }
  bodies->step = *step;
}

/* Taking a body out wakes what it was joined to, so this comes before any is made active. */
static void take_out_unsound(ff_bodies *bodies) {
  for (uint32_t i = 0; bodies->suspect && i < bodies->all.count; i++)
    if (ff_is(bodies, i, FF_ACTIVE) && !is_sound(&bodies->all.items[i])) take_out(bodies, i);
  bodies->suspect = false;
}

static void begin_body(ff_bodies *bodies, uint32_t index, bool looks) {
  ff_body *body = &bodies->all.items[index];
  limit_speed(body);
  if (looks) body->attention = (uint8_t)ff_rigid_attention_on(bodies, index);
  if (ff_rigid_try_coast(bodies, index)) return;
  ff_rigid_activate(bodies, index);
  ff_rigid_refit(bodies, index);
}

static void begin_bodies(ff_bodies *bodies, bool solids_changed) {
  const uint8_t *states = bodies->states.items;
  const uint32_t *landings = bodies->landings.items;
  for (uint32_t i = 0, tick = bodies->tick, count = (uint32_t)bodies->all.count; i < count; i++) {
    if (states[i] & FF_ACTIVE) {
      begin_body(bodies, i, (tick + i) % LOOK_EVERY == 0);
    } else if (!(states[i] & FF_COASTING)) {
      continue;
    } else if (landings[i] == tick && states[i] & FF_LOOSE) {
      /* It stays loose for the step in which it bounces. */
      ff_rigid_land(bodies, i);
      ff_rigid_activate(bodies, i);
    } else if (landings[i] == tick || (solids_changed && !ff_rigid_coast_is_clear(bodies, i))) {
      ff_rigid_land(bodies, i);
      begin_body(bodies, i, true);
    }
  }
}

/* Loose bodies must be back among the others by the time someone has turned to them. */
static void recall_loose(ff_bodies *bodies) {
  for (uint32_t i = -bodies->tick % RECALL_EVERY; i < bodies->all.count; i += RECALL_EVERY) {
    if (!ff_is(bodies, i, FF_LOOSE)) continue;
    bodies->all.items[i].attention = (uint8_t)ff_rigid_attention_on(bodies, i);
    if (bodies->all.items[i].attention != FF_BEHIND) ff_rigid_rouse(bodies, i);
  }
}

static void meet_bystanders(ff_bodies *bodies) {
  bodies->meetings.count = 0;
  for (uint32_t i = 0; i < bodies->step.bystander_count; i++) {
    const ff_bystander *bystander = &bodies->step.bystanders[i];
    ff_box reach = ff_box_grown(ff_capsule_box(bystander->capsule), ff_splat(FF_CONTACT_MARGIN));
    ff_bounds_tree_find(&bodies->tree, ff_bounds_of(reach));
    for (size_t k = 0; k < bodies->tree.found.count; k++) {
      uint32_t index = bodies->tree.found.items[k];
      ff_body *body = &bodies->all.items[index];
      if (!body->collides || index == ff_rigid_index_of(bodies, bystander->ignores)) continue;

      bool stirs = ff_length(bystander->velocity) > STILL_SPEED && ff_box_overlaps(reach, ff_body_box(body));
      if (stirs || ff_is(bodies, index, FF_COASTING)) ff_rigid_rouse(bodies, index);
      if (!ff_is(bodies, index, FF_ACTIVE)) continue;
      FF_APPEND(bodies->meetings, (ff_meeting){i, body->bystanders});
      body->bystanders = (uint32_t)bodies->meetings.count;
    }
  }
}

static void collide_with_solids(ff_bodies *bodies) {
  for (size_t i = 0; i < bodies->active.count; i++) {
    ff_body *body = &bodies->all.items[bodies->active.items[i]];
    if (body->joint) {
      ff_rigid_find_spared(bodies, &bodies->joints.items[body->joint - 1]);
      body->restless |= ff_rigid_joint_is_busy(&bodies->joints.items[body->joint - 1]);
    }
    if (body->collides) ff_rigid_collide_solids(bodies, bodies->active.items[i]);
  }
}

/* Judged by how far it has got and not by its speed, so that trembling in place counts as rest. */
static bool has_stayed(const ff_body *body, double seconds) {
  ff_quat turn = ff_quat_times(body->rotation, ff_quat_inverse(body->still_rotation));
  double moved = ff_distance(body->pose.origin, body->still_centre) +
                 2 * ff_length(ff_quat_axis(turn)) * body->shape.radius;
  return moved < JITTER + STILL_SPEED * seconds;
}

/* Ends the step of a body that was at `centre` and `rotation`, and has turned by `angle` since. */
static void settle(ff_bodies *bodies, ff_body *body, ff_vec3 centre, ff_quat rotation, double angle) {
  double seconds = bodies->step.seconds, distance = ff_distance(body->pose.origin, centre);
  body->odometer += distance + angle * body->shape.lever;
  if (body->collides && body->odometer > body->solids.clearance && is_sound(body))
    ff_rigid_guard(bodies, body, centre, rotation);
  if (body->still_seconds == 0) {
    body->still_centre = centre;
    body->still_rotation = rotation;
  }
  bool still = distance < JITTER && !body->restless && !body->gripped &&
               has_stayed(body, body->still_seconds + seconds);
  body->still_seconds = still ? body->still_seconds + seconds : 0;
  body->gripped = body->shoved = false;
}

/* Strain lasts while it has company: with each change of tier, a stack would rise or sink a little. */
static void weigh_strain(ff_body *body) {
  float load = ff_square(body->velocity) < CALM_SPEED * CALM_SPEED ? body->load : 0;
  body->usual_load += (load - body->usual_load) / 8;
  body->load = 0;
  double borne = body->usual_load / EARTH_GRAVITY;
  double strain = borne * borne * borne / (BUCKLING * 2 * body->shape.depth);
  uint8_t needed = strain > 4 ? FF_TIER_OVERSTRAINED : strain > 1 ? FF_TIER_STRAINED : 0;
  if (!body->jostled || needed > body->least_tier) body->least_tier = body->jostled ? needed : 0;
}

static void move_tier(ff_bodies *bodies, int level) {
  ff_tier *tier = &bodies->tiers[level];
  if (!tier->bodies.count) return;
  ff_rigid_solve(bodies, level, SUBSTEPS[level]);
  for (size_t i = 0; i < tier->bodies.count; i++) {
    ff_body *body = &bodies->all.items[tier->bodies.items[i]];
    const ff_mover *mover = &bodies->movers.items[body->mover];
    if (body->solids.manifolds) ff_rigid_report_touches(bodies, tier->bodies.items[i]);
    ff_vec3 centre = body->pose.origin, turn = ff_unpack(mover->turn);
    ff_quat rotation = body->rotation;
    body->velocity = ff_unpack(mover->velocity);
    body->spin = ff_unpack(mover->spin);
    weigh_strain(body);
    body->pose.origin = ff_add(centre, ff_unpack(mover->shift));
    ff_rigid_set_rotation(body, ff_quat_turned(rotation, turn));
    settle(bodies, body, centre, rotation, ff_length(turn));
  }
}

static void move_untouched(ff_bodies *bodies) {
  for (size_t i = 0; i < bodies->active.count; i++) {
    ff_body *body = &bodies->all.items[bodies->active.items[i]];
    if (body->mover) continue;
    ff_vec3 centre = body->pose.origin;
    ff_quat rotation = body->rotation;
    ff_rigid_fly(body, bodies->step.gravity, bodies->step.seconds);
    /* However weak gravity is, what falls is not at rest. */
    body->restless = ff_square(bodies->step.gravity) > 0;
    settle(bodies, body, centre, rotation, ff_length(body->spin) * bodies->step.seconds);
  }
}

static void take_out_failed(ff_bodies *bodies) {
  size_t kept = 0;
  for (size_t i = 0; i < bodies->active.count; i++) {
    uint32_t index = bodies->active.items[i];
    if (is_sound(&bodies->all.items[index]))
      bodies->active.items[kept++] = index;
    else
      take_out(bodies, index);
  }
  bodies->active.count = kept;
}

static void list_moved(ff_bodies *bodies) {
  void **moved = FF_RESERVE(bodies->moved, bodies->all.count);
  const ff_proxy *proxies = bodies->proxies.items;
  uint8_t *states = bodies->states.items;
  size_t count = 0;
  for (size_t i = 0, all = bodies->all.count; i < all; i++) {
    moved[count] = proxies[i].owner;
    count += (states[i] & (FF_ACTIVE | FF_COASTING)) != 0;
    states[i] &= FF_MODES | FF_LOOSE;
  }
  bodies->moved.count = count;
}

ff_bodies_news ff_bodies_step(ff_bodies *bodies, const ff_bodies_step_def *step) {
  if (!(step->seconds > 0)) return (ff_bodies_news){0};
  bodies->active.count = bodies->contacts.count = bodies->failed.count = bodies->touches.count = 0;
  bool solids_changed = step->solids_revision != bodies->step.solids_revision;
  adopt(bodies, step);
  take_out_unsound(bodies);
  recall_loose(bodies);
  begin_bodies(bodies, solids_changed);
  bodies->stepping = true;
  meet_bystanders(bodies);
  ff_rigid_find_pairs(bodies);
  ff_rigid_collide_pairs(bodies);
  collide_with_solids(bodies);
  ff_rigid_find_islands(bodies);
  for (int level = 0; level < FF_TIERS; level++) move_tier(bodies, level);
  move_untouched(bodies);
  take_out_failed(bodies);
  list_moved(bodies);
  ff_rigid_sleep_islands(bodies);
  bodies->stepping = false;
  bodies->grips.count = bodies->shoves.count = 0;
  bodies->tick++;
  return (ff_bodies_news){bodies->moved.items,   bodies->moved.count,  bodies->touches.items,
                          bodies->touches.count, bodies->failed.items, bodies->failed.count};
}
