/* Passing a request, or a WebSocket, on to another server as plain bytes. */
#pragma once
#include "server/net/http.h"

/* Counts the relays that a request has been through. */
#define FF_HOPS_HEADER "Footfall-Hops"

typedef struct ff_relay ff_relay;

typedef struct {
  const struct sockaddr *to;
  unsigned hops; /* so far */
  /* Called once, never from within a call below. It has the exchange back if there was no connection. */
  void (*on_end)(void *context, ff_http_exchange *unsent);
  void *context;
} ff_relay_options;

/* For an exchange whose body has not been asked for. The client's connection ends with the answer. */
ff_relay *ff_relay_start(ff_http_exchange *exchange, const ff_relay_options *options);
/* Milliseconds since the other server last sent anything. */
uint64_t ff_relay_silence(const ff_relay *relay);
/* A client that has had no answer yet gets a 503. */
void ff_relay_cut(ff_relay *relay);
