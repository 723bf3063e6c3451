/* The two routes outside the API's prefix. Neither needs a token, so neither names a world. */
#pragma once
#include "server/net/http.h"
#include "server/world/shard.h"

/* False if the request is for neither. */
bool ff_monitoring_serve(const ff_host *host, ff_http_exchange *exchange);
