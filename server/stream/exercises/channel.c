/* Trainees say who they are, and watchers are fed the attempts under way. */
#include "server/stream/session.h"
#include "server/world/exercises/class.h"

static bool read_person(const ff_fields *fields, const char *name, ff_person_id *out) {
  const cJSON *key = ff_field(fields, name);
  return key && !cJSON_IsNull(key) && ff_person_of_key(cJSON_GetStringValue(key), out, fields->error);
}

static void check_join(ff_session *session, const ff_fields *fields) {
  (void)session;
  read_person(fields, "trainee", &(ff_person_id){0});
}

static void on_join(ff_session *session, const ff_fields *fields) {
  ff_person_id person;
  ff_class_identify(session->world, session->occupant,
                    read_person(fields, "trainee", &person) ? &person : NULL);
}

static void tell_own_attempt(ff_session *session) {
  ff_person_id person = ff_person_of(session->world, session->occupant);
  ff_live *live = ff_live_of(session->world, &person);
  if (!live) return;
  ff_live_announce(session->world, live);
  live->is_signal_due = true;
}

static void hear_trainee(ff_session *session, const ff_fields *fields) {
  ff_person_id person;
  if (!ff_person_of_key(cJSON_GetStringValue(ff_field(fields, "key")), &person, fields->error)) return;
  ff_buffer *message = &ff_audience_of(session)->message;
  ff_message_begin(message, "trainee");
  ff_json_string(message, "person", person.text);
  ff_session_send(session, message);
  ff_class_identify(session->world, session->occupant, &person);
  tell_own_attempt(session);
}

static void hear_mark(ff_session *session, const ff_fields *fields) {
  ff_live_mark(session->world, session->occupant, fields->error);
}

static void on_watch(ff_session *session, const ff_fields *fields) {
  bool watching;
  if (ff_field_bool(fields, "exercises", &watching))
    ff_seat_of(session->world, session->occupant)->watching = watching;
}

static bool is_live(const ff_world *world) { return world->exercises && world->exercises->lives.count; }

static void feed(ff_session *session) {
  ff_world *world = session->world;
  if (!ff_seat_of(world, session->occupant)->watching) return;
  ff_person_id person = ff_person_of(world, session->occupant);
  ff_buffer *message = &ff_audience_of(session)->message;
  ff_message_begin(message, "progress");
  ff_json_open(message, "attempts", '[');
  size_t empty = message->size;
  for (size_t i = 0; i < world->exercises->lives.count; i++) {
    const ff_live *live = world->exercises->lives.items[i];
    bool may_see = session->access.role >= FF_OWNER || ff_same_person(&person, &live->record.person);
    if (may_see && live->is_stored && !ff_attempt_is_over(&live->record))
      ff_progress_write(message, live, session->access.role);
  }
  if (message->size == empty) return;
  ff_json_close(message, ']');
  ff_session_send(session, message);
}

static const ff_message_route MESSAGES[] = {{"trainee", hear_trainee}, {"mark", hear_mark}, {0}};

/* Attempts are advanced from here and not from the simulations' tick, so that they go on in a paused world.
 */
const ff_channel FF_EXERCISE_CHANNEL = {.messages = MESSAGES,
                                        .check_join = check_join,
                                        .on_join = on_join,
                                        .on_watch = on_watch,
                                        .on_welcome = tell_own_attempt,
                                        .is_live = is_live,
                                        .on_tick = ff_class_advance,
                                        .feed = feed};
