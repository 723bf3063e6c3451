/* Devices' messages. A pose is answered as it is read, in the form that it came in. */
#include <inttypes.h>
#include <stdlib.h>

#include "server/stream/devices/feed.h"

/* A link that has stalled this long may send all that it held back. */
enum { BURST_SECONDS = 5 };
enum { TAKEN_A_SECOND = 10, TAKEN_AT_ONCE = 100 };
/* Of its thread's time, one device may take a quarter, and a second ahead of that. */
static const double TIME_SHARE = 0.25, TIME_BURST = 1;
static const double LARGEST_RADIUS = 0.5;

ff_device_feed *ff_device_feed_of(ff_session *session) {
  if (!session->devices) session->devices = FF_NEW(ff_device_feed);
  return session->devices;
}

static void read_strength(const ff_fields *aids, const char *name, double *out) {
  if (cJSON_IsBool(ff_field(aids, name)))
    *out = cJSON_IsTrue(ff_field(aids, name));
  else
    ff_field_number(aids, name, 0, 1, out);
}

/* False if there is none, or it is refused. */
static bool read_device(const ff_fields *message, ff_device_spec *spec) {
  if (!ff_field(message, "device") || cJSON_IsNull(ff_field(message, "device"))) return false;
  char prefix[64], inner_prefix[64];
  ff_fields fields = ff_fields_in(message, "device", NULL, prefix);
  *spec = (ff_device_spec){.radius = 0.005, .stiffness = 500, .max_force = 10};
  int kind = FF_STYLUS;
  ff_field_choice(&fields, "kind", FF_DEVICE_KIND_NAMES, FF_DEVICE_KINDS, &kind);
  spec->kind = (ff_device_kind)kind;
  ff_field_number(&fields, "radius", 0, LARGEST_RADIUS, &spec->radius);
  ff_field_number(&fields, "stiffness", 1, 10000, &spec->stiffness);
  ff_field_number(&fields, "max_force", 0, 40, &spec->max_force);
  if (ff_field(&fields, "aids")) {
    ff_fields aids = ff_fields_in(
        &fields, "aids", (const char *const[]){"tremor", "inertia", "viscosity", NULL}, inner_prefix);
    read_strength(&aids, "tremor", &spec->aids.tremor);
    read_strength(&aids, "inertia", &spec->aids.inertia);
    read_strength(&aids, "viscosity", &spec->aids.viscosity);
  }
  return ff_fields_ok(message);
}

static void check_join(ff_session *session, const ff_fields *fields) {
  if (session->devices && session->devices->partner)
    ff_error_set(fields->error, 409, "This socket is a paired phone. Join on another.");
  read_device(fields, &(ff_device_spec){0});
}

static void take(ff_session *session, const ff_fields *fields) {
  ff_device_spec spec;
  if (!read_device(fields, &spec)) return;
  if (ff_allowance_take(&ff_device_feed_of(session)->takings, uv_now(&session->world->shard->loop),
                        TAKEN_A_SECOND, TAKEN_AT_ONCE))
    ff_device_take(session->world, session->occupant, &spec, fields->error);
  else
    ff_error_set(fields->error, 429, "This socket is at its limit of %d changes of device a second.",
                 TAKEN_A_SECOND);
}

static void hear_device(ff_session *session, const ff_fields *fields) {
  ff_field_require(fields, "device");
  if (cJSON_IsNull(ff_field(fields, "device"))) ff_device_put_down(session->world, session->occupant);
  take(session, fields);
}

static bool is_within_limits(ff_session *session, uint32_t seq, double now, ff_error *error) {
  ff_device_feed *feed = ff_device_feed_of(session);
  uint64_t milliseconds = (uint64_t)(now * 1000), rate = session->world->options->max_poses;
  bool is_affordable = feed->busy_until - now < TIME_BURST / TIME_SHARE;
  if (is_affordable &&
      ff_allowance_take(&feed->poses, milliseconds, (double)rate, (double)rate * BURST_SECONDS))
    return true;
  if (!ff_allowance_take(&feed->complaints, milliseconds, 1, 1)) return false;
  if (is_affordable)
    return FF_FAIL(error, 429,
                   "Pose %" PRIu32 " is past the limit of %" PRIu64
                   " poses a second (--max-poses). Such poses are not answered; send fewer.",
                   seq, rate);
  return FF_FAIL(error, 429,
                 "Pose %" PRIu32
                 " is past the limit of a quarter of a thread's time for one device. Such poses "
                 "are not answered; send fewer, or use a smaller `radius`.",
                 seq);
}

