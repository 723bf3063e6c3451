/* A world's sessions, and passing on to them what happens in it. */
#include <stdlib.h>
#include <string.h>

#include "server/base/clock.h"
#include "server/stream/session.h"

/* Of other people's contacts, a client is sent this many a frame, and told how many it missed. */
enum { CONTACTS_A_FRAME = 32 };
enum { EXPIRY_CHECK_TICKS = 15, QUEUED_BYTES = 128 << 10 };

const ff_channel *const FF_CHANNELS[] = {&FF_DEVICE_CHANNEL, &FF_CROWD_CHANNEL, &FF_EXERCISE_CHANNEL,
                                         &FF_TISSUE_CHANNEL, NULL};

static void broadcast(const ff_audience *audience, const ff_buffer *message, ff_hearers hearers) {
  for (size_t i = 0; i < audience->sessions.count; i++) {
    const ff_session *session = audience->sessions.items[i];
    if (!session->welcomed || !session->socket || session == hearers.except ||
        session->access.role < hearers.least_role)
      continue;
    if (!hearers.fleeting || !ff_ws_backlog(session->socket))
      ff_ws_send(session->socket, message->bytes, message->size, false);
  }
}

void ff_audience_tell(ff_audience *audience, ff_buffer *message, ff_hearers hearers) {
  ff_json_close(message, '}');
  broadcast(audience, message, hearers);
}

static void on_message(ff_world *world, const ff_occupant *to, ff_role least_role, const ff_buffer *json) {
  const ff_session *session = to ? to->session : NULL;
  if (!to)
    broadcast(world->audience, json, (ff_hearers){.least_role = least_role});
  else if (session->socket)
    ff_ws_send(session->socket, json->bytes, json->size, false);
}

static void write_world(ff_buffer *out, const ff_session *session) {
  ff_world_summary summary = ff_world_summarise(session->world, session->access.role);
  ff_world_summary_write(out, "world", &summary);
}

static void on_appear(ff_world *world, ff_occupant *occupant) {
  ff_audience *audience = world->audience;
  ff_session *session = occupant->session;

  session->welcomed = true;
  session->objects.next_change = audience->first_change + audience->changes.count;
  for (unsigned phase = 0; phase < FF_TICKS_A_FRAME; phase++)
    if (audience->phase_sizes[phase] < audience->phase_sizes[session->phase]) session->phase = (uint8_t)phase;
  audience->phase_sizes[session->phase]++;

  ff_buffer *message = &audience->message;
  ff_message_begin(message, "welcome");
  ff_json_string(message, "avatar", occupant->id.text);
  ff_json_string(message, "resume", session->resume);
  ff_json_number(message, "tick_rate", FF_TICK_RATE);
  ff_json_string(message, "role", FF_ROLE_NAMES[session->access.role]);
  ff_json_string(message, "name", occupant->name);
  ff_json_bool(message, "resumed", session->resumed);
  write_world(message, session);
  ff_session_send(session, message);
  ff_presence_welcome(session);
  FF_TELL_CHANNELS(on_welcome, session);
}

/* The last session to go frees the audience. */
static void end_expired(ff_world *world) {
  int64_t now = ff_now();
  for (size_t i = ((ff_audience *)world->audience)->sessions.count; i-- > 0;) {
    ff_session *session = ((ff_audience *)world->audience)->sessions.items[i];
    ff_presence_check(session);
    if (session->access.expires && now >= session->access.expires)
      ff_session_end(session, &(ff_error){403, "Your invite has expired. Ask an owner for a new one."});
  }
}

/* One that is behind is sent nothing more, and later gets only what then differs. */
static bool is_served_now(const ff_audience *audience, const ff_session *session) {
  return session->welcomed && session->phase == audience->avatars.beat % FF_TICKS_A_FRAME &&
         !ff_ws_backlog(session->socket);
}

