/* The WebSocket of each world: who is told what, and how often. */
#pragma once
#include "server/net/http.h"
#include "server/world/shard.h"

/* Gives each shard its sockets, before the host starts. */
bool ff_stream_open(ff_host *host, ff_error *error);
/* After the host has stopped. */
void ff_stream_free(ff_host *host);
/* Takes the request if its path is a world's stream, and says whether it did. */
bool ff_stream_accept(ff_host *host, ff_http_exchange *exchange);
