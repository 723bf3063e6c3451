/* In a cluster: gets each API request to the node that has its world. It belongs to the HTTP thread. */
#pragma once
#include "server/net/http.h"
#include "server/world/cluster/member.h"

typedef struct ff_router ff_router;
typedef void ff_serve_here(void *context, ff_http_exchange *exchange);

ff_router *ff_router_new(ff_member *member, ff_mailbox *home, ff_serve_here *serve, void *context);
void ff_router_route(ff_router *router, ff_http_exchange *exchange);
/* Turns away whatever waits, and ends the relays. */
void ff_router_close(ff_router *router);
/* Once the loop has ended. */
void ff_router_free(ff_router *router);

/* Of `http://HOST:PORT`; false if it is not that. `host` has no brackets. */
bool ff_split_node_address(const char *address, char host[FF_ADDRESS_SIZE], char port[8]);
