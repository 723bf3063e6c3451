/* Bodies against each other. A pair exists while their bounds overlap, so it is new exactly when they did not
 * before, and no set of pairs has to be searched. */
#include "server/bodies/engine.h"

static const double SLACK = 0.04, FORESEEN_STEPS = 8, MOST_FORESEEN = 1;
/* Bounds the work when hundreds of bodies are put in one place. */
enum { MOST_PAIRS = 192, SHRINK_EVERY = 32 };

static void note_refit(ff_bodies *bodies, uint32_t index) {
  if (!ff_is(bodies, index, FF_REFITTED)) FF_APPEND(bodies->refitted, index);
  bodies->states.items[index] |= FF_REFITTED;
}

void ff_rigid_let_loose(ff_bodies *bodies, uint32_t index) {
  ff_proxy *proxy = &bodies->proxies.items[index];
  if (!proxy->leaf) return;
  ff_bounds_tree_remove(&bodies->tree, proxy->leaf);
  proxy->leaf = 0;
  proxy->bounds = ff_no_bounds();
  bodies->states.items[index] |= FF_LOOSE;
  note_refit(bodies, index);
}

void ff_rigid_set_bounds(ff_bodies *bodies, uint32_t index, ff_box box) {
  ff_proxy *proxy = &bodies->proxies.items[index];
  proxy->bounds = ff_bounds_of(box);
  if (proxy->leaf)
    ff_bounds_tree_move(&bodies->tree, proxy->leaf, proxy->bounds);
  else
    proxy->leaf = ff_bounds_tree_insert(&bodies->tree, proxy->bounds, index);
  bodies->states.items[index] &= (uint8_t)~FF_LOOSE;
  note_refit(bodies, index);
}

void ff_rigid_refit(ff_bodies *bodies, uint32_t index) {
  const ff_body *body = &bodies->all.items[index];
  ff_vec3 travel = ff_scale(body->velocity, bodies->step.seconds);
  ff_box needed = ff_box_swept(ff_body_box(body), travel, FF_CONTACT_MARGIN + body->sway);
  ff_bounds held = bodies->proxies.items[index].bounds;
  bool fits = ff_bounds_hold(held, ff_bounds_of(needed));
  if (fits && ((bodies->tick + index) % SHRINK_EVERY || bodies->tick - body->launched_at < 2 * SHRINK_EVERY))
    return;
  ff_box roomy = ff_box_swept(needed, ff_capped(ff_scale(travel, FORESEEN_STEPS), MOST_FORESEEN),
                              SLACK + ff_min(2 * body->sway, body->shape.lever / 4));
  if (!fits || ff_bounds_area(held) > 1.5F * ff_bounds_area(ff_bounds_of(roomy)))
    ff_rigid_set_bounds(bodies, index, roomy);
}

void ff_rigid_find_pairs(ff_bodies *bodies) {
  ff_proxy *proxies = bodies->proxies.items;
  for (size_t i = 0; i < bodies->refitted.count; i++) {
    uint32_t a = bodies->refitted.items[i];
    ff_bounds_tree_find(&bodies->tree, proxies[a].bounds);
    for (size_t k = 0; k < bodies->tree.found.count; k++) {
      uint32_t b = bodies->tree.found.items[k];
      if ((b <= a && ff_is(bodies, b, FF_REFITTED)) ||
          ff_bounds_overlap(proxies[a].paired, proxies[b].paired) ||
          (proxies[a].pair_count >= MOST_PAIRS && proxies[b].pair_count >= MOST_PAIRS))
        continue;
      proxies[a].pair_count++;
      proxies[b].pair_count++;
      FF_APPEND(bodies->pairs, (ff_pair){.a = a < b ? a : b, .b = a < b ? b : a, .due = bodies->tick});
    }
  }
  for (size_t i = 0; i < bodies->refitted.count; i++)
    proxies[bodies->refitted.items[i]].paired = proxies[bodies->refitted.items[i]].bounds;
  bodies->refitted.count = 0;
}

static void add_finding(ff_bodies *bodies, const ff_patch *patch, const ff_basis *axes, ff_vec3 centre) {
  FF_RESERVE(bodies->findings, bodies->findings.count + 1);
  ff_finding *finding = &bodies->findings.items[bodies->findings.count++];
  finding->solid = NULL;
  finding->surface_velocity = finding->surface_spin = ff_splat(0);
  finding->approximate = finding->on_bystander = finding->dropped = false;
  ff_patch_to_world(patch, axes, centre, &finding->patch);
}

/* Collides their parts in the second body's frame. Returns how far apart they are at least. */
static double collide_parts(ff_bodies *bodies, const ff_body *a, const ff_body *b, ff_vec3 travel,
                            double margin) {
  if (a->shape.is_sphere && b->shape.is_sphere) {
    ff_patch patch;
    if (ff_collide_balls(ff_sub(b->pose.origin, a->pose.origin), a->shape.radius, b->shape.radius, travel,
                         margin, &patch))
      add_finding(bodies, &patch, &FF_WORLD_AXES, ff_splat(0));
    return patch.separation;
  }
  ff_pose pose = ff_pose_in(&b->pose, &a->pose);
  travel = ff_turn_back(&b->pose.basis, travel);
  bool simple = a->shape.part_count + b->shape.part_count == 2;
  double gap = simple ? FF_FAR : 0;
  for (const ff_part *p = a->shape.parts; p < a->shape.parts + a->shape.part_count; p++) {
    ff_box reach = simple ? b->shape.bounds : ff_box_swept(ff_box_posed(&pose, p->bounds), travel, margin);
    if (!ff_box_overlaps(reach, b->shape.bounds)) continue;
    ff_convex_room room;
    ff_convex placed = ff_convex_posed(&p->convex, &pose, &room);
    for (const ff_part *q = b->shape.parts; q < b->shape.parts + b->shape.part_count; q++) {
      ff_patch patch;
      if (!ff_box_overlaps(reach, q->bounds)) continue;
      if (ff_collide_convex(&placed, &q->convex, travel, margin, &patch))
        add_finding(bodies, &patch, &b->pose.basis, pose.origin);
      gap = ff_min(gap, patch.separation);
    }
  }
  return gap;
}

