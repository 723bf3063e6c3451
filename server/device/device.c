#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "server/base/alloc.h"
#include "server/base/allowance.h"
#include "server/base/json_write.h"
#include "server/device/footfall_device.h"
#include "server/device/link.h"
#include "server/device/local_force.h"
#include "server/haptics/frames.h"

enum { POSES_A_SECOND = 1000, POSES_AT_ONCE = 20, POSES_TIMED = 4096, LONGEST_JOIN = 8192 };
static const double PATIENCE = 15, DEFAULT_MAX_FORCE = 10;
/* An answer that has queued for longer is about a place that the hand has left. */
static const double STALE_AFTER = 1;

typedef struct {
  ff_local_force local;
  ff_device_answer answer;
  ff_allowance sending;
  uint32_t sent, buttons;
  bool owes_lift; /* its pose was not sent */
  double round_trip;
} device_hand;

struct footfall_device {
  ff_device_link link;
  double max_force, now;
  device_hand hands[2];
  uint32_t seq;
  double sent_at[POSES_TIMED];
};

static double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void hear_frame(void *context, const char *bytes, size_t size) {
  footfall_device *device = context;
  ff_reader reader = ff_reader_of(bytes, size);
  if (ff_get_byte(&reader) != FF_FRAME_FORCE) return;
  ff_device_answer answer = ff_get_force_frame(&reader);
  if (reader.failed || device->seq - answer.seq >= POSES_TIMED) return;
  device_hand *hand = &device->hands[answer.hand];
  hand->answer = answer;
  hand->round_trip = device->now - device->sent_at[answer.seq % POSES_TIMED];
  if (hand->round_trip < STALE_AFTER) ff_local_force_hear(&hand->local, &answer.feel, device->now);
}

static void write_join(footfall_device *device, const footfall_device_options *options) {
  ff_buffer *out = &device->link.join;
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "type", "join");
  ff_json_string(out, "token", device->link.target.token);
  ff_json_string(out, "name", options->name ? options->name : "Device");
  if (options->trainee) ff_json_string(out, "trainee", options->trainee);
  ff_json_open(out, "device", '{');
  ff_json_string(out, "kind", options->kind ? options->kind : "stylus");
  ff_json_number(out, "radius", options->radius);
  ff_json_number(out, "max_force", device->max_force);
  if (options->stiffness != 0) ff_json_number(out, "stiffness", options->stiffness);
  ff_json_open(out, "aids", '{');
  ff_json_number(out, "tremor", options->tremor);
  ff_json_number(out, "inertia", options->inertia);
  ff_json_number(out, "viscosity", options->viscosity);
  ff_json_close(out, '}');
  ff_json_close(out, '}');
}

/* Tries each of the host's addresses once. */
static bool wait_to_join(ff_device_link *link) {
  for (double end = seconds_now() + PATIENCE; seconds_now() < end;) {
    link->retry_at = 0;
    ff_device_link_serve(link, seconds_now());
    if (link->stage == FF_LINK_LIVE) return true;
    if (link->stage == FF_LINK_ENDED) return false;
    if (link->stage == FF_LINK_DOWN && (link->address == link->addresses || link->failures > 16))
      return false;
    short events = link->socket.unsent.size ? POLLOUT : POLLIN;
    if (link->stage != FF_LINK_DOWN) poll(&(struct pollfd){.fd = link->socket.fd, .events = events}, 1, 100);
  }
  return FF_FAIL(&link->error, 504, "The server did not let the device in within %g s.", PATIENCE);
}

static bool connect_to(footfall_device *device, const footfall_device_options *options) {
  ff_device_link *link = &device->link;
  if (!ff_target_read(options->url ? options->url : "", options->world, options->token, &link->target,
                      &link->error))
    return false;
  write_join(device, options);
  if (link->join.size > LONGEST_JOIN) return FF_FAIL(&link->error, 400, "The name, kind or key is too long.");
  snprintf(link->resume, sizeof link->resume, "%s", options->resume ? options->resume : "");
  link->address = link->addresses = ff_target_resolve(&link->target, &link->error);
  return link->addresses && wait_to_join(link);
}

