/* The life of one HTTP connection: reading, deadlines, and the order of its phases. */
#include "server/net/connection.h"

#include <stdlib.h>
#include <string.h>

#include "server/base/alloc.h"
#include "server/base/metrics.h"

enum {
  MAX_HEAD = 65536,
  MAX_READ_AHEAD = 65536,
  LARGE_BODY = 65536,
  MIN_BODY_PROGRESS = 1024, /* less than this within the patience counts as a stall */
  IDLE_PATIENCES = 3,       /* 90 s: longer than proxies keep their idle connections */
  STOPPING_PATIENCE_MS = 1000,
};

static uv_stream_t *stream_of(ff_http_connection *connection) { return (uv_stream_t *)&connection->tcp; }

void ff_connection_release(ff_http_connection *connection) {
  if (--connection->references > 0) return;
  ff_exchange_reset(connection);
  ff_buffer_free(&connection->input);
  ff_http_server_release(connection->server);
  free(connection);
}

static void on_closed(uv_handle_t *handle) { ff_connection_release(handle->data); }

void ff_connection_drop(ff_http_connection *connection) {
  if (connection->dropped) return;
  connection->dropped = true;
  TAILQ_REMOVE(&connection->server->connections, connection, link);
  connection->server->connection_count--;
  ff_metric_add(FF_METRIC_HTTP_CONNECTIONS, -1);
  uv_close((uv_handle_t *)&connection->tcp, on_closed);
  uv_close((uv_handle_t *)&connection->timer, on_closed);
  if (connection->phase == FF_HTTP_BODY) ff_exchange_deliver_body(&connection->exchange);
}

/* Ends a request that cannot be read to its end, through its handler if it has one. */
static void fail(ff_http_connection *connection, const ff_error *error) {
  ff_http_exchange *exchange = &connection->exchange;
  exchange->keep_alive = false;
  if (connection->phase == FF_HTTP_BODY) {
    if (!exchange->failure.status) exchange->failure = *error;
    ff_exchange_deliver_body(exchange);
  } else if (connection->phase == FF_HTTP_HEAD) {
    connection->references++;
    ff_http_refuse(exchange, error);
  } else {
    ff_connection_answered(connection);
  }
}

static void on_deadline(uv_timer_t *timer) {
  ff_http_connection *connection = timer->data;
  bool mid_request = connection->phase == FF_HTTP_BODY ||
                     (connection->phase == FF_HTTP_HEAD && connection->exchange.head_read > 0);
  if (mid_request)
    fail(connection, &(ff_error){408, "The request arrived too slowly. Send it again."});
  else if (connection->phase == FF_HTTP_WRITING && !connection->server->closing &&
           uv_stream_get_write_queue_size(stream_of(connection)) < connection->progress_mark)
    ff_connection_enter(connection, FF_HTTP_WRITING);
  else
    ff_connection_drop(connection);
}

void ff_connection_enter(ff_http_connection *connection, ff_http_phase phase) {
  connection->phase = phase;
  if (connection->dropped) return;
  ff_http_server *server = connection->server;
  if (!server->closing) {
    TAILQ_REMOVE(&server->connections, connection, link);
    TAILQ_INSERT_TAIL(&server->connections, connection, link);
  }
  uint64_t patience = server->closing ? STOPPING_PATIENCE_MS : server->options.patience_ms;
  if (phase == FF_HTTP_HEAD && connection->exchange.head_read == 0) patience *= IDLE_PATIENCES;
  connection->progress_mark =
      phase == FF_HTTP_WRITING ? uv_stream_get_write_queue_size(stream_of(connection)) : 0;
  if (phase == FF_HTTP_HELD)
    uv_timer_stop(&connection->timer);
  else
    uv_timer_start(&connection->timer, on_deadline, patience, 0);
}

static void begin_request(ff_http_connection *connection) {
  ff_exchange_reset(connection);
  if (connection->input.size == 0) ff_buffer_free(&connection->input);
  ff_connection_enter(connection, FF_HTTP_HEAD);
}

/* Runs the parser until it pauses or the input ends, and returns how many bytes it took. */
static size_t parse(ff_http_connection *connection, ff_error *error) {
  ff_buffer *input = &connection->input;
  size_t used = input->size;
  llhttp_errno_t result = llhttp_execute(&connection->parser, input->bytes, input->size);
  if (result == HPE_PAUSED) {
    used = (size_t)(llhttp_get_error_pos(&connection->parser) - input->bytes);
    llhttp_resume(&connection->parser);
  } else if (result != HPE_OK) {
    ff_error_set(error, 400, "This is not a well-formed HTTP/1.1 request (%s).",
                 llhttp_get_error_reason(&connection->parser));
  }
  input->size -= used;
  memmove(input->bytes, input->bytes + used, input->size + 1);
  return used;
}

static void after_head_bytes(ff_http_connection *connection, size_t used) {
  ff_http_exchange *exchange = &connection->exchange;
  bool first = exchange->head_read == 0;
  exchange->head_read += used;
  if (exchange->head_read > MAX_HEAD) {
    fail(
        connection,
        &(ff_error){431, "The address and headers pass the limit of 64 KiB. Shorten them or clear cookies."});
  } else if (exchange->head_complete) {
    connection->references++;
    ff_connection_enter(connection, FF_HTTP_HELD);
    connection->server->options.on_request(connection->server->options.context, exchange);
  } else if (first) {
    ff_connection_enter(connection, FF_HTTP_HEAD);
  }
}

