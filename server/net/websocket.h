/* WebSockets on one libuv loop. Each thread that serves them has a hub of its own. */
#pragma once
#include <uv.h>

#include "server/net/http.h"

typedef struct ff_ws_hub ff_ws_hub;
typedef struct ff_ws ff_ws;

/* No callback is ever made from inside `ff_ws_send` or `ff_ws_close`. */
typedef struct {
  const char *subprotocol; /* chosen when the client offers it; a client may also offer none */
  size_t max_message;      /* a longer one goes to `on_too_large`, and the socket is closed with 1009 */
  size_t max_backlog;      /* a peer that is already this far behind when sent more is dropped */
  /* A peer is pinged this often, and dropped after three such spells with nothing heard. */
  unsigned ping_seconds;
  void (*on_open)(void *user, ff_ws *socket, bool subprotocol);
  /* One whole message. The bytes last until the call returns. */
  void (*on_message)(void *user, const char *bytes, size_t size, bool binary);
  void (*on_too_large)(void *user);
  /* Exactly once for each adopted socket, opened or not. The `ff_ws` is then gone. */
  void (*on_close)(void *user);
} ff_ws_options;

/* Hubs must be made one at a time, before their loop runs or on its thread. */
ff_ws_hub *ff_ws_hub_new(uv_loop_t *loop, const ff_ws_options *options, ff_error *error);
/* Closes every socket with 1001, waiting at most a second, then lets go of the loop. */
void ff_ws_hub_close(ff_ws_hub *hub);
/* After the loop has run out. */
void ff_ws_hub_free(ff_ws_hub *hub);

void ff_ws_adopt(ff_ws_hub *hub, ff_upgrade upgrade, void *user);
/* Takes the place of the hub's `max_message` for this socket. */
void ff_ws_limit(ff_ws *socket, size_t max_message);
/* Writes at once if the socket takes it, and queues it if not. Ignored once the socket is closing. */
void ff_ws_send(ff_ws *socket, const void *bytes, size_t size, bool binary);
/* Bytes that the kernel has not taken yet; cheap, and 0 for a peer that keeps up. */
size_t ff_ws_backlog(const ff_ws *socket);
/* Sends what is queued, then a close frame. No more messages are delivered. */
void ff_ws_close(ff_ws *socket, int code, const char *reason);
