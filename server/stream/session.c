/* A socket's life, from its handshake on the HTTP thread to its close on its world's. */
#include "server/stream/session.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/api/http_front.h"
#include "server/stream/stream.h"

enum { JOIN_MILLISECONDS = 10000, MAX_BACKLOG = 8 << 20, GOING_AWAY = 1001, SERVER_FAULT = 1011 };

/* Among many strangers, each may only send this much at once, or together they could fill the memory. */
enum { FEW_STRANGERS = 32, RATION = 32 << 10 };

/* This thread's sockets that have yet to join, oldest first. */
static _Thread_local struct {
  TAILQ_HEAD(, ff_session) sessions;
  uint64_t count;
} strangers;

static void forget_stranger(ff_session *session) {
  if (!session->is_stranger) return;
  session->is_stranger = false;
  uv_timer_stop(&session->join_timer);
  TAILQ_REMOVE(&strangers.sessions, session, stranger);
  strangers.count--;
}

void ff_session_trust(ff_session *session) {
  forget_stranger(session);
  session->is_rationed = false;
  ff_ws_limit(session->socket, session->visit.host->options->max_message);
}

void ff_message_begin(ff_buffer *out, const char *type) {
  ff_buffer_clear(out);
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "type", type);
}

void ff_session_send(ff_session *session, ff_buffer *message) {
  ff_json_close(message, '}');
  if (session->socket) ff_ws_send(session->socket, message->bytes, message->size, false);
}

void ff_session_complain(ff_session *session, const ff_error *error) {
  ff_buffer message = {0};
  ff_message_begin(&message, "error");
  ff_json_string(&message, "detail", error->detail);
  ff_json_number(&message, "status", error->status);
  ff_session_send(session, &message);
  ff_buffer_free(&message);
}

void ff_session_end(ff_session *session, const ff_error *error) {
  int code = error->status == 503 ? GOING_AWAY : SERVER_FAULT;
  if (error->status < 500) code = 4000 + error->status;
  if (code != GOING_AWAY) ff_session_complain(session, error);
  session->close_code = code;
  forget_stranger(session);
  ff_audience_remove(session);
  ff_session_close_if_done(session);
}

void ff_session_close_if_done(ff_session *session) {
  if (session->socket && session->close_code && !session->requests)
    ff_ws_close(session->socket, session->close_code, "");
}

void ff_session_release(ff_session *session) {
  if (--session->references) return;
  free(session->origin);
  free(session);
}

static void on_open(void *user, ff_ws *socket, bool subprotocol) {
  ff_session *session = user;
  session->socket = socket;
  session->binary = subprotocol;
  session->is_rationed =
      strangers.count > FEW_STRANGERS && session->visit.host->options->max_message > RATION;
  if (session->is_rationed) ff_ws_limit(socket, RATION);
  ff_session_close_if_done(session);
}

static void on_message(void *user, const char *bytes, size_t size, bool binary) {
  ff_session_hear(user, bytes, size, binary);
}

static void on_too_large(void *user) {
  ff_session *session = user;
  ff_error error;
  ff_error_set(&error, 413,
               "The message is past the message limit of %" PRIu64
               " bytes (--max-message). Send large requests by HTTP.",
               session->visit.host->options->max_message);
  if (session->is_rationed)
    ff_error_set(&error, 413, "Send `join` before any message of over %d bytes.", RATION);
  ff_session_complain(session, &error);
  ff_audience_remove(session);
}

static void timer_closed(uv_handle_t *timer) {
  ff_session_release(FF_CONTAINER(timer, ff_session, join_timer));
}

static void on_close(void *user) {
  ff_session *session = user;
  session->socket = NULL;
  forget_stranger(session);
  ff_audience_remove(session);
  uv_close((uv_handle_t *)&session->join_timer, timer_closed);
}

static void on_join_timer(uv_timer_t *timer) {
  ff_session_end(FF_CONTAINER(timer, ff_session, join_timer),
                 &(ff_error){400, "No `join` came within 10 s. Send one as the first message."});
}

static void adopt(ff_session *session, ff_shard *shard) {
  uv_timer_init(&shard->loop, &session->join_timer);
  uv_timer_start(&session->join_timer, on_join_timer, JOIN_MILLISECONDS, 0);
  if (strangers.count == shard->host->options->max_connections)
    ff_session_end(TAILQ_FIRST(&strangers.sessions),
                   &(ff_error){429, "Too many sockets have yet to join (--max-connections), and this has "
                                    "waited longest. Connect again."});
  if (!strangers.count++) TAILQ_INIT(&strangers.sessions);
  TAILQ_INSERT_TAIL(&strangers.sessions, session, stranger);
  session->is_stranger = true;
  ff_ws_adopt(shard->sockets, session->upgrade, session);
}

static void drop(ff_session *session) {
  close(session->upgrade.fd);
  ff_buffer_free(&session->upgrade.handshake);
  ff_session_release(session);
}

static void adopt_without_world(ff_job *job) {
  ff_session *session = FF_CONTAINER(job, ff_session, visit.job);
  ff_shard *shard = session->visit.host->shards;
  if (shard->stopping)
    drop(session);
  else
    adopt(session, shard);
}

/* With no world the socket still opens, so that only someone with a token learns what is wrong. */
static void arrive(ff_visit *visit, ff_world *world, const ff_error *error) {
  ff_session *session = FF_CONTAINER(visit, ff_session, visit);
  if (world) {
    ff_audience_add(session, world);
    adopt(session, world->shard);
    return;
  }
  session->missing = *error;
  visit->job.done = adopt_without_world;
  if (!ff_mailbox_post(&visit->host->shards->mailbox, &visit->job)) drop(session);
}

bool ff_stream_accept(ff_host *host, ff_http_exchange *exchange) {
  const char *target = ff_http_target(exchange);
  char name[FF_WORLD_NAME_SIZE];
  int end = 0;
  if (sscanf(target, FF_API_PREFIX "/worlds/%64[^/?]/stream%n", name, &end) != 1 || !end ||
      (target[end] && target[end] != '?'))
    return false;

  ff_session *session = FF_NEW(ff_session);
  *session = (ff_session){.visit.arrive = arrive,
                          .origin = ff_origin_of(host->options, exchange),
                          .references = 1,
                          .contacts = FF_WATCH_NONE,
                          .wants_maps = true};
  memcpy(session->visit.name, name, strlen(name));
  if (ff_http_upgrade(exchange, &session->upgrade))
    ff_visit_world(host, &session->visit);
  else
    ff_session_release(session);
  return true;
}

static void close_sockets(ff_shard *shard) { ff_ws_hub_close(shard->sockets); }

bool ff_stream_open(ff_host *host, ff_error *error) {
  const ff_ws_options options = {.subprotocol = "footfall.v1.binary",
                                 .max_message = host->options->max_message,
                                 .max_backlog = MAX_BACKLOG,
                                 .ping_seconds = (unsigned)host->options->ping_seconds,
                                 .on_open = on_open,
                                 .on_message = on_message,
                                 .on_too_large = on_too_large,
                                 .on_close = on_close};
  for (ff_shard *shard = host->shards; shard < host->shards + host->shard_count; shard++) {
    shard->sockets = ff_ws_hub_new(&shard->loop, &options, error);
    if (!shard->sockets) return false;
    shard->close_sockets = close_sockets;
  }
  return true;
}

void ff_stream_free(ff_host *host) {
  for (unsigned i = 0; i < host->shard_count; i++)
    if (host->shards[i].sockets) ff_ws_hub_free(host->shards[i].sockets);
}