static void bound_buffered_bodies(ff_http_server *server) {
  uint64_t buffered = 0;
  ff_http_connection *connection, *stalest = NULL;
  TAILQ_FOREACH(connection, &server->connections, link) {
    buffered += connection->exchange.body.bytes.size;
    if (!stalest && connection->exchange.body.bytes.size >= LARGE_BODY) stalest = connection;
  }
  if (stalest && buffered > server->options.max_buffered)
    fail(stalest,
         &(ff_error){429,
                     "Too many large bodies are arriving at once, and this was the slowest. Send it again."});
}

static void step(ff_http_connection *connection) {
  ff_error error = {0};
  size_t used = parse(connection, &error);
  if (error.status) {
    fail(connection, &error);
  } else if (connection->phase == FF_HTTP_HEAD) {
    after_head_bytes(connection, used);
  } else if (connection->phase == FF_HTTP_SKIP) {
    if (connection->exchange.complete) begin_request(connection);
  } else if (connection->exchange.complete) {
    ff_exchange_deliver_body(&connection->exchange);
  } else if ((connection->progress_mark += used) >= MIN_BODY_PROGRESS) {
    ff_connection_enter(connection, FF_HTTP_BODY);
    if (connection->server->options.max_buffered && connection->exchange.body.bytes.size >= LARGE_BODY)
      bound_buffered_bodies(connection->server);
  }
}

static void lend_room(uv_handle_t *handle, size_t suggested, uv_buf_t *room) {
  (void)suggested;
  ff_http_server *server = ((ff_http_connection *)handle->data)->server;
  *room = uv_buf_init(server->read_room, sizeof server->read_room);
}

static void on_read(uv_stream_t *stream, ssize_t size, const uv_buf_t *room) {
  ff_http_connection *connection = stream->data;
  if (size == UV_EOF)
    connection->peer_finished = true; /* it may still be waiting for answers */
  else if (size < 0)
    ff_connection_drop(connection);
  else if (connection->phase != FF_HTTP_LINGER)
    ff_buffer_add(&connection->input, room->base, (size_t)size);
  ff_connection_advance(connection);
}

static bool wants_input(const ff_http_connection *connection) {
  return !connection->dropped && (connection->phase == FF_HTTP_HEAD || connection->phase == FF_HTTP_BODY ||
                                  connection->phase == FF_HTTP_SKIP);
}

void ff_connection_advance(ff_http_connection *connection) {
  if (connection->advancing) return;
  connection->advancing = true;
  while (wants_input(connection) && connection->input.size > 0) step(connection);
  connection->advancing = false;
  if (connection->dropped) return;

  if (!connection->peer_finished) {
    if (connection->input.size < MAX_READ_AHEAD)
      uv_read_start(stream_of(connection), lend_room, on_read);
    else
      uv_read_stop(stream_of(connection));
  } else if (connection->phase == FF_HTTP_BODY) {
    fail(connection, &(ff_error){400, "The request ended before its body did. Send it again."});
  } else if (wants_input(connection) || connection->phase == FF_HTTP_LINGER) {
    ff_connection_drop(connection);
  }
}

static void on_shut(uv_shutdown_t *request, int status) {
  if (status) ff_connection_drop(request->handle->data);
}

void ff_connection_answered(ff_http_connection *connection) {
  if (connection->server->closing) {
    ff_connection_drop(connection);
  } else if (!connection->exchange.keep_alive) {
    ff_buffer_free(&connection->input);
    ff_connection_enter(connection, FF_HTTP_LINGER);
    if (uv_shutdown(&connection->shutdown, stream_of(connection), on_shut)) ff_connection_drop(connection);
  } else if (!connection->exchange.complete) {
    ff_connection_enter(connection, FF_HTTP_SKIP);
  } else {
    begin_request(connection);
  }
  ff_connection_advance(connection);
}

void ff_connection_accept(ff_http_server *server, bool overloaded) {
  ff_http_connection *connection = FF_NEW(ff_http_connection);
  connection->server = server;
  connection->references = 2;
  connection->exchange.file = connection->exchange.body.fd = -1;
  server->references++;
  server->connection_count++;
  ff_metric_add(FF_METRIC_HTTP_CONNECTIONS, 1);
  TAILQ_INSERT_TAIL(&server->connections, connection, link);
  uv_tcp_init(server->tcp.loop, &connection->tcp);
  uv_timer_init(server->tcp.loop, &connection->timer);
  connection->tcp.data = connection->timer.data = connection;
  if (uv_accept((uv_stream_t *)&server->tcp, stream_of(connection))) {
    ff_connection_drop(connection);
    return;
  }
  uv_tcp_nodelay(&connection->tcp, 1);
  begin_request(connection);
  if (overloaded)
    fail(connection, &(ff_error){503, "The server is at its limit of connections. Try again shortly."});
  ff_connection_advance(connection);
}
