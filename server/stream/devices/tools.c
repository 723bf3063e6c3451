/* Shows people each other's tools. */
#include <string.h>

#include "server/stream/devices/feed.h"

enum { MOST_DEVICES_SHOWN = 48 };
static const double SHOWN_WITHIN = 60;

static void write_tool(ff_buffer *out, const ff_device *device, const ff_tip *tip) {
  ff_vec3 position = ff_rounded3(tip->answer.proxy);
  ff_vec3 force = ff_rounded3(ff_scale(tip->answer.force, ff_fade(ff_device_clock() - tip->heard_at)));
  double rotation[4];
  for (int i = 0; i < 4; i++) rotation[i] = ff_rounded(tip->pose.rotation.at[i]);
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "who", device->holder->id.text);
  ff_json_string(out, "name", device->holder->name);
  ff_json_number(out, "hand", tip->pose.hand);
  ff_json_string(out, "kind", FF_DEVICE_KIND_NAMES[device->spec.kind]);
  ff_json_number(out, "radius", device->spec.radius);
  ff_json_numbers(out, "position", position.at, 3);
  ff_json_numbers(out, "rotation", rotation, 4);
  ff_json_number(out, "buttons", tip->pose.buttons);
  ff_json_numbers(out, "force", force.at, 3);
  ff_json_close(out, '}');
}

static const char *tools_of(const ff_device *device, uint64_t beat) {
  ff_device_feed *feed = ff_device_feed_of(device->holder->session);
  if (feed->shown_beat == beat && feed->shown.size) return feed->shown.bytes;
  feed->shown_beat = beat;
  ff_buffer_clear(&feed->shown);
  for (const ff_tip *tip = device->tips; tip < device->tips + FF_HANDS; tip++)
    if (tip->is_shown) write_tool(&feed->shown, device, tip);
  return feed->shown.bytes;
}

static bool is_seen(const ff_session *session, const ff_device *device) {
  const ff_occupant *viewer = session->occupant;
  bool is_near = false;
  for (const ff_tip *tip = device->tips; tip < device->tips + FF_HANDS; tip++)
    is_near |= tip->is_shown && ff_distance(tip->answer.proxy, viewer->body.position) < SHOWN_WITHIN;
  return is_near && device->holder != viewer &&
         !ff_exercises_hide_tools(session->world, device->holder, viewer);
}

void ff_feed_tools(ff_session *session) {
  if (!session->devices || !session->devices->watches_tools) return;
  const ff_devices *devices = session->world->devices;
  ff_audience *audience = ff_audience_of(session);
  ff_buffer *out = &audience->message, *sent = &session->devices->tools_sent;
  ff_message_begin(out, "tools");
  ff_json_open(out, "tools", '[');
  int shown = 0;
  for (size_t i = 0; i < devices->all.count && shown < MOST_DEVICES_SHOWN; i++) {
    if (!is_seen(session, devices->all.items[i])) continue;
    ff_json_raw(out, NULL, tools_of(devices->all.items[i], audience->avatars.beat));
    shown++;
  }
  ff_json_close(out, ']');
  if (sent->size ? strcmp(sent->bytes, out->bytes) == 0 : !shown) return;
  ff_buffer_clear(sent);
  ff_buffer_add(sent, out->bytes, out->size);
  ff_session_send(session, out);
}
