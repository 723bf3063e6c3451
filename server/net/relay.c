#include "server/net/relay.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "server/base/alloc.h"
#include "server/net/connection.h"

enum { CONNECT_MILLISECONDS = 2000, LINGER_MILLISECONDS = 5000, MOST_LINGERING = 256 };

/* Relays that only wait for their clients to close. The other server bounds the rest. */
static _Thread_local unsigned lingering;

/* One socket. What it has not taken yet is in `unsent`, and until that is empty the other is not read. */
typedef struct {
  uv_tcp_t tcp;
  uv_write_t write;
  uv_shutdown_t shutdown;
  ff_buffer unsent;
  bool finished; /* nothing more will be read from it */
} side;

struct ff_relay {
  ff_relay_options options;
  ff_http_exchange *exchange; /* until there is a connection */
  side client, server;
  uv_connect_t connect;
  uv_timer_t timer;
  unsigned patience_ms;
  uint64_t heard_at;
  int handles;
  bool answered, lingers, ended;
};

static uv_stream_t *stream_of(side *s) { return (uv_stream_t *)&s->tcp; }

static side *opposite(ff_relay *relay, const side *s) {
  return s == &relay->client ? &relay->server : &relay->client;
}

static void on_closed(uv_handle_t *handle) {
  ff_relay *relay = handle->data;
  if (--relay->handles) return;
  relay->options.on_end(relay->options.context, relay->exchange);
  ff_buffer_free(&relay->client.unsent);
  ff_buffer_free(&relay->server.unsent);
  free(relay);
}

static void end(ff_relay *relay) {
  if (relay->ended) return;
  relay->ended = true;
  lingering -= relay->lingers;
  uv_close((uv_handle_t *)&relay->client.tcp, on_closed);
  uv_close((uv_handle_t *)&relay->server.tcp, on_closed);
  uv_close((uv_handle_t *)&relay->timer, on_closed);
}

static void on_deadline(uv_timer_t *timer) { end(timer->data); }

static void lend_room(uv_handle_t *handle, size_t suggested, uv_buf_t *room) {
  (void)handle, (void)suggested;
  static _Thread_local char bytes[65536];
  *room = uv_buf_init(bytes, sizeof bytes);
}

static void on_read(uv_stream_t *stream, ssize_t size, const uv_buf_t *room);

static void on_written(uv_write_t *write, int status) {
  ff_relay *relay = write->handle->data;
  side *to = (side *)write->handle, *from = opposite(relay, to);
  ff_buffer_free(&to->unsent);
  if (relay->ended) return;
  if (to == &relay->client && status) {
    end(relay);
    return;
  }
  if (to == &relay->client && !from->finished) uv_timer_stop(&relay->timer);
  if (!from->finished) uv_read_start(stream_of(from), lend_room, on_read);
}

/* A server that refuses an upload may stop taking it, and its answer must still get through. So only a
 * failure towards the client ends the relay. */
static void send_to(ff_relay *relay, side *to, uv_buf_t bytes) {
  int sent = uv_try_write(stream_of(to), &bytes, 1);
  if (sent == UV_EAGAIN) sent = 0;
  if (sent < 0 && to == &relay->client) end(relay);
  if (sent < 0 || (size_t)sent == bytes.len) return;
  ff_buffer_add(&to->unsent, bytes.base + sent, bytes.len - (size_t)sent);
  uv_read_stop(stream_of(opposite(relay, to)));
  if (to == &relay->client) uv_timer_start(&relay->timer, on_deadline, relay->patience_ms, 0);
  if (uv_write(&to->write, stream_of(to), &(uv_buf_t){to->unsent.bytes, to->unsent.size}, 1, on_written))
    end(relay);
}

static void apologise(ff_relay *relay) {
  ff_buffer body = {0}, answer = {0};
  ff_problem_write(&body, NULL,
                   &(ff_error){503, "The node that had the world stopped answering. If this was an edit, "
                                    "read the world again to see whether it was made."});
  ff_buffer_printf(&answer,
                   "HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\nContent-Type: "
                   "application/problem+json\r\nContent-Length: %zu\r\n\r\n%s",
                   body.size, body.bytes);
  send_to(relay, &relay->client, (uv_buf_t){answer.bytes, answer.size});
  ff_buffer_free(&body);
  ff_buffer_free(&answer);
}

static void on_client_shut(uv_shutdown_t *shutdown, int status) {
  ff_relay *relay = shutdown->handle->data;
  if (status || relay->client.finished || lingering == MOST_LINGERING) end(relay);
  if (relay->ended) return;
  /* Closing with bytes unread would reset the answer away. */
  relay->lingers = true;
  lingering++;
  uv_timer_start(&relay->timer, on_deadline, LINGER_MILLISECONDS, 0);
}