static void renew(ff_bodies *bodies, ff_pair *pair) {
  const ff_body *a = &bodies->all.items[pair->a], *b = &bodies->all.items[pair->b];
  ff_vec3 to_b = ff_sub(b->pose.origin, a->pose.origin);
  ff_vec3 travel = ff_scale(ff_sub(a->velocity, b->velocity), bodies->step.seconds);
  double margin = FF_CONTACT_MARGIN + a->sway + b->sway;
  double gap = ff_length(to_b) - a->shape.radius - b->shape.radius;
  bodies->findings.count = 0;
  if (gap < margin + ff_length(travel) && a->collides && b->collides &&
      !ff_rigid_are_joined(bodies, pair->a, pair->b))
    gap = collide_parts(bodies, a, b, travel, margin);
  if (pair->manifolds || bodies->findings.count)
    pair->manifolds =
        ff_rigid_renew_manifolds(bodies, pair->manifolds, to_b, sqrtf(a->friction * b->friction),
                                 a->restitution > b->restitution ? a->restitution : b->restitution);
  double leeway = ff_min(ff_leeway(a), ff_leeway(b));
  pair->good_until =
      a->odometer + b->odometer + (pair->manifolds ? leeway : ff_max(gap - FF_CONTACT_MARGIN, leeway));
}

/* Whether a pair with a coasting body in it can be left alone. If not, the coast ends. */
static bool coasts_on(ff_bodies *bodies, ff_pair *pair, bool both) {
  uint32_t ticks = ff_rigid_ticks_apart(bodies, pair->a, pair->b);
  ff_rigid_free_manifolds(bodies, pair->manifolds);
  pair->manifolds = 0;
  pair->good_until = 0;
  if (ticks) {
    pair->due = bodies->tick + (both ? ticks : 1);
    return true;
  }
  if (ff_is(bodies, pair->a, FF_COASTING)) ff_rigid_rouse(bodies, pair->a);
  if (ff_is(bodies, pair->b, FF_COASTING)) ff_rigid_rouse(bodies, pair->b);
  return false;
}

static void update(ff_bodies *bodies, ff_pair *pair) {
  ff_body *a = &bodies->all.items[pair->a], *b = &bodies->all.items[pair->b];
  pair->due = bodies->tick + 1;
  if (a->odometer + b->odometer + a->stride + b->stride >= pair->good_until) renew(bodies, pair);
  if (!pair->manifolds) return;
  if (ff_is(bodies, pair->a, FF_ASLEEP)) ff_rigid_rouse(bodies, pair->a);
  if (ff_is(bodies, pair->b, FF_ASLEEP)) ff_rigid_rouse(bodies, pair->b);
  a->jostled = b->jostled = true;
  ff_rigid_list_contacts(bodies, pair->manifolds, pair->a, pair->b);
}

static void drop_parted(ff_bodies *bodies) {
  ff_proxy *proxies = bodies->proxies.items;
  const uint8_t *states = bodies->states.items;
  size_t kept = 0;
  for (size_t i = 0; i < bodies->pairs.count; i++) {
    ff_pair pair = bodies->pairs.items[i];
    int a = states[pair.a], b = states[pair.b];
    if ((a | b) & (FF_REFITTED | FF_GONE) &&
        !ff_bounds_overlap(proxies[pair.a].bounds, proxies[pair.b].bounds)) {
      ff_rigid_free_manifolds(bodies, pair.manifolds);
      proxies[pair.a].pair_count--;
      proxies[pair.b].pair_count--;
      continue;
    }
    /* A forecast holds only while both keep to the flights that it was made for. */
    bool foreseen = a & b & FF_COASTING && !((a | b) & FF_LAUNCHED);
    pair.due = foreseen ? pair.due : bodies->tick;
    bodies->pairs.items[kept++] = pair;
  }
  bodies->pairs.count = kept;
  for (; bodies->retired.count; bodies->retired.count--)
    FF_APPEND(bodies->vacant, bodies->retired.items[bodies->retired.count - 1]);
}

/* Returns whether any body was woken, whose other pairs may have been passed over. */
static bool update_due(ff_bodies *bodies) {
  uint32_t asleep = bodies->asleep;
  for (size_t i = 0; i < bodies->pairs.count; i++) {
    ff_pair *pair = &bodies->pairs.items[i];
    if (!ff_has_come(bodies, pair->due)) continue;
    int a = bodies->states.items[pair->a], b = bodies->states.items[pair->b];
    if (a & b & FF_ASLEEP || ((a | b) & FF_COASTING && coasts_on(bodies, pair, a & b & FF_COASTING)))
      continue;
    update(bodies, pair);
  }
  return bodies->asleep != asleep;
}

void ff_rigid_collide_pairs(ff_bodies *bodies) {
  drop_parted(bodies);
  for (bool woke = true; woke;) {
    woke = update_due(bodies);
    for (size_t i = 0; i < bodies->joints.count; i++) {
      const uint32_t *sides = bodies->joints.items[i].sides;
      if (sides[1] == FF_NOBODY || ff_is(bodies, sides[0], FF_ASLEEP) == ff_is(bodies, sides[1], FF_ASLEEP))
        continue;
      ff_rigid_rouse(bodies, sides[0]);
      ff_rigid_rouse(bodies, sides[1]);
      woke = true;
    }
  }
}
