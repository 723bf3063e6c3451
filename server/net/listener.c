/* The listening socket, and the bound on connections. */
#include <stdio.h>
#include <stdlib.h>

#include "server/base/alloc.h"
#include "server/net/connection.h"
#include "server/net/process.h"

enum { DEFAULT_MAX_CONNECTIONS = 4096, DEFAULT_PATIENCE_MS = 30000, ACCEPT_BACKLOG = 4096 };

void ff_http_server_release(ff_http_server *server) {
  if (--server->references == 0) free(server);
}

static void on_closed(uv_handle_t *handle) { ff_http_server_release(handle->data); }

static bool is_idle(const ff_http_connection *connection) {
  return connection->phase == FF_HTTP_HEAD || connection->phase == FF_HTTP_SKIP ||
         connection->phase == FF_HTTP_LINGER;
}

/* Peers that say nothing, send slowly or read slowly must not be able to lock others out. */
static bool make_room(ff_http_server *server) {
  if (server->connection_count < server->options.max_connections) return true;
  ff_http_connection *connection;
  TAILQ_FOREACH(connection, &server->connections, link) {
    if (connection->phase == FF_HTTP_HELD) continue;
    ff_connection_drop(connection);
    return true;
  }
  return false;
}

static void on_connection(uv_stream_t *stream, int status) {
  if (status == 0) ff_connection_accept(stream->data, !make_room(stream->data));
}

const struct addrinfo *ff_preferred_address(const struct addrinfo *results) {
  for (const struct addrinfo *each = results; each; each = each->ai_next)
    if (each->ai_family == AF_INET) return each;
  return results;
}

static int bind_and_listen(ff_http_server *server) {
  char port[16];
  snprintf(port, sizeof port, "%d", server->options.port);
  uv_getaddrinfo_t lookup;
  struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
  int status = uv_getaddrinfo(server->tcp.loop, &lookup, NULL, server->options.host, port, &hints);
  if (status || !lookup.addrinfo) return status ? status : UV_EAI_NONAME;

  status = uv_tcp_bind(&server->tcp, ff_preferred_address(lookup.addrinfo)->ai_addr, 0);
  uv_freeaddrinfo(lookup.addrinfo);
  return status ? status : uv_listen((uv_stream_t *)&server->tcp, ACCEPT_BACKLOG, on_connection);
}

static int bound_port(const uv_tcp_t *tcp) {
  union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
  } address = {0};
  int size = sizeof address;
  uv_tcp_getsockname(tcp, &address.any, &size);
  return ntohs(address.any.sa_family == AF_INET6 ? address.v6.sin6_port : address.v4.sin_port);
}

ff_http_server *ff_http_listen(uv_loop_t *loop, const ff_http_options *options, ff_error *error) {
  ff_net_prepare_process();
  ff_http_server *server = FF_NEW(ff_http_server);
  server->options = *options;
  if (!options->max_connections) server->options.max_connections = DEFAULT_MAX_CONNECTIONS;
  if (!options->patience_ms) server->options.patience_ms = DEFAULT_PATIENCE_MS;
  server->references = 1;
  TAILQ_INIT(&server->connections);
  uv_tcp_init(loop, &server->tcp);
  server->tcp.data = server;

  int status = bind_and_listen(server);
  if (status) {
    ff_error_set(error, 500, "Cannot listen on %s port %d: %s. Choose another address or port.",
                 options->host, options->port, uv_strerror(status));
    uv_close((uv_handle_t *)&server->tcp, on_closed);
    return NULL;
  }
  server->port = bound_port(&server->tcp);
  return server;
}

int ff_http_port(const ff_http_server *server) { return server->port; }

static ff_http_connection *first_droppable(ff_http_server *server) {
  ff_http_connection *connection;
  TAILQ_FOREACH(connection, &server->connections, link) {
    if (is_idle(connection) || connection->phase == FF_HTTP_BODY) return connection;
  }
  return NULL;
}

void ff_http_close(ff_http_server *server) {
  server->closing = true;
  uv_close((uv_handle_t *)&server->tcp, on_closed);
  /* Dropping a body calls its handler, which may end other connections, so each search starts afresh. */
  ff_http_connection *connection;
  while ((connection = first_droppable(server))) ff_connection_drop(connection);
  TAILQ_FOREACH(connection, &server->connections, link) {
    if (connection->phase == FF_HTTP_WRITING) ff_connection_enter(connection, FF_HTTP_WRITING);
  }
}
