/* What the files of the HTTP server share. A connection carries one exchange at a time, which is what
 * keeps pipelined answers in order. */
#pragma once
#include <llhttp.h>
#include <sys/queue.h>

#include "server/net/http.h"

typedef enum {
  FF_HTTP_HEAD,    /* waiting for a request, or reading its head */
  FF_HTTP_HELD,    /* the handler has the exchange */
  FF_HTTP_BODY,    /* reading the body for the handler */
  FF_HTTP_WRITING, /* sending the answer */
  FF_HTTP_SKIP,    /* passing over a body that nobody asked for */
  FF_HTTP_LINGER,  /* our side is shut; closing with bytes unread would reset the answer away */
} ff_http_phase;

typedef struct ff_http_connection ff_http_connection;

struct ff_http_exchange {
  ff_http_connection *connection;
  uint8_t method;
  ff_buffer head;   /* the target, then each header's name and value, all ending in NUL */
  size_t head_read; /* bytes of the head as sent */
  uint64_t announced_size;
  bool head_complete, complete, keep_alive, awaits_continue;

  ff_http_body_options reader;
  char *too_large;
  ff_http_body body;
  ff_error failure;

  ff_buffer answer_head, answer_body;
  int file; /* or -1 */
  uint64_t file_sent, file_size;
};

struct ff_http_connection {
  ff_http_server *server;
  TAILQ_ENTRY(ff_http_connection) link;
  uv_tcp_t tcp;
  uv_timer_t timer;
  uv_write_t answer_write, continue_write;
  uv_shutdown_t shutdown;
  llhttp_t parser;
  ff_http_phase phase;
  ff_http_exchange exchange;
  ff_buffer input;      /* read and not yet parsed */
  size_t progress_mark; /* body bytes since the timer was set, or answer bytes then unsent */
  int references;       /* its two handles, and the handler while it has the exchange */
  bool advancing, peer_finished, dropped;
};

struct ff_http_server {
  uv_tcp_t tcp;
  ff_http_options options;
  int port;
  TAILQ_HEAD(, ff_http_connection) connections; /* those not dropped, longest without progress first */
  unsigned connection_count;
  int references; /* its handle and each connection */
  bool closing;
  char read_room[65536];
};

void ff_http_server_release(ff_http_server *server);

void ff_connection_accept(ff_http_server *server, bool overloaded);
/* Parses as much of the input as the phase allows. */
void ff_connection_advance(ff_http_connection *connection);
/* Enters a phase and sets its deadline. */
void ff_connection_enter(ff_http_connection *connection, ff_http_phase phase);
/* The answer is with the kernel: on to the next request, or to the end. */
void ff_connection_answered(ff_http_connection *connection);
/* Closes the socket. A handler that has the exchange still has to answer it. */
void ff_connection_drop(ff_http_connection *connection);
void ff_connection_release(ff_http_connection *connection);

/* Frees what the last exchange held, and readies the parser for the next. */
void ff_exchange_reset(ff_http_connection *connection);
/* Hands the body, or `failure` if it is set, to the handler. */
void ff_exchange_deliver_body(ff_http_exchange *exchange);
/* Whether a comma-separated list holds `token`, whatever its case. `list` may be NULL. */
bool ff_http_list_has(const char *list, const char *token);
/* `ff_http_refuse` with further header lines. */
void ff_http_refuse_with(ff_http_exchange *exchange, const ff_error *error, const char *headers);

typedef struct {
  const char *name, *value;
} ff_http_field;

/* Steps through the headers, from a zeroed `field`. */
bool ff_http_next_field(const ff_http_exchange *exchange, ff_http_field *field);
/* Ends the exchange and gives its socket; or refuses the request and gives -1. */
int ff_http_take_socket(ff_http_exchange *exchange);
