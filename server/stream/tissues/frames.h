/* The messages that tell of soft objects' deformation. Each is encoded once for all viewers. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "server/base/buffer.h"

typedef struct ff_world ff_world;

/* Zeroed, the viewer has none. */
typedef struct {
  uint32_t layout;
  uint64_t sequence;
} ff_held_frame;

/* How many soft objects there are. */
size_t ff_tissue_frames_count(const ff_world *world);
/* A new frame may be made once in `every` ticks. */
void ff_tissue_frames_tick(ff_world *world, unsigned every);
/* The message that brings `held` up to date for one of them, or NULL if it is so already. */
const ff_buffer *ff_tissue_frame_after(ff_world *world, size_t index, ff_held_frame *held, bool binary);
