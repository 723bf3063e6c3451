/* Clips as JSON. */
#pragma once
#include "server/base/buffer.h"
#include "server/walk/cycle.h"

/* `cycle` is NULL if it is no walk, and `reason` then says why. */
void ff_clip_describe(ff_buffer *out, const char *name, const ff_bvh *clip, const ff_walk_cycle *cycle,
                      const char *reason);
/* As many of `count` frames as it has and as fit in one answer. */
void ff_clip_write_frames(ff_buffer *out, const ff_bvh *clip, uint32_t first, uint32_t count);
void ff_walk_cycle_write(ff_buffer *out, const ff_walk_cycle *cycle);
