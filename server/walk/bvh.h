/* A motion-capture clip, read from a BVH file. Lengths and axes are the file's own. */
#pragma once
#include <stddef.h>

#include "protocol/geometry/vec.h"
#include "server/base/alloc.h"
#include "server/base/error.h"

enum { FF_BVH_MAX_BYTES = 16 << 20, FF_BVH_MAX_JOINTS = 512, FF_BVH_MAX_CHANNELS = 9 };

/* A channel is its kind times three, plus its axis. */
enum { FF_BVH_POSITION, FF_BVH_ROTATION, FF_BVH_SCALE };

typedef struct {
  char name[72];
  int parent; /* earlier in the list; -1 for the root */
  ff_vec3 offset;
  bool is_end;
  uint8_t channel_count, channels[FF_BVH_MAX_CHANNELS];
  uint32_t first_channel;
} ff_bvh_joint;

typedef struct {
  FF_LIST(ff_bvh_joint) joints; /* depth first */
  uint32_t channel_count, frame_count;
  uint32_t declared_frames; /* which some tools get wrong */
  double frame_time;
  FF_LIST(float) values; /* frame by frame */
} ff_bvh;

/* A failure is a 422 that names the line. Free the clip either way. */
bool ff_bvh_read(ff_bvh *clip, const void *bytes, size_t size, ff_error *error);
void ff_bvh_free(ff_bvh *clip);

typedef struct {
  ff_vec3 position;
  ff_quat rotation;
} ff_joint_pose;

/* Relative to its parent. */
ff_joint_pose ff_bvh_local(const ff_bvh *clip, uint32_t frame, int joint);
/* Every joint, in the clip's space. */
void ff_bvh_posture(const ff_bvh *clip, uint32_t frame, ff_joint_pose *out);

ff_quat ff_walk_turn_about(int axis, double radians);
ff_vec3 ff_walk_turned(ff_quat rotation, ff_vec3 vector);
/* By the shorter way. */
ff_quat ff_walk_blend(ff_quat from, ff_quat to, double share);
