/* Avatars and moving bodies, as the stream tells of them. */
#include <math.h>

#include "server/stream/session.h"

static const double AT_REST = 0.01;

static ff_pose pose_at(ff_vec3 position, double units_a_metre) {
  ff_pose pose = {0};
  for (int axis = 0; axis < 3; axis++) pose.at[axis] = (int32_t)lrint(position.at[axis] * units_a_metre);
  return pose;
}

static bool is_moving(const ff_occupant *occupant) {
  return occupant->riding || ff_dot(occupant->body.velocity, occupant->body.velocity) > AT_REST * AT_REST;
}

void ff_record_poses(ff_audience *audience, const ff_world *world) {
  ff_poses_begin(&audience->avatars, world->occupants.slots.count);
  for (uint32_t slot = 0; slot < world->occupants.slots.count; slot++) {
    const ff_occupant *occupant = world->occupants.slots.items[slot];
    if (!occupant || !occupant->visible) continue;
    ff_pose pose = pose_at(occupant->body.position, FF_POSE_UNITS_PER_METRE);
    pose.yaw = (uint8_t)lrint(occupant->controls.yaw * (256 / (2 * FF_PI)));
    pose.flags = (uint8_t)((occupant->body.grounded ? FF_POSE_GROUNDED : 0) |
                           (is_moving(occupant) ? FF_POSE_MOVING : 0));
    ff_poses_set(&audience->avatars, slot, occupant->serial, occupant->body.position, pose);
  }
  ff_poses_begin(&audience->bodies, world->dynamics.moving.count);
  for (uint32_t slot = 0; slot < world->dynamics.moving.count; slot++) {
    const ff_object *object = world->dynamics.moving.items[slot];
    if (!object) continue;
    ff_pose pose = pose_at(object->spec.position, FF_BODY_UNITS_PER_METRE);
    pose.rotation = ff_pack_rotation(object->spec.rotation);
    ff_poses_set(&audience->bodies, slot, object->spec.number, object->spec.position, pose);
  }
}

void ff_write_thousandths(ff_buffer *out, const char *key, const double *values, int count) {
  ff_json_open(out, key, '[');
  for (int i = 0; i < count; i++) ff_json_number(out, NULL, round(values[i] * 1e3) / 1e3);
  ff_json_close(out, ']');
}

void ff_write_avatar_entity(ff_buffer *out, const void *subject) {
  const ff_occupant *occupant = subject;
  ff_json_string(out, "id", occupant->id.text);
  ff_json_string(out, "kind", "avatar");
  ff_json_string(out, "name", occupant->name);
  ff_write_thousandths(out, "position", occupant->body.position.at, 3);
  ff_json_number(out, "yaw", round(occupant->controls.yaw * 1e3) / 1e3);
  ff_json_bool(out, "grounded", occupant->body.grounded);
  ff_json_bool(out, "moving", is_moving(occupant));
}

void ff_write_body_entity(ff_buffer *out, const void *subject) {
  const ff_object_spec *spec = &((const ff_object *)subject)->spec;
  ff_json_string(out, "id", ff_object_id_of(spec->number).text);
  ff_json_string(out, "kind", "body");
  ff_write_thousandths(out, "position", spec->position.at, 3);
  ff_write_thousandths(out, "rotation", spec->rotation.at, 4);
}
