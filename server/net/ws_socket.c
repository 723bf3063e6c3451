/* One WebSocket. For a peer that keeps up, a message costs one system call each way and no allocation. */
#include <string.h>

#include "server/base/text.h"
#include "server/net/ws_hub.h"

enum { CLOSE_MS = 5000, SILENT_SPELLS = 3, MAX_CLOSE_REASON = 123, MAX_KEPT_FRAME = 1 << 20 };
enum { WRITE_CLOSE = 4 }; /* the value that lws_write_protocol reserves for close frames */

/* Goes before each message in a socket's queue. */
typedef struct {
  size_t size;
  enum lws_write_protocol kind;
} queued_message;

/* libwebsockets then finds the socket dead on a later turn of the loop, so no callback is made from here. */
static void drop(ff_ws *socket) {
  socket->phase = FF_WS_DROPPED;
  shutdown(lws_get_socket_fd(socket->wsi), SHUT_RDWR);
}

/* Writing without waiting for a writable event saves two changes to the poll set and a turn of the loop. */
static void write_now(ff_ws *socket, const void *bytes, queued_message message) {
  ff_buffer *frame = &socket->hub->frame;
  unsigned char *payload = (unsigned char *)ff_buffer_room(frame, LWS_PRE + message.size) + LWS_PRE;
  if (message.size) memcpy(payload, bytes, message.size);
  if (lws_write(socket->wsi, payload, message.size, message.kind) < 0) {
    drop(socket);
  } else if (lws_partial_buffered(socket->wsi)) {
    socket->in_flight = message.size + 1;
    lws_callback_on_writable(socket->wsi);
  }
  if (frame->capacity > MAX_KEPT_FRAME) ff_buffer_free(frame);
}

void ff_ws_limit(ff_ws *socket, size_t max_message) { socket->max_message = max_message; }

size_t ff_ws_backlog(const ff_ws *socket) {
  return socket->in_flight + socket->queue.size - socket->queue_sent;
}

static void send_message(ff_ws *socket, const void *bytes, queued_message message) {
  if (socket->phase != FF_WS_OPEN) return;
  size_t backlog = ff_ws_backlog(socket);
  if (backlog == 0) {
    write_now(socket, bytes, message);
  } else if (backlog >= socket->hub->options.max_backlog) {
    drop(socket);
  } else {
    ff_buffer_add(&socket->queue, &message, sizeof message);
    ff_buffer_add(&socket->queue, bytes, message.size);
  }
}

void ff_ws_send(ff_ws *socket, const void *bytes, size_t size, bool binary) {
  send_message(socket, bytes, (queued_message){size, binary ? LWS_WRITE_BINARY : LWS_WRITE_TEXT});
}

static void write_queued(ff_ws *socket) {
  ff_buffer *queue = &socket->queue;
  while (socket->queue_sent < queue->size && !socket->in_flight && socket->phase != FF_WS_DROPPED) {
    queued_message message;
    memcpy(&message, queue->bytes + socket->queue_sent, sizeof message);
    write_now(socket, queue->bytes + socket->queue_sent + sizeof message, message);
    socket->queue_sent += sizeof message + message.size;
  }
  size_t left = queue->size - socket->queue_sent;
  if (left > socket->queue_sent) return; /* moving the rest down is not yet worth its cost */
  if (left)
    memmove(queue->bytes, queue->bytes + socket->queue_sent, left);
  else
    ff_buffer_free(queue);
  queue->size = left;
  socket->queue_sent = 0;
}

static void on_writable(ff_ws *socket) {
  if (lws_partial_buffered(socket->wsi)) {
    lws_callback_on_writable(socket->wsi);
    return;
  }
  socket->in_flight = 0;
  write_queued(socket);
}

static void begin_closing(ff_ws *socket) {
  socket->phase = FF_WS_CLOSING;
  socket->due_at = uv_now(socket->hub->loop) + CLOSE_MS;
}

/* The close frame is written like any message. Debian's libwebsockets on libuv, asked to close with a
 * reason, closes twice and so hangs up without sending it. */
void ff_ws_close(ff_ws *socket, int code, const char *reason) {
  if (socket->phase == FF_WS_OPENING) drop(socket);
  unsigned char payload[2 + MAX_CLOSE_REASON] = {(unsigned char)(code >> 8), (unsigned char)code};
  size_t size = reason ? strnlen(reason, MAX_CLOSE_REASON) : 0;
  /* A reason cut within a character would make browsers report 1006 in place of the code. */
  while (size > 0 && (reason[size] & 0xc0) == 0x80) size--;
  if (size) memcpy(payload + 2, reason, size);
  send_message(socket, payload, (queued_message){2 + size, (enum lws_write_protocol)WRITE_CLOSE});
  if (socket->phase == FF_WS_OPEN) begin_closing(socket);
}