footfall_device *footfall_device_open(const footfall_device_options *options,
                                      char error[FOOTFALL_ERROR_SIZE]) {
  footfall_device *device = FF_NEW(footfall_device);
  device->link = (ff_device_link){.socket.fd = -1, .on_frame = hear_frame, .context = device};
  device->max_force = options->max_force != 0 ? options->max_force : DEFAULT_MAX_FORCE;
  if (connect_to(device, options)) {
    device->link.error = (ff_error){0};
    return device;
  }
  if (error) snprintf(error, FOOTFALL_ERROR_SIZE, "%s", device->link.error.detail);
  footfall_device_close(device);
  return NULL;
}

static void send_pose(footfall_device *device, device_hand *hand, const footfall_pose *pose) {
  bool is_due =
      ff_allowance_take(&hand->sending, (uint64_t)(device->now * 1000), POSES_A_SECOND, POSES_AT_ONCE);
  if (!is_due && pose->buttons == hand->buttons) return;
  ff_device_pose sent = {.seq = device->seq + 1,
                         .buttons = pose->buttons,
                         .hand = pose->second_hand,
                         .lift = hand->owes_lift,
                         .has_time = true,
                         .time = device->now};
  memcpy(sent.position.at, pose->position, sizeof pose->position);
  memcpy(sent.rotation.at, pose->rotation, sizeof pose->rotation);
  if (sent.rotation.x == 0 && sent.rotation.y == 0 && sent.rotation.z == 0) sent.rotation.w = 1;
  uint8_t frame[FF_POSE_FRAME_SIZE];
  ff_put_pose_frame(frame, &sent);
  if (!ff_device_link_send(&device->link, frame, sizeof frame, device->now)) return;
  hand->sent = ++device->seq;
  hand->buttons = pose->buttons;
  hand->owes_lift = false;
  device->sent_at[device->seq % POSES_TIMED] = device->now;
}

footfall_status footfall_device_step(footfall_device *device, const footfall_pose *pose,
                                     footfall_feedback *feedback) {
  device_hand *hand = &device->hands[pose->second_hand];
  ff_vec3 position = ff_v3(pose->position[0], pose->position[1], pose->position[2]), force = {0};
  device->now = seconds_now();
  ff_device_link_serve(&device->link, device->now);
  hand->owes_lift |= pose->lift;
  if (pose->lift) hand->local = (ff_local_force){0};
  if (isfinite(ff_length(position))) {
    send_pose(device, hand, pose);
    force = ff_local_force_at(&hand->local, position, device->max_force, device->now);
  } else {
    hand->local = (ff_local_force){0};
    ff_error_set(&device->link.error, 422, "The pose's position is not finite.");
  }
  *feedback = (footfall_feedback){.strength = hand->local.strength,
                                  .round_trip = hand->round_trip,
                                  .sent = hand->sent,
                                  .acknowledged = hand->answer.seq};
  memcpy(feedback->force, force.at, sizeof feedback->force);
  memcpy(feedback->proxy, hand->answer.proxy.at, sizeof feedback->proxy);
  memcpy(feedback->server_force, hand->answer.force.at, sizeof feedback->server_force);
  if (device->link.stage == FF_LINK_ENDED) return FOOTFALL_ENDED;
  return device->link.stage == FF_LINK_LIVE ? FOOTFALL_LIVE : FOOTFALL_RECONNECTING;
}

const char *footfall_device_error(const footfall_device *device) { return device->link.error.detail; }

const char *footfall_device_resume(const footfall_device *device) { return device->link.resume; }

void footfall_device_close(footfall_device *device) {
  if (!device) return;
  ff_device_link_free(&device->link);
  free(device);
}
