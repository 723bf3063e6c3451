/* Forward kinematics. */
#include <math.h>

#include "server/walk/bvh.h"

ff_quat ff_walk_turn_about(int axis, double radians) {
  ff_quat turn = {.w = cos(radians / 2)};
  turn.at[axis] = sin(radians / 2);
  return turn;
}

ff_vec3 ff_walk_turned(ff_quat rotation, ff_vec3 vector) {
  ff_basis basis = ff_basis_of(rotation);
  return ff_turn(&basis, vector);
}

ff_quat ff_walk_blend(ff_quat from, ff_quat to, double share) {
  double alike = 0, squared = 0;
  for (int i = 0; i < 4; i++) alike += from.at[i] * to.at[i];
  for (int i = 0; i < 4; i++) {
    from.at[i] = (1 - share) * from.at[i] + copysign(share, alike) * to.at[i];
    squared += from.at[i] * from.at[i];
  }
  for (int i = 0; i < 4; i++) from.at[i] /= sqrt(squared);
  return from;
}

ff_joint_pose ff_bvh_local(const ff_bvh *clip, uint32_t frame, int joint) {
  const ff_bvh_joint *j = &clip->joints.items[joint];
  const float *values = clip->values.items + (size_t)frame * clip->channel_count + j->first_channel;
  ff_joint_pose pose = {j->offset, {.w = 1}};
  bool is_placed = j->parent < 0;
  for (int i = 0; i < j->channel_count; i++) {
    int kind = j->channels[i] / 3, axis = j->channels[i] % 3;
    if (kind == FF_BVH_ROTATION)
      pose.rotation = ff_compose(pose.rotation, ff_walk_turn_about(axis, values[i] * FF_PI / 180));
    if (kind == FF_BVH_POSITION) pose.position.at[axis] = values[i];
    is_placed |= kind == FF_BVH_POSITION && values[i] != 0;
  }
  /* Position channels stand in for the offset, but some tools give every joint them and fill them with zeros.
   */
  if (!is_placed) pose.position = j->offset;
  return pose;
}

void ff_bvh_posture(const ff_bvh *clip, uint32_t frame, ff_joint_pose *out) {
  for (int joint = 0; joint < (int)clip->joints.count; joint++) {
    ff_joint_pose pose = ff_bvh_local(clip, frame, joint);
    int parent = clip->joints.items[joint].parent;
    if (parent >= 0)
      pose =
          (ff_joint_pose){ff_add(out[parent].position, ff_walk_turned(out[parent].rotation, pose.position)),
                          ff_compose(out[parent].rotation, pose.rotation)};
    out[joint] = pose;
  }
}
