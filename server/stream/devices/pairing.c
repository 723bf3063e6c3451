/* A phone as a page's touch pad. It has no token and no avatar: all that it can do is tell the page that
 * showed its code where a finger is. The page makes the poses, so the work is that person's. */
#include <string.h>

#include "server/stream/devices/feed.h"

enum { SHORTEST_CODE = 22, LONGEST_CODE = 128, PAIRINGS_A_SECOND = 5, RELAYS_A_SECOND = 250 };
enum { UNPAIRED = 4404, REPLACED = 4409 };

static bool may(const ff_session *session, ff_allowance *allowance, double per_second) {
  return ff_allowance_take(allowance, uv_now(&session->world->shard->loop), per_second, 4 * per_second);
}

static const char *read_secret(const ff_fields *fields, const char *name) {
  const char *text = "";
  ff_field_require(fields, name);
  if (ff_field_text(fields, name, LONGEST_CODE, &text) && strlen(text) < SHORTEST_CODE)
    ff_field_refuse(fields, name, "must have at least %d characters, chosen at random.", SHORTEST_CODE);
  return text;
}

static ff_session *page_with(const ff_session *asker, const char *code) {
  ff_hash hash = ff_hash_token(code);
  const ff_audience *audience = asker->world ? ff_audience_of(asker) : NULL;
  for (size_t i = 0; audience && i < audience->sessions.count; i++) {
    const ff_device_feed *feed = audience->sessions.items[i]->devices;
    if (feed && feed->invites_phone && ff_hash_equal(&feed->code, &hash)) return audience->sessions.items[i];
  }
  return NULL;
}

static ff_buffer *begin(const ff_session *session, const char *type) {
  ff_message_begin(&ff_audience_of(session)->message, type);
  return &ff_audience_of(session)->message;
}

static void tell_page(ff_session *page, const char *key) {
  ff_buffer *message = begin(page, "phone");
  ff_json_bool(message, "connected", key != NULL);
  if (key) ff_json_string(message, "key", key);
  ff_session_send(page, message);
}

/* The phone's socket is closed, and leaves the audience later: this may be called while that is walked. */
static void part(ff_session *session, int close_code) {
  ff_session *partner = session->devices->partner;
  if (!partner) return;
  ff_session *phone = session->occupant ? partner : session, *page = session->occupant ? session : partner;
  phone->devices->partner = page->devices->partner = NULL;
  tell_page(page, NULL);
  if (!phone->close_code) phone->close_code = close_code;
  ff_session_close_if_done(phone);
}

void ff_unpair(ff_session *session) { part(session, UNPAIRED); }

void ff_hear_pair(ff_session *session, const ff_fields *fields) {
  ff_device_feed *feed = ff_device_feed_of(session);
  const char *code = cJSON_IsNull(ff_field(fields, "code")) ? NULL : read_secret(fields, "code");
  if (code && !may(session, &feed->pairings, PAIRINGS_A_SECOND))
    ff_error_set(fields->error, 429, "This socket is at its limit of %d pairing codes a second.",
                 PAIRINGS_A_SECOND);
  if (!ff_fields_ok(fields)) return;
  ff_unpair(session);
  feed->invites_phone = false;
  if (!code) return;
  if (page_with(session, code)) {
    ff_error_set(fields->error, 409, "That code is in use. Choose another at random.");
    return;
  }
  feed->invites_phone = true;
  feed->code = ff_hash_token(code);
  ff_buffer *message = begin(session, "pairing");
  ff_json_string(message, "origin", session->origin);
  ff_session_send(session, message);
}

static void tell_phone(ff_session *phone) {
  ff_buffer *message = begin(phone, "paired");
  ff_json_string(message, "name", phone->devices->partner->occupant->name);
  ff_session_send(phone, message);
}

/* The phone's own key takes the code's place, so a code that others have seen is of no use once scanned. */
static void pair_phone(ff_session *session, const ff_fields *fields) {
  const char *code = read_secret(fields, "code"), *key = read_secret(fields, "key");
  if (session->occupant) ff_error_set(fields->error, 409, "This socket has joined already.");
  if (!ff_fields_ok(fields)) return;
  /* A phone is sent no states, so it asks again to learn that its link is alive. */
  if (session->devices) {
    tell_phone(session);
    return;
  }
  ff_session *page = page_with(session, key);
  if (!page) page = page_with(session, code);
  if (!page) {
    ff_session_end(session,
                   &(ff_error){404, "No page is waiting with this code. Show a new one, and scan it."});
    return;
  }
  part(page, REPLACED);
  ff_session_trust(session);
  ff_device_feed_of(session)->partner = page;
  page->devices->partner = session;
  page->devices->code = ff_hash_token(key);
  tell_page(page, key);
  tell_phone(session);
}

static ff_session *listener_of(ff_session *session) {
  ff_session *partner = session->devices ? session->devices->partner : NULL;
  return partner && may(session, &session->devices->relays, RELAYS_A_SECOND) ? partner : NULL;
}

static void steer(ff_session *session, const ff_fields *fields) {
  static const char *const SHARES[] = {"u", "v", "depth"};
  double shares[] = {0.5, 0.5, 0.5};
  uint32_t buttons = 0;
  for (size_t i = 0; i < FF_COUNT(SHARES); i++) ff_field_number(fields, SHARES[i], 0, 1, &shares[i]);
  ff_field_whole(fields, "buttons", 0, UINT8_MAX, &buttons);
  if (session->occupant || !session->devices)
    ff_error_set(fields->error, 401, "Only a paired phone can `steer`. Send its `code` first.");
  ff_session *page = ff_fields_ok(fields) ? listener_of(session) : NULL;
  if (!page) return;
  ff_buffer *message = begin(session, "steer");
  for (size_t i = 0; i < FF_COUNT(SHARES); i++) ff_json_number(message, SHARES[i], ff_rounded(shares[i]));
  ff_json_number(message, "buttons", buttons);
  if (page->socket && !ff_ws_backlog(page->socket)) ff_session_send(page, message);
}

void ff_hear_remote(ff_session *session, const ff_fields *fields) {
  if (!ff_field(fields, "steer")) {
    pair_phone(session, fields);
    return;
  }
  char prefix[64];
  ff_fields steering = ff_fields_in(fields, "steer", NULL, prefix);
  steer(session, &steering);
}

void ff_hear_buzz(ff_session *session, const ff_fields *fields) {
  double strength = 1;
  ff_field_number(fields, "strength", 0, 1, &strength);
  ff_session *phone = ff_fields_ok(fields) ? listener_of(session) : NULL;
  if (!phone) return;
  ff_buffer *message = begin(session, "buzz");
  ff_json_number(message, "strength", ff_rounded(strength));
  ff_session_send(phone, message);
}
