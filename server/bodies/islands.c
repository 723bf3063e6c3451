/* Islands are the groups of bodies that touch or are joined. Each gets one level of effort, and sleeps and
 * wakes as a whole. They are found afresh each step; asleep, their members form a ring. */
#include "server/bodies/engine.h"

static const double SLEEP_SECONDS = 0.5;
/* Larger islands may be stacks, which need every substep to stand. */
enum { SMALL_ISLAND = 2 };
/* Beyond this it is a heap, where one crushed body is not worth slowing all the rest for. */
enum { LARGE_ISLAND = 200 };

static uint32_t root_of(ff_body *all, uint32_t index) {
  while (all[index].island != index) index = all[index].island = all[all[index].island].island;
  return index;
}

static void unite(ff_body *all, uint32_t a, uint32_t b) {
  a = root_of(all, a);
  b = root_of(all, b);
  all[a > b ? a : b].island = a > b ? b : a;
}

static uint8_t tier_of(const ff_island *island) {
  if (island->least_tier) return island->size > LARGE_ISLAND ? FF_TIER_STRAINED : island->least_tier;
  bool matters = island->size > SMALL_ISLAND || island->jointed || island->attention >= FF_GLIMPSED;
  return matters ? FF_TIER_FULL : FF_TIER_LIGHT;
}

void ff_rigid_find_islands(ff_bodies *bodies) {
  ff_body *all = bodies->all.items;
  FF_RESERVE(bodies->islands, bodies->all.count);
  for (size_t i = 0; i < bodies->active.count; i++)
    bodies->islands.items[bodies->active.items[i]] =
        (ff_island){.still_seconds = FF_FAR, .last_asleep = FF_NOBODY};
  for (size_t i = 0; i < bodies->contacts.count; i++)
    if (bodies->contacts.items[i].b != FF_NOBODY)
      unite(all, bodies->contacts.items[i].a, bodies->contacts.items[i].b);
  for (size_t i = 0; i < bodies->joints.count; i++) {
    const uint32_t *sides = bodies->joints.items[i].sides;
    if (sides[1] != FF_NOBODY && ff_is(bodies, sides[0], FF_ACTIVE)) unite(all, sides[0], sides[1]);
  }
  for (size_t i = 0; i < bodies->active.count; i++) {
    ff_body *body = &all[bodies->active.items[i]];
    body->island = root_of(all, bodies->active.items[i]);
    ff_island *island = &bodies->islands.items[body->island];
    island->size++;
    if (body->least_tier > island->least_tier) island->least_tier = body->least_tier;
    island->jointed |= body->joint_ends || body->gripped || body->shoved;
    if (body->attention > island->attention) island->attention = body->attention;
  }

  /* Any island may change tier, so each has room for all. */
  for (ff_tier *tier = bodies->tiers; tier < bodies->tiers + FF_TIERS; tier++) {
    FF_RESERVE(tier->bodies, bodies->active.capacity);
    FF_RESERVE(tier->contacts, bodies->contacts.capacity);
    tier->bodies.count = tier->contacts.count = 0;
  }
  for (size_t i = 0; i < bodies->active.count; i++) {
    uint32_t index = bodies->active.items[i];
    ff_body *body = &all[index];
    body->tier = tier_of(&bodies->islands.items[body->island]);
    ff_tier *tier = &bodies->tiers[body->tier];
    if (body->jostled || body->solids.manifolds || body->joint_ends || body->gripped || body->shoved)
      FF_APPEND(tier->bodies, index);
  }
  for (size_t i = 0; i < bodies->contacts.count; i++) {
    ff_tier *tier = &bodies->tiers[all[bodies->contacts.items[i].a].tier];
    FF_APPEND(tier->contacts, bodies->contacts.items[i]);
  }
}

void ff_rigid_sleep_islands(ff_bodies *bodies) {
  ff_body *all = bodies->all.items;
  bodies->dozing.count = 0;
  for (size_t i = 0; i < bodies->active.count; i++) {
    uint32_t index = bodies->active.items[i];
    ff_island *island = &bodies->islands.items[all[index].island];
    island->still_seconds =
        ff_min(island->still_seconds, all[index].may_sleep ? all[index].still_seconds : 0);
    if (island->still_seconds >= SLEEP_SECONDS) FF_APPEND(bodies->dozing, index);
  }
  for (size_t i = 0; i < bodies->dozing.count; i++) {
    uint32_t index = bodies->dozing.items[i];
    ff_body *body = &all[index];
    ff_island *island = &bodies->islands.items[body->island];
    if (island->still_seconds < SLEEP_SECONDS) continue;
    body->island = index;
    if (island->last_asleep != FF_NOBODY) {
      body->island = all[island->last_asleep].island;
      all[island->last_asleep].island = index;
    }
    island->last_asleep = index;
    body->velocity = body->spin = ff_splat(0);
    body->stride = body->sway = 0;
    ff_set_mode(bodies, index, FF_ASLEEP);
    bodies->asleep++;
  }
}

void ff_rigid_wake_island(ff_bodies *bodies, uint32_t index) {
  while (ff_is(bodies, index, FF_ASLEEP)) {
    ff_body *body = &bodies->all.items[index];
    uint32_t next = body->island;
    body->still_seconds = body->solids.good_until = 0;
    ff_set_mode(bodies, index, FF_ACTIVE);
    bodies->asleep--;
    if (bodies->stepping) ff_rigid_activate(bodies, index);
    index = next;
  }
}
