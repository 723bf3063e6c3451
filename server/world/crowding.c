#include "server/world/crowding.h"

#include <math.h>
#include <string.h>

/* Looking no further keeps a heap of thousands on one spot linear. */
enum { MAX_LOOKED_AT = 16 };
static const float APART = 2 * FF_AVATAR_RADIUS, PUSH_SPEED = 1, LEAST_PUSH = 0.1F;

/* Cells are twice an avatar's width, so the four nearest hold everyone it can overlap. */
static int32_t cell_of(float coordinate) { return (int32_t)floorf(coordinate / (2 * APART)); }

static uint32_t bucket_of(int32_t x, int32_t z, uint32_t mask) {
  return ((uint32_t)x + (uint32_t)z * 1031U) & mask;
}

static void push_pair(ff_crowd_entry *a, ff_crowd_entry *b) {
  float x = a->x - b->x, z = a->z - b->z, distance = sqrtf(x * x + z * z);
  if (distance >= APART || fabsf(a->y - b->y) >= FF_AVATAR_HEIGHT) return;
  float strength = PUSH_SPEED * fmaxf(1 - distance / APART, LEAST_PUSH);
  if (distance < 1e-4F) {
    /* On one spot, each takes its own way by the golden angle. */
    x = cosf(2.39996F * (float)a->slot);
    z = sinf(2.39996F * (float)a->slot);
    distance = 1;
  }
  a->push_x += x * strength / distance;
  a->push_z += z * strength / distance;
  b->push_x -= x * strength / distance;
  b->push_z -= z * strength / distance;
}

static void add_entry(ff_crowding *crowding, const ff_occupant *occupant, uint32_t mask) {
  ff_vec3 at = occupant->body.position;
  ff_crowd_entry *entries = crowding->entries.items, *added = &entries[crowding->entries.count];
  *added = (ff_crowd_entry){.x = (float)at.x, .y = (float)at.y, .z = (float)at.z, .slot = occupant->slot};
  int32_t low_x = cell_of(added->x - APART), low_z = cell_of(added->z - APART),
          *buckets = crowding->buckets.items;
  for (int cell = 0; cell < 4; cell++) {
    int32_t other = buckets[bucket_of(low_x + cell % 2, low_z + cell / 2, mask)];
    for (int looked = 0; other >= 0 && looked < MAX_LOOKED_AT; looked++, other = entries[other].next)
      push_pair(added, &entries[other]);
  }
  int32_t *home = &buckets[bucket_of(cell_of(added->x), cell_of(added->z), mask)];
  added->next = *home;
  *home = (int32_t)crowding->entries.count++;
}

void ff_push_apart(ff_crowding *crowding, const ff_occupants *occupants) {
  uint32_t size = 64;
  while (size < 8 * occupants->count) size *= 2;
  FF_RESERVE(crowding->buckets, size);
  FF_RESERVE(crowding->entries, occupants->count);
  memset(crowding->buckets.items, 0xff, size * sizeof(int32_t));
  crowding->entries.count = 0;
  for (size_t slot = 0; slot < occupants->slots.count; slot++) {
    const ff_occupant *occupant = occupants->slots.items[slot];
    if (occupant && occupant->visible) add_entry(crowding, occupant, size - 1);
  }
  for (size_t i = 0; i < crowding->entries.count; i++) {
    const ff_crowd_entry *entry = &crowding->entries.items[i];
    ff_vec3 push = ff_v3(entry->push_x, 0, entry->push_z);
    occupants->slots.items[entry->slot]->push =
        ff_dot(push, push) > PUSH_SPEED * PUSH_SPEED ? ff_scale(ff_unit(push), PUSH_SPEED) : push;
  }
}
