/* The world that a client is to join, from a link. */
#pragma once
#include <netdb.h>

#include "server/base/error.h"

typedef struct {
  char authority[272]; /* as in the URL, for the Host header */
  char host[272], port[8];
  char prefix[512]; /* a proxy's path, without its last slash */
  char world[128], token[512];
  char stream[680]; /* the path of its WebSocket */
} ff_target;

/* `world` and `token`, unless NULL, take the place of the link's. */
bool ff_target_read(const char *url, const char *world, const char *token, ff_target *target,
                    ff_error *error);
/* NULL, or a list for `freeaddrinfo`. */
struct addrinfo *ff_target_resolve(const ff_target *target, ff_error *error);
