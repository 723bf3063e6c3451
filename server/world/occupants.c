#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/clock.h"
#include "server/base/metrics.h"
#include "server/world/world.h"

enum { MAX_DEPARTED = 32768 };

ff_occupant *ff_occupant_resumed_by(const ff_world *world, const char *resume) {
  ff_hash hash = ff_hash_token(resume);
  for (size_t slot = 0; slot < world->occupants.slots.count; slot++) {
    ff_occupant *occupant = world->occupants.slots.items[slot];
    if (occupant && strcmp(occupant->resume_hash.hex, hash.hex) == 0) return occupant;
  }
  return NULL;
}

static bool take_bookmark(ff_bookmarks *departed, const char *resume, ff_bookmark *out) {
  ff_hash hash = ff_hash_token(resume);
  for (size_t i = departed->count; i-- > 0;) {
    if (strcmp(departed->items[i].resume_hash.hex, hash.hex) != 0) continue;
    if (departed->items[i].seen < ff_now() - FF_RESUME_MILLISECONDS) return false;
    *out = departed->items[i];
    memmove(departed->items + i, departed->items + i + 1, (--departed->count - i) * sizeof *out);
    return true;
  }
  return false;
}

static void count_change(ff_world *world, int change) {
  world->occupants.count += change;
  ff_metric_add(FF_METRIC_AVATARS, change);
  atomic_fetch_add(&world->shard->load, change);
  ff_world_announce(world);
  ff_tick_reschedule(world);
}

ff_occupant *ff_world_enter(ff_world *world, const ff_arrival *arrival, char resume[FF_TOKEN_SIZE],
                            ff_error *error) {
  ff_occupants *occupants = &world->occupants;
  if (occupants->count >= world->options->max_avatars) {
    ff_error_set(error, 429,
                 "The world is at its limit of %u avatars (--max-avatars). Try again when someone has left.",
                 occupants->count);
    return NULL;
  }
  ff_bookmark mark = {.id = ff_new_id('a'), .position = arrival->position};
  if (arrival->resume && take_bookmark(&occupants->departed, arrival->resume, &mark)) {
    snprintf(resume, FF_TOKEN_SIZE, "%s", arrival->resume);
  } else {
    ff_new_token(resume);
    mark.resume_hash = ff_hash_token(resume);
  }

  size_t slot = occupants->count == occupants->slots.count ? occupants->slots.count : 0;
  while (slot < occupants->slots.count && occupants->slots.items[slot]) slot++;
  if (slot == occupants->slots.count) FF_PUSH(occupants->slots, NULL);
  ff_occupant *occupant = occupants->slots.items[slot] = FF_NEW(ff_occupant);
  *occupant = (ff_occupant){.slot = (uint32_t)slot,
                            .serial = ++occupants->entries,
                            .id = mark.id,
                            .resume_hash = mark.resume_hash,
                            .name = ff_strdup(arrival->name),
                            .controls.yaw = mark.yaw,
                            .near_region = ff_box_empty()};
  ff_place_at(occupant, mark.position);
  mark = ff_occupant_bookmark(occupant);
  ff_store_bookmark(world, &mark);
  count_change(world, 1);
  return occupant;
}

ff_bookmark ff_occupant_bookmark(const ff_occupant *occupant) {
  return (ff_bookmark){occupant->id, occupant->resume_hash, occupant->body.position, occupant->controls.yaw,
                       ff_now()};
}

void ff_world_leave(ff_world *world, ff_occupant *occupant) {
  FF_TELL_SIMULATIONS(on_leave, world, occupant);
  ff_bookmarks *departed = &world->occupants.departed;
  if (departed->count >= MAX_DEPARTED) {
    departed->count /= 2;
    memmove(departed->items, departed->items + departed->count, departed->count * sizeof(ff_bookmark));
  }
  ff_bookmark mark = ff_occupant_bookmark(occupant);
  FF_PUSH(*departed, mark);
  ff_store_bookmark(world, &mark);

  world->occupants.slots.items[occupant->slot] = NULL;
  while (world->occupants.slots.count && !world->occupants.slots.items[world->occupants.slots.count - 1])
    world->occupants.slots.count--;
  ff_controls_free(&occupant->controls);
  free(occupant->near.items);
  free(occupant->name);
  free(occupant);
  count_change(world, -1);
}
