#include "server/haptics/frames.h"

#include <math.h>

enum { SECOND_HAND = 1, LIFT = 2, HAS_TIME = 4, HAS_AIDS = 2 };

static uint8_t *put_floats(uint8_t *out, const double *values, int count) {
  for (int i = 0; i < count; i++) out = ff_put(out, &(float){(float)values[i]}, sizeof(float));
  return out;
}

static void get_floats(ff_reader *reader, double *values, int count) {
  for (int i = 0; i < count; i++) {
    float value;
    ff_get(reader, &value, sizeof value);
    reader->failed |= !isfinite(value);
    values[i] = value;
  }
}

static void get_doubles(ff_reader *reader, double *values, int count) {
  ff_get(reader, values, count * sizeof *values);
  for (int i = 0; i < count; i++) reader->failed |= !isfinite(values[i]);
}

void ff_put_pose_frame(uint8_t out[FF_POSE_FRAME_SIZE], const ff_device_pose *pose) {
  *out++ = FF_FRAME_POSE;
  *out++ = (pose->hand ? SECOND_HAND : 0) | (pose->lift ? LIFT : 0) | (pose->has_time ? HAS_TIME : 0);
  out = ff_put(out, &pose->seq, sizeof pose->seq);
  out = ff_put(out, &pose->buttons, sizeof pose->buttons);
  out = ff_put(out, &pose->time, sizeof pose->time);
  out = ff_put(out, &pose->position, sizeof pose->position);
  put_floats(out, pose->rotation.at, 4);
}

ff_device_pose ff_get_pose_frame(ff_reader *reader) {
  uint8_t flags = ff_get_byte(reader);
  ff_device_pose pose = {.hand = flags & SECOND_HAND, .lift = flags & LIFT, .has_time = flags & HAS_TIME};
  ff_get(reader, &pose.seq, sizeof pose.seq);
  ff_get(reader, &pose.buttons, sizeof pose.buttons);
  get_doubles(reader, &pose.time, 1);
  get_doubles(reader, pose.position.at, 3);
  get_floats(reader, pose.rotation.at, 4);
  return pose;
}

/* Planes and the pull are given from the proxy, where floats are fine enough anywhere in a world. */
size_t ff_put_force_frame(uint8_t out[FF_LARGEST_FORCE_FRAME], const ff_device_answer *answer) {
  const ff_feel *feel = &answer->feel;
  bool has_aids = ff_feel_has_aids(feel);
  uint8_t *at = out;
  *at++ = FF_FRAME_FORCE;
  *at++ = (answer->hand ? SECOND_HAND : 0) | (has_aids ? HAS_AIDS : 0);
  *at++ = (uint8_t)feel->plane_count;
  at = ff_put(at, &answer->seq, sizeof answer->seq);
  at = ff_put(at, &answer->object, sizeof answer->object);
  at = ff_put(at, &answer->proxy, sizeof answer->proxy);
  at = put_floats(at, answer->force.at, 3);
  for (const ff_touch_plane *plane = feel->planes; plane < feel->planes + feel->plane_count; plane++) {
    at = put_floats(at, plane->normal.at, 3);
    at =
        put_floats(at, (double[]){plane->offset - ff_dot(plane->normal, answer->proxy), plane->stiffness}, 2);
  }
  if (has_aids) {
    ff_vec3 point = ff_sub(feel->pull.point, answer->proxy);
    at = put_floats(put_floats(at, point.at, 3), feel->pull.along.at, 3);
    at = put_floats(at, (double[]){feel->pull.stiffness, feel->pull.most, feel->viscosity, feel->mass}, 4);
  }
  return (size_t)(at - out);
}

ff_device_answer ff_get_force_frame(ff_reader *reader) {
  uint8_t flags = ff_get_byte(reader), planes = ff_get_byte(reader);
  ff_device_answer answer = {.hand = flags & SECOND_HAND};
  ff_feel *feel = &answer.feel;
  reader->failed |= planes > FF_MAX_PLANES;
  ff_get(reader, &answer.seq, sizeof answer.seq);
  ff_get(reader, &answer.object, sizeof answer.object);
  get_doubles(reader, answer.proxy.at, 3);
  get_floats(reader, answer.force.at, 3);
  while (!reader->failed && feel->plane_count < planes) {
    double values[5];
    get_floats(reader, values, 5);
    ff_vec3 normal = ff_v3(values[0], values[1], values[2]);
    feel->planes[feel->plane_count++] =
        (ff_touch_plane){normal, values[3] + ff_dot(normal, answer.proxy), values[4]};
  }
  if (flags & HAS_AIDS) {
    double values[10];
    get_floats(reader, values, 10);
    feel->pull = (ff_pull){ff_add(answer.proxy, ff_v3(values[0], values[1], values[2])),
                           ff_v3(values[3], values[4], values[5]), values[6], values[7]};
    feel->viscosity = values[8];
    feel->mass = values[9];
  }
  return answer;
}