static void finish_server(ff_relay *relay) {
  relay->server.finished = true;
  if (!relay->answered) apologise(relay);
  if (!relay->ended && uv_shutdown(&relay->client.shutdown, stream_of(&relay->client), on_client_shut))
    end(relay);
}

static void on_read(uv_stream_t *stream, ssize_t size, const uv_buf_t *room) {
  ff_relay *relay = stream->data;
  side *from = (side *)stream, *to = opposite(relay, from);
  if (from == &relay->server && size > 0) {
    relay->answered = true;
    relay->heard_at = uv_now(stream->loop);
  }
  if (size >= 0) {
    if (size && !(to == &relay->server && to->finished))
      send_to(relay, to, (uv_buf_t){room->base, (size_t)size});
    return;
  }
  uv_read_stop(stream);
  from->finished = true;
  if (from == &relay->server)
    finish_server(relay);
  else if (size != UV_EOF || to->finished || uv_shutdown(&to->shutdown, stream_of(to), NULL))
    end(relay);
}

/* Only a WebSocket keeps its connection, since a later request might be for another server. */
static void write_request(ff_buffer *out, const ff_http_exchange *exchange, unsigned hops) {
  bool upgrades = ff_http_header(exchange, "Upgrade") && ff_http_header(exchange, "Sec-WebSocket-Key");
  ff_buffer_printf(out, "%s %s HTTP/1.1\r\n" FF_HOPS_HEADER ": %u\r\n%s",
                   llhttp_method_name((llhttp_method_t)exchange->method), ff_http_target(exchange), hops + 1,
                   upgrades ? "" : "Connection: close\r\n");
  for (ff_http_field field = {0}; ff_http_next_field(exchange, &field);)
    if (strcasecmp(field.name, FF_HOPS_HEADER) != 0 &&
        (upgrades || (strcasecmp(field.name, "Connection") != 0 && strcasecmp(field.name, "Upgrade") != 0)))
      ff_buffer_printf(out, "%s: %s\r\n", field.name, field.value);
  ff_buffer_text(out, "\r\n");
  ff_buffer_add(out, exchange->connection->input.bytes, exchange->connection->input.size);
}

static void on_connect(uv_connect_t *connect, int status) {
  ff_relay *relay = connect->handle->data;
  if (status || relay->ended) {
    end(relay);
    return;
  }
  ff_http_exchange *exchange = relay->exchange;
  ff_buffer request = {0};
  write_request(&request, exchange, relay->options.hops);
  relay->exchange = NULL;
  int fd = ff_http_take_socket(exchange);
  if (fd >= 0 && uv_tcp_open(&relay->client.tcp, fd) == 0) {
    uv_timer_stop(&relay->timer);
    uv_tcp_nodelay(&relay->server.tcp, 1);
    uv_read_start(stream_of(&relay->client), lend_room, on_read);
    uv_read_start(stream_of(&relay->server), lend_room, on_read);
    send_to(relay, &relay->server, (uv_buf_t){request.bytes, request.size});
  } else {
    if (fd >= 0) close(fd);
    end(relay);
  }
  ff_buffer_free(&request);
}

ff_relay *ff_relay_start(ff_http_exchange *exchange, const ff_relay_options *options) {
  const ff_http_server *http = exchange->connection->server;
  uv_loop_t *loop = http->tcp.loop;
  ff_relay *relay = FF_NEW(ff_relay);
  *relay = (ff_relay){.options = *options,
                      .exchange = exchange,
                      .patience_ms = http->options.patience_ms,
                      .heard_at = uv_now(loop),
                      .handles = 3};
  uv_tcp_init(loop, &relay->client.tcp);
  uv_tcp_init(loop, &relay->server.tcp);
  uv_timer_init(loop, &relay->timer);
  relay->client.tcp.data = relay->server.tcp.data = relay->timer.data = relay;
  uv_timer_start(&relay->timer, on_deadline, CONNECT_MILLISECONDS, 0);
  if (uv_tcp_connect(&relay->connect, &relay->server.tcp, options->to, on_connect)) end(relay);
  return relay;
}

uint64_t ff_relay_silence(const ff_relay *relay) {
  /* While the client is behind, the server is not being listened to. */
  return relay->client.unsent.size ? 0 : uv_now(relay->timer.loop) - relay->heard_at;
}

void ff_relay_cut(ff_relay *relay) {
  if (relay->ended) return;
  if (!relay->exchange && !relay->answered && !relay->server.finished) apologise(relay);
  /* A reset discards what a paused server has not read, so that it does not act on it when it wakes. */
  int fd;
  if (!relay->ended && uv_fileno((uv_handle_t *)&relay->server.tcp, &fd) == 0)
    setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = 1}, sizeof(struct linger));
  end(relay);
}
