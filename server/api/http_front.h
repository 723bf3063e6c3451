/* The API over HTTP. */
#pragma once
#include "server/net/http.h"
#include "server/world/shard.h"

#define FF_API_PREFIX "/api/v1"

/* Belongs to the thread of `home`. */
typedef struct {
  ff_host *host;
  ff_mailbox *home;
  /* Parsed, JSON may take forty times its size, so large bodies take turns. */
  ff_job_queue unparsed;
  uint64_t parsed_bytes, unparsed_bytes;
} ff_http_front;

/* For a request whose target starts with the prefix. `home` is the mailbox of the HTTP server's loop. */
void ff_api_serve(ff_http_front *front, ff_http_exchange *exchange);
/* Where the sender of this request reaches the server, with no final slash. The caller frees it. */
char *ff_origin_of(const ff_options *options, const ff_http_exchange *exchange);
