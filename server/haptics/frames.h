/* A pose and its answer, and their binary frames. */
#pragma once
#include "protocol/wire/bytes.h"
#include "server/haptics/feel.h"

typedef struct {
  uint32_t seq, buttons;
  int hand;
  bool lift, has_time;
  double time; /* by the device's clock */
  ff_vec3 position;
  ff_quat rotation;
} ff_device_pose;

typedef struct {
  uint32_t seq;
  int hand;
  uint64_t object; /* that it presses on, or 0 */
  ff_vec3 force, proxy;
  ff_feel feel;
} ff_device_answer;

enum { FF_POSE_FRAME_SIZE = 58, FF_LARGEST_FORCE_FRAME = 91 + 20 * FF_MAX_PLANES };

void ff_put_pose_frame(uint8_t out[FF_POSE_FRAME_SIZE], const ff_device_pose *pose);
/* Returns its size. */
size_t ff_put_force_frame(uint8_t out[FF_LARGEST_FORCE_FRAME], const ff_device_answer *answer);
/* These read what follows the type byte, and set `failed` if a number is not finite. */
ff_device_pose ff_get_pose_frame(ff_reader *reader);
ff_device_answer ff_get_force_frame(ff_reader *reader);
