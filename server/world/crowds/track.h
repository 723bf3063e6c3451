/* Where a crowd's members are, frame after frame, at about a byte each. The same code serves the stored
 * trajectories and the stream; docs/binary-protocol.md gives the bytes. */
#pragma once
#include "protocol/wire/bytes.h"
#include "server/base/alloc.h"
#include "server/base/buffer.h"

typedef struct {
  uint32_t index;
  int32_t at[3];
  int32_t step[3]; /* since the frame before */
  uint8_t yaw;     /* in 256ths of a turn; sent only when it is new */
} ff_track_point;

/* One frame, in order of index. */
typedef FF_LIST(ff_track_point) ff_track;

/* Sets each `step` of `now`. */
void ff_track_follow(const ff_track *before, ff_track *now);
/* With an empty `before`, the frame can be decoded alone. */
void ff_track_encode(ff_buffer *out, const ff_track *before, const ff_track *now);
/* False if the bytes are damaged. */
bool ff_track_decode(ff_reader *reader, const ff_track *before, ff_track *now);

/* The point with this index, or NULL. Calls with rising indices share `*cursor`, which starts at 0. */
static inline const ff_track_point *ff_track_seek(const ff_track *track, size_t *cursor, uint32_t index) {
  while (*cursor < track->count && track->items[*cursor].index < index) ++*cursor;
  return *cursor < track->count && track->items[*cursor].index == index ? &track->items[*cursor] : NULL;
}

static inline void ff_track_swap(ff_track *a, ff_track *b) {
  ff_track held = *a;
  *a = *b;
  *b = held;
}