static void feed_channel(ff_world *world, const ff_channel *channel) {
  const ff_audience *audience = world->audience;
  if (!channel->is_live || !channel->is_live(world)) return;
  if (channel->on_tick) channel->on_tick(world);
  for (size_t i = 0; channel->feed && i < audience->sessions.count; i++)
    if (is_served_now(audience, audience->sessions.items[i])) channel->feed(audience->sessions.items[i]);
}

static void on_tick(ff_world *world) {
  ff_audience *audience = world->audience;
  ff_record_poses(audience, world);
  for (size_t i = 0; i < audience->sessions.count; i++) {
    ff_session *session = audience->sessions.items[i];
    if (!is_served_now(audience, session)) continue;
    session->contacts_sent = 0;
    ff_queue_state(session);
    bool maps_follow = ff_maps_are_due(session);
    if (maps_follow || audience->frame.size > QUEUED_BYTES) ff_send_queued_states(audience);
    if (maps_follow) ff_feed_maps(session);
  }
  ff_send_queued_states(audience);
  for (const ff_channel *const *channel = FF_CHANNELS; *channel; channel++) feed_channel(world, *channel);
  ff_forget_read_changes(audience);
  if (audience->avatars.beat % EXPIRY_CHECK_TICKS == 0) end_expired(world);
}

static void send_contact(ff_session *session, ff_buffer *message, bool is_own) {
  if (!session->welcomed) return;
  if (ff_ws_backlog(session->socket) || (!is_own && ++session->contacts_sent > CONTACTS_A_FRAME)) {
    session->contacts_skipped++;
    return;
  }
  size_t shared = message->size;
  if (session->contacts_skipped) ff_json_number(message, "skipped", session->contacts_skipped);
  session->contacts_skipped = 0;
  ff_session_send(session, message);
  message->size = shared;
}

static void on_contact(ff_world *world, const ff_contact *contact, const ff_occupant *by) {
  ff_audience *audience = world->audience;
  ff_session *own = by && ((ff_session *)by->session)->contacts != FF_WATCH_NONE ? by->session : NULL;
  if (!own && !audience->watching_all) return;
  ff_message_begin(&audience->message, "contact");
  ff_contact_write_members(&audience->message, contact);
  if (own) send_contact(own, &audience->message, true);
  for (size_t i = 0; audience->watching_all && i < audience->sessions.count; i++) {
    ff_session *session = audience->sessions.items[i];
    if (session != own && session->contacts == FF_WATCH_ALL) send_contact(session, &audience->message, false);
  }
}

static void on_carry(ff_world *world, ff_occupant *occupant) {
  ff_buffer *message = &((ff_audience *)world->audience)->message;
  ff_message_begin(message, "carrying");
  ff_json_string(message, "object", occupant->carried ? ff_object_id_of(occupant->carried).text : NULL);
  ff_session_send(occupant->session, message);
}

static void on_object(ff_world *world, uint64_t number) {
  ff_audience *audience = world->audience;
  const ff_object *object = ff_scene_find(&world->scene, number);
  if (world->occupants.count)
    FF_PUSH(audience->changes, (ff_object_change){number, object ? object->news : 0, !object});
}

static void on_settings(ff_world *world) {
  ff_audience *audience = world->audience;
  for (size_t i = 0; i < audience->sessions.count; i++) {
    ff_session *session = audience->sessions.items[i];
    if (!session->welcomed) continue;
    ff_message_begin(&audience->message, "world");
    write_world(&audience->message, session);
    ff_session_send(session, &audience->message);
  }
}

/* Ends the sessions of one invite, or with none, all of them. The last to go frees the audience. */
static void end_sessions(ff_world *world, const char *invite, const ff_error *why) {
  for (size_t i = ((ff_audience *)world->audience)->sessions.count; i-- > 0;) {
    ff_session *session = ((ff_audience *)world->audience)->sessions.items[i];
    if (!invite || strcmp(session->access.invite.text, invite) == 0) ff_session_end(session, why);
  }
}

