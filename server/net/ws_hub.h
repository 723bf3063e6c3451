/* What a hub and its sockets share. */
#pragma once
#include <libwebsockets.h>
#include <sys/queue.h>

#include "server/net/websocket.h"

typedef enum {
  FF_WS_OPENING,
  FF_WS_OPEN,
  FF_WS_CLOSING, /* a close frame is on its way, and the other side has yet to hang up */
  FF_WS_DROPPED, /* shut down; libwebsockets has yet to notice */
} ff_ws_phase;

struct ff_ws {
  ff_ws_hub *hub;
  struct lws *wsi;
  void *user;
  size_t max_message;
  ff_ws_phase phase;
  bool subprotocol;
  size_t in_flight;  /* the size of a message of which libwebsockets still holds a part */
  uint64_t heard_at; /* loop time, as is `due_at` */
  uint64_t due_at;   /* of the next ping while open; otherwise, of being dropped */
  ff_buffer queue;   /* messages behind the one in flight */
  size_t queue_sent;
  ff_buffer pieces; /* of a message that has not all arrived */
  LIST_ENTRY(ff_ws) link;
};

struct ff_ws_hub {
  uv_loop_t *loop;
  ff_ws_options options;
  struct lws_protocols protocols[3];
  struct lws_context *context;
  struct lws_vhost *vhost;
  uv_timer_t timer; /* runs only while there are sockets */
  LIST_HEAD(, ff_ws) sockets;
  ff_ws *adopting;
  ff_buffer frame; /* a message with room before it for its header */
  bool closing;
};

/* Tells the socket's user that it is gone, and frees it. */
void ff_ws_hub_forget(ff_ws *socket);

/* libwebsockets' callback. */
int ff_ws_on_event(struct lws *wsi, enum lws_callback_reasons reason, void *session, void *bytes,
                   size_t size);
/* Pings the socket or drops it, if either is due. */
void ff_ws_check(ff_ws *socket, uint64_t now);
