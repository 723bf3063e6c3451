#include "protocol/wire/state.h"

uint8_t *ff_put_state_head(uint8_t *out, const ff_state_head *head) {
  const ff_avatar *you = &head->you;
  /* What the next step reads is sent whole, so that a client's replay matches bit for bit. */
  double exact[] = {you->position.x, you->position.y, you->position.z, you->velocity.y, you->support};
  float level[] = {(float)you->velocity.x, (float)you->velocity.z};
  *out++ = FF_FRAME_STATE;
  *out++ = (uint8_t)((you->grounded ? FF_STATE_GROUNDED : 0) | (head->riding ? FF_STATE_RIDING : 0) |
                     (head->has_bodies ? FF_STATE_HAS_BODIES : 0));
  out = ff_put(out, &head->tick, sizeof head->tick);
  out = ff_put(out, &head->ack, sizeof head->ack);
  return ff_put(ff_put(out, exact, sizeof exact), level, sizeof level);
}

ff_state_head ff_get_state_head(ff_reader *reader) {
  ff_state_head head;
  double exact[5];
  float level[2];
  bool is_state = ff_get_byte(reader) == FF_FRAME_STATE;
  uint8_t flags = ff_get_byte(reader);
  head.riding = flags & FF_STATE_RIDING;
  head.has_bodies = flags & FF_STATE_HAS_BODIES;
  ff_get(reader, &head.tick, sizeof head.tick);
  ff_get(reader, &head.ack, sizeof head.ack);
  ff_get(reader, exact, sizeof exact);
  ff_get(reader, level, sizeof level);
  reader->failed |= !is_state;
  head.you = (ff_avatar){ff_v3(exact[0], exact[1], exact[2]), ff_v3(level[0], exact[3], level[1]), exact[4],
                         flags & FF_STATE_GROUNDED};
  return head;
}

uint8_t *ff_put_pose_delta(uint8_t *out, const ff_pose *from, const ff_pose *to) {
  uint8_t *mask = out++, fields = to->flags;
  for (int axis = 0; axis < 3; axis++) {
    if (to->at[axis] == from->at[axis]) continue;
    fields |= (uint8_t)(1U << axis);
    out = ff_put_zigzag(out, (int32_t)((uint32_t)to->at[axis] - (uint32_t)from->at[axis]));
  }
  if (to->yaw != from->yaw) {
    fields |= FF_POSE_YAW;
    *out++ = to->yaw;
  }
  if (to->rotation != from->rotation) {
    fields |= FF_POSE_ROTATION;
    out = ff_put(out, &to->rotation, sizeof to->rotation);
  }
  *mask = fields;
  return out;
}

ff_pose ff_get_pose_delta(ff_reader *reader, ff_pose from) {
  uint8_t fields = ff_get_byte(reader);
  for (int axis = 0; axis < 3; axis++)
    if (fields & 1U << axis)
      from.at[axis] = (int32_t)((uint32_t)from.at[axis] + (uint32_t)ff_get_zigzag(reader));
  if (fields & FF_POSE_YAW) from.yaw = ff_get_byte(reader);
  if (fields & FF_POSE_ROTATION) ff_get(reader, &from.rotation, sizeof from.rotation);
  from.flags = fields & (FF_POSE_GROUNDED | FF_POSE_MOVING);
  return from;
}

uint32_t ff_pack_rotation(ff_quat rotation) {
  /* The other three lie within ±√½, which spans 511 steps each way, so that 0 is exact. */
  const double steps = 511 * 1.4142135623730951;
  uint32_t largest = 0;
  for (uint32_t i = 1; i < 4; i++)
    if (ff_abs(rotation.at[i]) > ff_abs(rotation.at[largest])) largest = i;
  uint32_t packed = largest;
  for (uint32_t i = 0; i < 4; i++) {
    double value = rotation.at[largest] < 0 ? -rotation.at[i] : rotation.at[i];
    if (i != largest) packed = packed << 10 | (uint32_t)ff_clamp(value * steps + 511.5, 0, 1022);
  }
  return packed;
}
