#include <math.h>

#include "server/stream/devices/feed.h"

/* To a micrometre: at a wall's stiffness, a coarser step could be felt. Adding 0 turns -0 into 0. */
static double fine(double value) { return round(value * 1e6) / 1e6 + 0.0; }

static ff_vec3 write_vector(ff_buffer *out, const char *key, ff_vec3 vector) {
  vector = ff_v3(fine(vector.x), fine(vector.y), fine(vector.z));
  ff_json_numbers(out, key, vector.at, 3);
  return vector;
}

/* Rounding its normal turns the plane about the proxy, and not about the world's origin. */
static void write_plane(ff_buffer *out, const char *key, const ff_touch_plane *plane, ff_vec3 proxy) {
  ff_json_open(out, key, '{');
  ff_vec3 turned = ff_sub(write_vector(out, "normal", plane->normal), plane->normal);
  ff_json_number(out, "offset", fine(plane->offset + ff_dot(turned, proxy)));
  ff_json_number(out, "stiffness", fine(plane->stiffness));
  ff_json_close(out, '}');
}

/* One plane that gives the force of all that the hand is behind, as in a corner. Otherwise the nearest. */
static ff_touch_plane main_plane(const ff_feel *feel, ff_vec3 hand) {
  double pushes[FF_MAX_PLANES], least = FF_FAR;
  ff_vec3 way = ff_way_out(feel->planes, feel->plane_count, hand, pushes);
  if (ff_length(way) > 1e-9) {
    ff_vec3 force = ff_planes_force(feel, hand), normal = ff_unit(force);
    return (ff_touch_plane){normal, ff_dot(normal, hand) + ff_length(way), ff_length(force) / ff_length(way)};
  }
  const ff_touch_plane *nearest = feel->planes;
  for (const ff_touch_plane *plane = nearest; plane < feel->planes + feel->plane_count; plane++) {
    double gap = ff_dot(plane->normal, hand) - plane->offset;
    if (gap < least) nearest = plane;
    least = ff_min(least, gap);
  }
  return *nearest;
}

static void write_planes(ff_buffer *out, const ff_device_answer *answer, ff_vec3 hand) {
  const ff_feel *feel = &answer->feel;
  if (!feel->plane_count) return;
  ff_touch_plane plane = feel->plane_count == 1 ? feel->planes[0] : main_plane(feel, hand);
  write_plane(out, "plane", &plane, answer->proxy);
  if (feel->plane_count == 1) return;
  ff_json_open(out, "planes", '[');
  for (int i = 0; i < feel->plane_count; i++) write_plane(out, NULL, &feel->planes[i], answer->proxy);
  ff_json_close(out, ']');
}

static void write_aids(ff_buffer *out, const ff_feel *feel) {
  if (!ff_feel_has_aids(feel)) return;
  ff_json_open(out, "aids", '{');
  ff_json_number(out, "viscosity", fine(feel->viscosity));
  ff_json_number(out, "mass", fine(feel->mass));
  if (feel->pull.stiffness > 0) {
    ff_json_open(out, "pull", '{');
    write_vector(out, "point", feel->pull.point);
    write_vector(out, "along", feel->pull.along);
    ff_json_number(out, "stiffness", fine(feel->pull.stiffness));
    ff_json_number(out, "most", fine(feel->pull.most));
    ff_json_close(out, '}');
  }
  ff_json_close(out, '}');
}

void ff_send_answer(ff_session *session, const ff_device_answer *answer, bool binary) {
  if (binary) {
    uint8_t frame[FF_LARGEST_FORCE_FRAME];
    ff_ws_send(session->socket, frame, ff_put_force_frame(frame, answer), true);
    return;
  }
  ff_buffer *out = &ff_audience_of(session)->message;
  ff_message_begin(out, "force");
  ff_json_number(out, "seq", answer->seq);
  /* Towards zero, so that it stays within the cap. */
  ff_vec3 force = ff_scale(answer->force, 1e6);
  write_vector(out, "force", ff_scale(ff_v3(trunc(force.x), trunc(force.y), trunc(force.z)), 1e-6));
  write_vector(out, "proxy", answer->proxy);
  write_planes(out, answer, session->occupant->device->tips[answer->hand].pose.position);
  write_aids(out, &answer->feel);
  if (answer->hand) ff_json_number(out, "hand", answer->hand);
  if (answer->object) ff_json_string(out, "object", ff_object_id_of(answer->object).text);
  ff_session_send(session, out);
}
