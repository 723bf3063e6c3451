#include <stdlib.h>

#include "server/bodies/engine.h"

/* That of a packed crate, in kg/m³, so that a person can shift one. */
static const double DENSITY = 100;
/* Within these, the solver's floats neither overflow nor vanish. */
static const double LIGHTEST = 1e-6, HEAVIEST = 1e12, LARGEST = 1e6, FARTHEST = 1e9;

ff_bodies *ff_bodies_new(void) {
  ff_bodies *bodies = FF_NEW(ff_bodies);
  bodies->kernel = ff_widest_kernel(SIZE_MAX);
  /* Manifold 0 ends lists, and fills the idle lanes of a batch. */
  FF_PUSH(bodies->manifolds, (ff_manifold){0});
  return bodies;
}

void ff_bodies_free(ff_bodies *bodies) {
  if (!bodies) return;
  for (size_t i = 0; i < bodies->all.count; i++) ff_rigid_shape_free(&bodies->all.items[i].shape);
  for (int i = 0; i < FF_TIERS; i++) {
    free(bodies->tiers[i].bodies.items);
    free(bodies->tiers[i].contacts.items);
  }
  void *lists[] = {
      bodies->all.items,      bodies->proxies.items,  bodies->states.items,     bodies->vacant.items,
      bodies->retired.items,  bodies->pairs.items,    bodies->manifolds.items,  bodies->joints.items,
      bodies->grips.items,    bodies->active.items,   bodies->refitted.items,   bodies->dozing.items,
      bodies->meetings.items, bodies->solids.items,   bodies->findings.items,   bodies->corners.items,
      bodies->points.items,   bodies->contacts.items, bodies->islands.items,    bodies->movers.items,
      bodies->colours.items,  bodies->lanes.items,    bodies->mobilities.items, bodies->batches.items,
      bodies->moved.items,    bodies->failed.items,   bodies->touches.items,    bodies->turning.items,
      bodies->landings.items, bodies->shoves.items};
  for (size_t i = 0; i < FF_COUNT(lists); i++) free(lists[i]);
  ff_bounds_tree_free(&bodies->tree);
  free(bodies);
}

uint32_t ff_bodies_count(const ff_bodies *bodies) { return bodies->count; }
uint32_t ff_bodies_awake(const ff_bodies *bodies) { return bodies->count - bodies->asleep; }

uint32_t ff_rigid_index_of(const ff_bodies *bodies, ff_body_id id) {
  uint32_t index = (uint32_t)id;
  bool lives = index < bodies->all.count && bodies->all.items[index].generation == id >> 32 &&
               !ff_is(bodies, index, FF_GONE);
  return lives ? index : FF_NOBODY;
}

void ff_bodies_wake(ff_bodies *bodies, ff_box region) {
  region = ff_box_grown(region, ff_splat(FF_CONTACT_MARGIN));
  ff_bounds_tree_find(&bodies->tree, ff_bounds_of(region));
  for (size_t i = 0; i < bodies->tree.found.count; i++) {
    uint32_t index = bodies->tree.found.items[i];
    ff_body *body = &bodies->all.items[index];
    if (ff_is(bodies, index, FF_COASTING) || !ff_box_overlaps(region, ff_body_box(body))) continue;
    ff_rigid_rouse(bodies, index);
    body->still_seconds = body->solids.good_until = 0;
  }
}

static uint32_t take_index(ff_bodies *bodies) {
  if (bodies->vacant.count) return bodies->vacant.items[--bodies->vacant.count];
  FF_PUSH(bodies->all, (ff_body){0});
  FF_PUSH(bodies->proxies, (ff_proxy){0});
  FF_PUSH(bodies->states, FF_GONE);
  FF_PUSH(bodies->landings, 0);
  return (uint32_t)bodies->all.count - 1;
}

