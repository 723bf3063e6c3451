/* What all of a world's clients share: the pose of each avatar, or of each moving body, over the last frames,
 * and its encodings.
 *
 * The stream is reliable and ordered, so a client holds exactly the pose of the frame in which it was last
 * sent an avatar. A delta therefore depends only on the avatar and that frame's age, and is encoded once for
 * everyone. */
#pragma once
#include "protocol/wire/state.h"
#include "server/base/alloc.h"
#include "server/base/buffer.h"
#include "server/stream/scan.h"

enum {
  FF_TICKS_A_FRAME = 3,   /* a third of the clients is served on each tick */
  FF_SLOWEST_FRAMES = 16, /* everyone in range has a turn this often */
  FF_FRAMES_KEPT = 32,
  FF_DELTA_CACHES = 5,
};

typedef struct {
  uint8_t bytes[FF_POSE_DELTA_MAX];
  uint8_t size; /* 0 if nothing has changed */
  uint8_t age;
  uint32_t beat;
} ff_delta;

typedef struct {
  uint32_t beat, start;
} ff_entity_text;

typedef struct {
  uint32_t beat; /* counts ticks, paused or not */
  size_t room;   /* slots, a multiple of 64 */
  ff_scan_field field;
  float *columns;
  ff_pose *history; /* FF_FRAMES_KEPT * FF_TICKS_A_FRAME rows of `room` */
  uint64_t *identities;
  uint32_t present;
  uint32_t *arrived; /* the beat since which a slot has its present holder */
  uint32_t last_arrival;
  ff_delta *deltas; /* FF_DELTA_CACHES rows */
  ff_entity_text *entities;
  ff_buffer entity_texts;
} ff_poses;

/* Starts the next beat, with every slot empty until it is set. */
void ff_poses_begin(ff_poses *poses, size_t slots);
/* `identity` is not 0, and tells a slot's new holder from its last. */
void ff_poses_set(ff_poses *poses, uint32_t slot, uint64_t identity, ff_vec3 position, ff_pose pose);
void ff_poses_free(ff_poses *poses);

static inline const ff_pose *ff_pose_at(const ff_poses *poses, uint32_t slot, unsigned frames_ago) {
  const uint32_t rows = FF_FRAMES_KEPT * FF_TICKS_A_FRAME;
  return &poses->history[(poses->beat % rows + rows - frames_ago * FF_TICKS_A_FRAME) % rows * poses->room +
                         slot];
}

void ff_poses_encode(const ff_poses *poses, uint32_t slot, unsigned age, ff_delta *delta);

/* From the pose of `age` frames ago, 1 to FF_FRAMES_KEPT - 1. Ages are mostly powers of two. */
static inline const ff_delta *ff_poses_delta(ff_poses *poses, uint32_t slot, unsigned age) {
  ff_delta *delta = &poses->deltas[(size_t)(31 - __builtin_clz(age)) * poses->room + slot];
  if (delta->beat != poses->beat || delta->age != age) ff_poses_encode(poses, slot, age, delta);
  return delta;
}

/* A slot's JSON entity, made by `write` at most once a beat. Good until the next call. */
const char *ff_poses_entity(ff_poses *poses, uint32_t slot,
                            void (*write)(ff_buffer *out, const void *subject), const void *subject);
