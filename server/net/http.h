/* An HTTP/1.1 server on one libuv loop. Every call here belongs to that loop's thread. */
#pragma once
#include <stdint.h>
#include <uv.h>

#include "server/base/buffer.h"
#include "server/base/error.h"

typedef struct ff_http_server ff_http_server;
/* One request. It stays valid, even if the peer leaves, until it is answered or upgraded. */
typedef struct ff_http_exchange ff_http_exchange;

typedef struct {
  const char *host; /* a name or an address; IPv6 without brackets */
  int port;         /* 0 picks a free one */
  /* Called once the head is read. Now or later it must answer, upgrade, or ask for the body. */
  void (*on_request)(void *context, ff_http_exchange *exchange);
  void *context;
  unsigned max_connections; /* 0 means 4,096; past it the one that has been still longest makes room */
  uint64_t max_buffered;    /* of bodies being read into memory; past it, likewise. 0 means no bound */
  unsigned patience_ms;     /* 0 means 30 s: how long a peer may stall in a request or its answer */
} ff_http_options;

ff_http_server *ff_http_listen(uv_loop_t *loop, const ff_http_options *options, ff_error *error);
int ff_http_port(const ff_http_server *server);
/* For a name with both kinds of address, such as localhost, IPv4 is the one that every client tries. */
const struct addrinfo *ff_preferred_address(const struct addrinfo *results);
/* Stops accepting and drops idle connections and unfinished bodies. The server frees itself once the
 * open exchanges have been answered. */
void ff_http_close(ff_http_server *server);

/* HEAD is given as "GET"; its answer is sent without the body. */
const char *ff_http_method(const ff_http_exchange *exchange);
/* Path and query as sent, not decoded. */
const char *ff_http_target(const ff_http_exchange *exchange);
/* NULL if absent. The name's case is ignored. */
const char *ff_http_header(const ff_http_exchange *exchange, const char *name);

typedef struct {
  ff_buffer bytes; /* when read into memory */
  int fd;          /* when spooled: a nameless file, at offset 0; otherwise -1 */
  uint64_t size;
} ff_http_body;

typedef struct {
  uint64_t limit;
  const char *too_large;    /* the detail of the 413 past `limit`; copied */
  const char *spool_folder; /* NULL reads into memory */
  /* Called exactly once, perhaps before `ff_http_read_body` returns, and owns the body. After a failure
   * `error` is set and `body` is empty; the exchange must still be answered. */
  void (*on_body)(void *context, ff_http_body body, const ff_error *error);
  void *context;
} ff_http_body_options;

/* Sends `100 Continue` if the peer waits for it. */
void ff_http_read_body(ff_http_exchange *exchange, const ff_http_body_options *options);

typedef struct {
  int status;
  const char *content_type; /* NULL with no body */
  const char *headers;      /* further lines, each ending in CRLF, or NULL; copied */
  ff_buffer body;           /* taken over */
  bool from_file;           /* send the whole of `fd` in place of `body`, then close it */
  int fd;
} ff_http_response;

void ff_http_respond(ff_http_exchange *exchange, ff_http_response response);
/* Answers with application/problem+json. */
void ff_http_refuse(ff_http_exchange *exchange, const ff_error *error);
/* Writes an RFC 9457 document. Any thread may call it. */
void ff_problem_write(ff_buffer *out, const char *key, const ff_error *error);
/* Answers a GET with the file under `folder` that its path names; "/" is index.html. */
void ff_http_serve_file(ff_http_exchange *exchange, const char *folder);

/* A socket on its way to a WebSocket hub, with the handshake that was read from it. */
typedef struct {
  int fd;
  ff_buffer handshake;
} ff_upgrade;

/* Takes the socket out of this server, ending the exchange. If the request is no valid WebSocket
 * handshake, it is refused instead and the result is false. */
bool ff_http_upgrade(ff_http_exchange *exchange, ff_upgrade *out);
