/* Makes the demo world through the same routes as anyone would. */
#pragma once
#include "server/world/shard.h"

#define FF_DEMO_WORLD "demo"

/* Runs `home`'s loop until it is done. */
bool ff_make_demo(ff_host *host, ff_mailbox *home, const ff_hash *admin, ff_error *error);
