/* What clients say. Unknown members of a message are ignored, so that newer clients can add some. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/metrics.h"
#include "server/stream/session.h"

enum {
  FASTEST_THROW = 20,

  MAX_TOKEN_CHARACTERS = 4096
};

static bool authorise(ff_session *session, const ff_fields *fields) {
  const char *token = cJSON_GetStringValue(ff_field(fields, "token"));
  if (!token) return FF_FAIL(fields->error, 401, "`join` needs a `token`.");
  session->token = ff_hash_token(token);
  session->access = ff_directory_access(session->visit.host->directory, session->visit.name, &session->token);
  if (!session->access.role)
    return FF_FAIL(fields->error, 401,
                   "The token is not valid here. It may be for another world, expired or revoked; ask for a "
                   "new invite.");
  if (!session->world) *fields->error = session->missing;
  return session->world != NULL;
}

static bool read_arrival(ff_session *session, const ff_fields *fields, ff_arrival *arrival) {
  *arrival = (ff_arrival){.position = session->world->settings.spawn};
  ff_field_require(fields, "name");
  if (ff_field_text(fields, "name", FF_AVATAR_NAME_CHARACTERS, &arrival->name) && !*arrival->name)
    ff_field_refuse(fields, "name", "must not be empty.");
  if (!cJSON_IsNull(ff_field(fields, "resume")))
    ff_field_text(fields, "resume", MAX_TOKEN_CHARACTERS, &arrival->resume);
  FF_TELL_CHANNELS(check_join, session, fields);
  if (ff_field_point(fields, "position", (double)session->world->options->max_coordinate,
                     &arrival->position) &&
      session->access.role < FF_EDITOR)
    return FF_FAIL(fields->error, 403,
                   "Joining at a `position` needs the role editor. Leave it out to start at the spawn.");
  return ff_fields_ok(fields);
}

static void join(ff_session *session, const ff_fields *fields) {
  if (session->occupant) {
    ff_error_set(fields->error, 409, "This socket has joined already.");
    return;
  }
  ff_arrival arrival;
  if (authorise(session, fields) && read_arrival(session, fields, &arrival)) {
    const ff_occupant *present =
        arrival.resume ? ff_occupant_resumed_by(session->world, arrival.resume) : NULL;
    if (present)
      ff_session_end(present->session,
                     &(ff_error){409, "This avatar has been resumed on another connection."});
    session->occupant = ff_world_enter(session->world, &arrival, session->resume, fields->error);
    session->resumed = arrival.resume && strcmp(arrival.resume, session->resume) == 0;
  }
  if (!session->occupant) {
    ff_session_end(session, fields->error);
    fields->error->status = 0;
    return;
  }
  session->occupant->session = session;
  session->occupant->access = session->access;
  ff_session_trust(session);
  ff_audience_watch(session, session->binary ? FF_WATCH_OWN : FF_WATCH_ALL);
  FF_TELL_CHANNELS(on_join, session, fields);
}

static void input(ff_session *session, const ff_fields *fields) {
  ff_controls *controls = &session->occupant->controls;
  ff_input heard = {.seq = controls->ack, .yaw = controls->yaw};
  double move[2] = {0};
  uint32_t ticks = 0;
  ff_field_whole(fields, "seq", 0, UINT32_MAX, &heard.seq);
  ff_field_numbers(fields, "move", 2, INFINITY, move);
  ff_field_bool(fields, "run", &heard.run);
  ff_field_bool(fields, "jump", &heard.jump);
  ff_field_whole(fields, "ticks", 0, UINT8_MAX, &ticks);
  if (ff_field_number(fields, "yaw", -1e9, 1e9, &heard.yaw)) heard.yaw = remainder(heard.yaw, 2 * FF_PI);
  if (!ff_fields_ok(fields)) return;
  /* The step shortens a long move; this only keeps its square finite. */
  double largest = fmax(1, fmax(fabs(move[0]), fabs(move[1])));
  heard.x = move[0] / largest;
  heard.z = move[1] / largest;
  heard.ticks = (uint8_t)ticks;
  ff_controls_add(controls, &heard);
}

static void watch(ff_session *session, const ff_fields *fields) {
  int contacts = (int)session->contacts;
  bool maps = session->wants_maps;
  ff_field_choice(fields, "contacts", (const char *const[]){"all", "own", "none"}, 3, &contacts);
  ff_field_bool(fields, "maps", &maps);
  if (!ff_fields_ok(fields)) return;
  session->wants_maps = maps;
  ff_audience_watch(session, (ff_contact_watch)contacts);
  FF_TELL_CHANNELS(on_watch, session, fields);
}

static void ping(ff_session *session, const ff_fields *fields) {
  ff_buffer *message = &ff_audience_of(session)->message;
  ff_message_begin(message, "pong");
  ff_json_tree(message, "time", ff_field(fields, "time"));
  ff_json_number(message, "tick", (double)session->world->tick);
  ff_session_send(session, message);
}

