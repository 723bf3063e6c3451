/* The parts of a state frame. docs/binary-protocol.md gives their order. */
#pragma once
#include "protocol/movement/avatar.h"
#include "protocol/wire/bytes.h"

enum { FF_STATE_HEAD_SIZE = 58, FF_POSE_DELTA_MAX = 2 + 3 * FF_VARINT_MAX, FF_POSE_UNITS_PER_METRE = 128 };
enum { FF_POSE_YAW = 8, FF_POSE_GROUNDED = 16, FF_POSE_MOVING = 32 };

typedef struct {
  uint32_t tick, ack;
  ff_avatar you;
} ff_state_head;

/* Another avatar, as clients hold it. */
typedef struct {
  int32_t at[3];
  uint8_t yaw;   /* in 256ths of a turn */
  uint8_t flags; /* FF_POSE_GROUNDED, FF_POSE_MOVING */
} ff_pose;

static inline bool ff_pose_equal(const ff_pose *a, const ff_pose *b) {
  return a->at[0] == b->at[0] && a->at[1] == b->at[1] && a->at[2] == b->at[2] && a->yaw == b->yaw &&
         a->flags == b->flags;
}

uint8_t *ff_put_state_head(uint8_t *out, const ff_state_head *head);
ff_state_head ff_get_state_head(ff_reader *reader);
uint8_t *ff_put_pose_delta(uint8_t *out, const ff_pose *from, const ff_pose *to);
ff_pose ff_get_pose_delta(ff_reader *reader, ff_pose from);