ff_body_id ff_body_add(ff_bodies *bodies, const ff_body_def *def) {
  uint32_t index = take_index(bodies);
  ff_body *body = &bodies->all.items[index];
  *body = (ff_body){.velocity = def->motion.velocity,
                    .spin = def->motion.spin,
                    .friction = (float)ff_clamp(def->friction, 0, 1000),
                    .restitution = (float)ff_clamp(def->restitution, 0, 1),
                    .generation = body->generation + 1 ? body->generation + 1 : 1,
                    .island = index,
                    .may_coast_at = bodies->tick,
                    .attention = FF_WATCHED,
                    .may_sleep = def->may_sleep,
                    .collides = def->collides,
                    .shape = ff_rigid_shape_of(&def->form)};
  double mass = def->mass > 0 ? def->mass : DENSITY * body->shape.volume;
  body->inverse_mass = 1 / ff_clamp(mass, LIGHTEST, HEAVIEST);
  ff_rigid_set_rotation(body, ff_quat_unit(def->motion.rotation));
  body->pose.origin = ff_add(def->motion.position, ff_turn(&body->pose.basis, body->shape.centre));

  /* One that cannot be simulated is left for the next step to report. */
  const ff_tensor *mobility = &body->shape.inverse_inertia;
  bool sound = ff_length(body->pose.origin) < FARTHEST && body->shape.radius < LARGEST && !isnan(def->mass) &&
               ff_is_finite(mobility->diagonal) && ff_is_finite(mobility->across);
  bool asleep = sound && def->asleep && def->may_sleep;
  if (asleep || !sound) body->velocity = body->spin = ff_splat(sound ? 0 : NAN);
  bodies->states.items[index] = asleep ? FF_ASLEEP : FF_ACTIVE;
  bodies->proxies.items[index] = (ff_proxy){ff_no_bounds(), ff_no_bounds(), .owner = def->owner};
  bodies->suspect = true;
  bodies->count++;
  bodies->asleep += asleep;
  if (sound)
    ff_rigid_set_bounds(bodies, index, ff_box_grown(ff_body_box(body), ff_splat(2 * FF_CONTACT_MARGIN)));
  return (ff_body_id)body->generation << 32 | index;
}

void ff_rigid_discard(ff_bodies *bodies, uint32_t index) {
  ff_body *body = &bodies->all.items[index];
  for (uint32_t i = (uint32_t)bodies->joints.count; body->joint_ends && i--;)
    if (bodies->joints.items[i].sides[0] == index || bodies->joints.items[i].sides[1] == index)
      ff_rigid_remove_joint(bodies, i);
  ff_rigid_let_loose(bodies, index);
  bodies->states.items[index] &= (uint8_t)~FF_LOOSE;
  ff_rigid_free_manifolds(bodies, body->solids.manifolds);
  ff_rigid_shape_free(&body->shape);
  ff_set_mode(bodies, index, FF_GONE);
  FF_PUSH(bodies->retired, index);
  bodies->count--;
}

void ff_body_remove(ff_bodies *bodies, ff_body_id body) {
  uint32_t index = ff_rigid_index_of(bodies, body);
  if (index == FF_NOBODY) return;
  ff_rigid_rouse(bodies, index);
  if (bodies->proxies.items[index].leaf) ff_bodies_wake(bodies, ff_body_box(&bodies->all.items[index]));
  ff_rigid_discard(bodies, index);
}

ff_motion ff_body_motion(const ff_bodies *bodies, ff_body_id body) {
  uint32_t index = ff_rigid_index_of(bodies, body);
  if (index == FF_NOBODY) return (ff_motion){0};
  ff_motion motion = {.rotation = ff_rigid_present_rotation(bodies, index),
                      .spin = bodies->all.items[index].spin};
  ff_rigid_present_path(bodies, index, &motion.position, &motion.velocity);
  motion.position =
      ff_sub(motion.position, ff_rotate(motion.rotation, bodies->all.items[index].shape.centre));
  return motion;
}

double ff_body_mass(const ff_bodies *bodies, ff_body_id body) {
  uint32_t index = ff_rigid_index_of(bodies, body);
  return index == FF_NOBODY ? 0 : 1 / bodies->all.items[index].inverse_mass;
}

bool ff_body_is_asleep(const ff_bodies *bodies, ff_body_id body) {
  uint32_t index = ff_rigid_index_of(bodies, body);
  return index != FF_NOBODY && ff_is(bodies, index, FF_ASLEEP);
}

void ff_body_set_velocity(ff_bodies *bodies, ff_body_id body, ff_vec3 velocity, ff_vec3 spin) {
  uint32_t index = ff_rigid_index_of(bodies, body);
  if (index == FF_NOBODY || !ff_is_finite(bodies->all.items[index].velocity)) return;
  ff_rigid_rouse(bodies, index);
  bodies->all.items[index].velocity = velocity;
  bodies->all.items[index].spin = spin;
  bodies->suspect = true;
  bodies->all.items[index].still_seconds = 0;
}