static void deliver(ff_ws *socket, const char *bytes, size_t size) {
  bool binary = lws_frame_is_binary(socket->wsi);
  if (binary || ff_utf8_valid(bytes, size))
    socket->hub->options.on_message(socket->user, bytes, size, binary);
  else
    ff_ws_close(socket, LWS_CLOSE_STATUS_INVALID_PAYLOAD, "A text message must be UTF-8.");
}

static void on_piece(ff_ws *socket, const char *bytes, size_t size) {
  if (socket->phase != FF_WS_OPEN) return;
  const ff_ws_options *options = &socket->hub->options;
  size_t to_come = lws_remaining_packet_payload(socket->wsi);
  if (to_come > socket->max_message || socket->pieces.size + size + to_come > socket->max_message) {
    if (options->on_too_large) options->on_too_large(socket->user);
    ff_ws_close(socket, LWS_CLOSE_STATUS_MESSAGE_TOO_LARGE, "The message is over the size limit.");
    return;
  }
  bool last = to_come == 0 && lws_is_final_fragment(socket->wsi);
  if (last && !socket->pieces.bytes) {
    deliver(socket, size ? bytes : "", size);
    return;
  }
  ff_buffer_add(&socket->pieces, bytes, size);
  if (!last) return;
  deliver(socket, socket->pieces.bytes, socket->pieces.size);
  ff_buffer_free(&socket->pieces);
}

static uint64_t ping_ms(const ff_ws *socket) { return (uint64_t)socket->hub->options.ping_seconds * 1000; }

void ff_ws_check(ff_ws *socket, uint64_t now) {
  if (now < socket->due_at || socket->phase == FF_WS_DROPPED) return;
  if (socket->phase == FF_WS_OPEN && ping_ms(socket) == 0) return;
  if (socket->phase != FF_WS_OPEN || now - socket->heard_at >= SILENT_SPELLS * ping_ms(socket)) {
    drop(socket);
    return;
  }
  socket->due_at = now + ping_ms(socket);
  send_message(socket, "?", (queued_message){1, LWS_WRITE_PING}); /* an empty pong would not be reported */
}

static void on_open(ff_ws *socket) {
  if (socket->phase != FF_WS_OPENING) return;
  socket->phase = FF_WS_OPEN;
  socket->heard_at = uv_now(socket->hub->loop);
  socket->due_at = socket->heard_at + ping_ms(socket);
  socket->hub->options.on_open(socket->user, socket, socket->subprotocol);
}

static void claim_adopted(struct lws *wsi) {
  ff_ws_hub *hub = lws_context_user(lws_get_context(wsi));
  if (!hub->adopting) return;
  hub->adopting->wsi = wsi;
  lws_set_opaque_user_data(wsi, hub->adopting);
  hub->adopting = NULL;
}

int ff_ws_on_event(struct lws *wsi, enum lws_callback_reasons reason, void *session, void *bytes,
                   size_t size) {
  (void)session;
  ff_ws *socket;
  switch (reason) {
  case LWS_CALLBACK_SERVER_NEW_CLIENT_INSTANTIATED:
    claim_adopted(wsi);
    return 0;
  case LWS_CALLBACK_ESTABLISHED:
    if ((socket = lws_get_opaque_user_data(wsi))) on_open(socket);
    return 0;
  case LWS_CALLBACK_RECEIVE:
  case LWS_CALLBACK_RECEIVE_PONG:
    if (!(socket = lws_get_opaque_user_data(wsi))) return 0;
    socket->heard_at = uv_now(socket->hub->loop);
    if (reason == LWS_CALLBACK_RECEIVE) on_piece(socket, bytes, size);
    return 0;
  case LWS_CALLBACK_SERVER_WRITEABLE:
    if ((socket = lws_get_opaque_user_data(wsi))) on_writable(socket);
    return 0;
  case LWS_CALLBACK_WS_PEER_INITIATED_CLOSE: /* if this answers our close frame, hang up without another */
    if (!(socket = lws_get_opaque_user_data(wsi)) || socket->phase != FF_WS_OPEN) return -1;
    begin_closing(socket);
    return 0;
  case LWS_CALLBACK_CLOSED:
  case LWS_CALLBACK_WSI_DESTROY:
    if ((socket = lws_get_opaque_user_data(wsi))) ff_ws_hub_forget(socket);
    return 0;
  default:
    return 0;
  }
}