ff_object *ff_heard_object(const ff_session *session, const ff_fields *fields) {
  const char *id;
  ff_field_require(fields, "object");
  if (!ff_field_text(fields, "object", 64, &id)) return NULL;
  ff_object *object = ff_scene_find(&session->world->scene, ff_object_number(id));
  if (!object)
    ff_error_set(fields->error, 404, "This world has no object `%s`. It may have been deleted.", id);
  return object;
}

static void use(ff_session *session, const ff_fields *fields) {
  const ff_object *object = ff_heard_object(session, fields);
  if (object) ff_use(session->world, session->occupant, object, fields->error);
}

static void grab(ff_session *session, const ff_fields *fields) {
  double pitch = 0;
  ff_field_number(fields, "pitch", -1.6, 1.6, &pitch);
  const ff_object *object = ff_heard_object(session, fields);
  if (object) ff_grab(session->world, session->occupant, object, pitch, fields->error);
}

static void release(ff_session *session, const ff_fields *fields) {
  double speed = 0;
  ff_field_number(fields, "speed", 0, FASTEST_THROW, &speed);
  if (ff_fields_ok(fields)) ff_release(session->world, session->occupant, speed);
}

static const ff_message_route MESSAGES[] = {{"input", input},
                                            {"join", join},
                                            {"request", ff_hear_request},
                                            {"watch", watch},
                                            {"ping", ping},
                                            {"grab", grab},
                                            {"release", release},
                                            {"use", use},
                                            {"drag", ff_hear_drag},
                                            {"drop", ff_hear_drop},
                                            {"present", ff_hear_present},
                                            {"view", ff_hear_view},
                                            {"point", ff_hear_point},
                                            {0}};

enum { MOST_TYPES = 64 };

typedef struct {
  const char *types[MOST_TYPES];
  ff_hearer *hearers[MOST_TYPES];
  bool needs_avatar[MOST_TYPES];
  int count;
} vocabulary;

static void learn(vocabulary *known, const ff_message_route *route, const char *before_join) {
  for (; route && route->type && known->count < MOST_TYPES; route++) {
    known->types[known->count] = route->type;
    known->needs_avatar[known->count] = !before_join || strcmp(before_join, route->type) != 0;
    known->hearers[known->count++] = route->hear;
  }
}

static void hear_json(ff_session *session, const cJSON *json, ff_error *error) {
  static _Thread_local vocabulary known;
  if (!known.count) {
    learn(&known, MESSAGES, "join");
    for (const ff_channel *const *channel = FF_CHANNELS; *channel; channel++)
      learn(&known, (*channel)->messages, (*channel)->before_join);
  }
  ff_fields fields = ff_fields_of(json, "", NULL, error);
  int type;
  ff_field_require(&fields, "type");
  if (!ff_field_choice(&fields, "type", known.types, known.count, &type)) return;
  if (session->occupant || !known.needs_avatar[type])
    known.hearers[type](session, &fields);
  else
    ff_error_set(error, 401, "Send `join` with a token first.");
}

static void hear_frame(ff_session *session, ff_reader *reader, ff_error *error) {
  uint8_t type = ff_get_byte(reader);
  for (const ff_channel *const *channel = FF_CHANNELS; *channel; channel++)
    if ((*channel)->hear_frame && (*channel)->frame_type == type) {
      (*channel)->hear_frame(session, reader, error);
      return;
    }
  size_t size = (size_t)(reader->end - reader->at);
  if (type != FF_FRAME_INPUT || !size || size % FF_INPUT_RECORD_SIZE)
    ff_error_set(error, 400,
                 "A binary message must be the byte %d and then inputs of %d bytes each, or a pose.",
                 FF_FRAME_INPUT, FF_INPUT_RECORD_SIZE);
  while (!error->status && reader->at < reader->end) {
    ff_input heard = ff_get_input(reader);
    ff_controls_add(&session->occupant->controls, &heard);
  }
}

static void hear_binary(ff_session *session, const char *bytes, size_t size, ff_error *error) {
  ff_reader reader = ff_reader_of(bytes, size);
  if (!session->binary)
    ff_error_set(error, 400, "Binary messages need the subprotocol footfall.v1.binary. Send JSON as text.");
  else if (!session->occupant)
    ff_error_set(error, 401, "Send `join` with a token first.");
  else
    hear_frame(session, &reader, error);
}

void ff_session_hear(ff_session *session, const char *bytes, size_t size, bool binary) {
  ff_error error;
  error.status = 0;
  if (session->close_code) return;
  ff_metric_add(FF_METRIC_MESSAGES, 1);
  if (binary) {
    hear_binary(session, bytes, size, &error);
  } else {
    cJSON *json = ff_json_parse(bytes, size, (int)session->visit.host->options->max_nesting, &error);
    if (json) hear_json(session, json, &error);
    cJSON_Delete(json);
  }
  if (error.status) ff_session_complain(session, &error);
}
