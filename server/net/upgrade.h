#pragma once
#include "server/net/http.h"

/* Rewrites the handshake to offer `subprotocol` alone if the client offered it, and otherwise none:
 * libwebsockets hangs up on an offer that it does not know. Returns whether it was offered. */
bool ff_upgrade_choose(ff_upgrade *upgrade, const char *subprotocol);
