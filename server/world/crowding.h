/* Avatars never block each other, so none can jam a door or a spawn. Those that overlap drift apart. */
#pragma once
#include "server/base/alloc.h"
#include "server/world/occupants.h"

typedef struct {
  float x, y, z;
  int32_t next; /* in its bucket, or -1 */
  uint32_t slot;
  float push_x, push_z;
} ff_crowd_entry;

/* Scratch, kept between ticks. */
typedef struct {
  FF_LIST(int32_t) buckets;
  FF_LIST(ff_crowd_entry) entries;
} ff_crowding;

/* Sets each visible occupant's `push`. */
void ff_push_apart(ff_crowding *crowding, const ff_occupants *occupants);