static void on_console(ff_world *world, uint64_t object, const ff_console_line *line) {
  ff_audience *audience = world->audience;
  ff_message_begin(&audience->message, "console");
  ff_json_string(&audience->message, "object", ff_object_id_of(object).text);
  ff_console_line_write_members(&audience->message, line);
  ff_audience_tell(audience, &audience->message, (ff_hearers){.least_role = FF_EDITOR, .fleeting = true});
}

static void on_item(ff_world *world, const char *collection, const char *id, const char *json) {
  ff_audience *audience = world->audience;
  ff_message_begin(&audience->message, "item");
  ff_json_string(&audience->message, "collection", collection);
  ff_json_string(&audience->message, "id", id);
  ff_json_raw(&audience->message, "item", json);
  ff_audience_tell(audience, &audience->message, (ff_hearers){0});
}

static void on_kick(ff_world *world, ff_occupant *occupant) {
  (void)world;
  ff_session_end(occupant->session, &(ff_error){403, "An owner has removed you from this world."});
}

static void on_revoke(ff_world *world, const char *invite) {
  end_sessions(world, invite, &(ff_error){403, "Your invite has been revoked. Ask an owner for a new one."});
}

static void on_close(ff_world *world, bool deleted) {
  end_sessions(world, NULL,
               deleted ? &(ff_error){404, "This world has been deleted."}
                       : &(ff_error){503, "The server is stopping."});
}

static const ff_observer OBSERVER = {on_tick,    on_appear, on_contact, on_carry, on_object, on_settings,
                                     on_console, on_item,   on_message, on_kick,  on_revoke, on_close};

void ff_audience_add(ff_session *session, ff_world *world) {
  if (!world->audience) {
    world->audience = FF_NEW(ff_audience);
    world->observer = &OBSERVER;
  }
  ff_audience *audience = world->audience;
  session->world = world;
  session->index = audience->sessions.count;
  FF_PUSH(audience->sessions, session);
  ff_world_hold(world);
}

void ff_audience_watch(ff_session *session, ff_contact_watch contacts) {
  ff_audience_of(session)->watching_all += (contacts == FF_WATCH_ALL) - (session->contacts == FF_WATCH_ALL);
  session->contacts = contacts;
}

static void free_audience(ff_world *world) {
  ff_audience *audience = world->audience;
  ff_buffer *buffers[] = {&audience->frame, &audience->entities, &audience->gone, &audience->message};
  for (size_t i = 0; i < FF_COUNT(buffers); i++) ff_buffer_free(buffers[i]);
  ff_poses_free(&audience->avatars);
  ff_poses_free(&audience->bodies);
  ff_selection_free(&audience->selection);
  free(audience->sessions.items);
  free(audience->changes.items);
  free(audience->queued.items);
  free(audience->transfers.items);
  free(audience->sent_objects.items);
  free(audience);
  world->audience = NULL;
  world->observer = NULL;
}

void ff_audience_remove(ff_session *session) {
  ff_world *world = session->world;
  if (!world) return;
  ff_audience *audience = world->audience;
  FF_TELL_CHANNELS(on_leave, session);
  if (session->occupant) {
    ff_presence_leave(session);
    ff_world_leave(world, session->occupant);
  }
  audience->phase_sizes[session->phase] -= session->welcomed;
  ff_audience_watch(session, FF_WATCH_NONE);
  ff_map_feed_free(session);
  ff_view_free(&session->avatars);
  ff_view_free(&session->bodies);
  free(session->held_ids.items);
  session->occupant = NULL;
  session->world = NULL;
  session->missing = (ff_error){503, "This socket is closing."};

  ff_session *moved = audience->sessions.items[session->index] =
      audience->sessions.items[--audience->sessions.count];
  moved->index = session->index;
  if (!audience->sessions.count) free_audience(world);
  ff_world_release(world);
}
