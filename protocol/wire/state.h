/* The parts of a state frame. docs/binary-protocol.md gives their order. */
#pragma once
#include "protocol/movement/avatar.h"
#include "protocol/wire/bytes.h"

enum { FF_STATE_HEAD_SIZE = 58, FF_POSE_DELTA_MAX = 6 + 3 * FF_VARINT_MAX };
enum { FF_POSE_UNITS_PER_METRE = 128, FF_BODY_UNITS_PER_METRE = 1024 };
enum { FF_STATE_GROUNDED = 1, FF_STATE_RIDING = 2, FF_STATE_HAS_BODIES = 4 };
enum { FF_POSE_YAW = 8, FF_POSE_GROUNDED = 16, FF_POSE_MOVING = 32, FF_POSE_ROTATION = 64 };

typedef struct {
  uint32_t tick, ack;
  ff_avatar you;
  bool riding, has_bodies;
} ff_state_head;

/* Another avatar or a moving body, as clients hold it. */
typedef struct {
  int32_t at[3];
  uint8_t yaw;       /* in 256ths of a turn */
  uint8_t flags;     /* FF_POSE_GROUNDED, FF_POSE_MOVING */
  uint32_t rotation; /* a body's, packed */
} ff_pose;

static inline bool ff_pose_equal(const ff_pose *a, const ff_pose *b) {
  return a->at[0] == b->at[0] && a->at[1] == b->at[1] && a->at[2] == b->at[2] && a->yaw == b->yaw &&
         a->flags == b->flags && a->rotation == b->rotation;
}

uint8_t *ff_put_state_head(uint8_t *out, const ff_state_head *head);
ff_state_head ff_get_state_head(ff_reader *reader);
uint8_t *ff_put_pose_delta(uint8_t *out, const ff_pose *from, const ff_pose *to);
ff_pose ff_get_pose_delta(ff_reader *reader, ff_pose from);
/* The index of the largest component in the top two bits, then the other three in ten bits each. */
uint32_t ff_pack_rotation(ff_quat rotation);
