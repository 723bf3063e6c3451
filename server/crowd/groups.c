/* Groups. Members walk beside their leader while they can see it; one who cannot follows the route, which
 * may take it round the other side of an obstacle, and rejoins by hurrying or being waited for. */
#include <string.h>

#include "server/crowd/engine.h"

static const float BESIDE = 0.62f, BEHIND = 0.8f, IN_SIGHT = 8, CLEAR_AHEAD = 3;

static ff_huddle *group_of(ff_crowds *crowds, const ff_person *walker, uint32_t size) {
  uint64_t key = (uint64_t)walker->crowd << 32 | walker->index / size;
  for (size_t at = ff_crowd_draw(0, key);; at++) {
    ff_huddle *group = &crowds->groups.items[at & (crowds->groups.count - 1)];
    if (group->leader && group->key != key) continue;
    group->key = key;
    return group;
  }
}

static uint32_t size_of_group(const ff_crowds *crowds, const ff_person *walker) {
  return walker->route ? crowds->all.items[walker->crowd].route->spec.group_size : 1;
}

/* Three abreast, closing into a file where the way is narrow or crowded. */
static void follow(ff_person *walker, const ff_person *leader) {
  uint32_t order = walker->index - leader->index, row = order / 3, side = order % 3;
  float spread = ff_clampf(ff_minf((leader->room - 0.25f) * 4, 2.5f - leader->density), 0, 1);
  float back = BEHIND * (spread * (float)row + (1 - spread) * (float)order * 0.6f);
  walker->pace = ff_clampf(1 + 0.35f * (walker->remaining - leader->remaining - back), 0.6f, 1.3f);

  ff_vec3 apart = ff_sub(leader->position, walker->position);
  ff_flat to_leader = {(float)apart.x, (float)apart.z};
  float distance = ff_flat_length(to_leader);
  if (distance > IN_SIGHT || ff_abs(apart.y) > FF_SAME_FLOOR || walker->room < FF_WALL_REACH * 0.9f ||
      ff_person_free_run(walker, ff_flat_unit(to_leader, walker->wish), distance) < distance)
    return;
  /* Keeping to the side that it is on saves crossing the leader's path. */
  float offset = ff_flat_dot(to_leader, ff_flat_right(walker->wish));
  float slot = side ? (offset > 0 ? -BESIDE : BESIDE) * spread : 0;
  float turn = ff_clampf(0.5f * (offset + slot), -0.45f, 0.45f);
  ff_flat way = ff_flat_unit(ff_flat_along(walker->wish, ff_flat_right(walker->wish), turn), walker->wish);
  if (ff_person_free_run(walker, way, CLEAR_AHEAD) >= CLEAR_AHEAD) walker->wish = way;
}

void ff_crowds_gather_groups(ff_crowds *crowds) {
  size_t members = 0, slots = 16;
  for (size_t i = 0; i < crowds->all.count; i++)
    if (crowds->all.items[i].route->spec.group_size > 1) members += crowds->all.items[i].progress.walking;
  if (!members) return;
  while (slots < 2 * members) slots *= 2;
  FF_RESERVE(crowds->groups, slots);
  memset(crowds->groups.items, 0, (crowds->groups.count = slots) * sizeof(ff_huddle));

  ff_person *walkers = crowds->walkers.items;
  for (uint32_t i = 0; i < crowds->walkers.count; i++) {
    uint32_t size = size_of_group(crowds, &walkers[i]);
    if (size == 1) continue;
    ff_huddle *group = group_of(crowds, &walkers[i], size);
    if (!group->leader || walkers[i].index < walkers[group->leader - 1].index) group->leader = i + 1;
    group->rearmost = ff_maxf(group->rearmost, walkers[i].remaining);
  }
  for (uint32_t i = 0; i < crowds->walkers.count; i++) {
    uint32_t size = size_of_group(crowds, &walkers[i]);
    if (size == 1) continue;
    const ff_huddle *group = group_of(crowds, &walkers[i], size);
    float trailing = group->rearmost - walkers[i].remaining - 0.3f * (float)size;
    if (group->leader == i + 1)
      walkers[i].pace = ff_clampf(1 - 0.2f * trailing, 0.6f, 1);
    else
      follow(&walkers[i], &walkers[group->leader - 1]);
  }
}