static void answer(ff_session *session, const ff_device_pose *pose, bool binary, ff_error *error) {
  ff_device *device = session->occupant->device;
  if (!device) {
    ff_error_set(error, 409, "A `pose` needs a device. Join with `device: {kind, radius}`.");
    return;
  }
  double now = ff_device_clock();
  if (!is_within_limits(session, pose->seq, now, error)) return;
  const ff_device_answer *felt = ff_device_feel(session->world, device, pose, now);
  double took = ff_device_clock() - now;
  session->devices->busy_until = ff_max(session->devices->busy_until, now) + took / TIME_SHARE;
  ff_send_answer(session, felt, binary);
}

static void hear_pose(ff_session *session, const ff_fields *fields) {
  ff_device_pose pose = {.rotation.w = 1};
  uint32_t hand = 0;
  ff_field_whole(fields, "seq", 0, UINT32_MAX, &pose.seq);
  ff_field_require(fields, "position");
  ff_field_point(fields, "position", (double)session->world->options->max_coordinate, &pose.position);
  ff_field_rotation(fields, "rotation", &pose.rotation);
  ff_field_whole(fields, "buttons", 0, UINT32_MAX, &pose.buttons);
  ff_field_whole(fields, "hand", 0, FF_HANDS - 1, &hand);
  ff_field_bool(fields, "lift", &pose.lift);
  pose.has_time = ff_field_number(fields, "time", -1e15, 1e15, &pose.time);
  pose.hand = (int)hand;
  if (ff_fields_ok(fields)) answer(session, &pose, false, fields->error);
}

static void hear_frame(ff_session *session, ff_reader *rest, ff_error *error) {
  ff_device_pose pose = ff_get_pose_frame(rest);
  ff_quat *turn = &pose.rotation;
  double size = ff_sqrt(turn->x * turn->x + turn->y * turn->y + turn->z * turn->z + turn->w * turn->w);
  uint64_t farthest = session->world->options->max_coordinate;
  if (rest->failed || rest->at != rest->end) {
    ff_error_set(error, 400, "A binary pose must be %d bytes, and its numbers finite.", FF_POSE_FRAME_SIZE);
  } else if (ff_largest(ff_abs3(pose.position)) > (double)farthest) {
    ff_error_set(error, 422, "`position` is past the coordinate limit of %" PRIu64 " m (--max-coordinate).",
                 farthest);
  } else if (size == 0) {
    ff_error_set(error, 422, "`rotation` must not be zero. No turn is [0,0,0,1].");
  } else {
    for (int i = 0; i < 4; i++) turn->at[i] /= size;
    answer(session, &pose, true, error);
  }
}

static void on_watch(ff_session *session, const ff_fields *fields) {
  bool tools;
  if (!ff_field_bool(fields, "tools", &tools)) return;
  ff_device_feed_of(session)->watches_tools = tools;
  if (!tools) ff_buffer_free(&session->devices->tools_sent);
}

static bool is_live(const ff_world *world) { return world->devices != NULL; }

static void on_leave(ff_session *session) {
  if (!session->devices) return;
  ff_unpair(session);
  ff_buffer_free(&session->devices->tools_sent);
  ff_buffer_free(&session->devices->shown);
  free(session->devices);
  session->devices = NULL;
}

static const ff_message_route MESSAGES[] = {{"pose", hear_pose},        {"device", hear_device},
                                            {"pair", ff_hear_pair},     {"buzz", ff_hear_buzz},
                                            {"remote", ff_hear_remote}, {0}};

const ff_channel FF_DEVICE_CHANNEL = {.messages = MESSAGES,
                                      .before_join = "remote",
                                      .frame_type = FF_FRAME_POSE,
                                      .hear_frame = hear_frame,
                                      .check_join = check_join,
                                      .on_join = take,
                                      .on_watch = on_watch,
                                      .is_live = is_live,
                                      .on_tick = ff_devices_retire_quiet,
                                      .feed = ff_feed_tools,
                                      .on_leave = on_leave};
