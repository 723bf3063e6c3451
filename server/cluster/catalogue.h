/* A short text about each world, so that any node can list them all without opening any. */
#pragma once
#include "server/cluster/bus.h"

/* `position` is the journal's, so that a former owner cannot put back an older text. "" is a deleted world.
 */
bool ff_catalogue_put(ff_bus *bus, const char *world, uint64_t position, const char *text);
/* Visits what has changed since `*cursor`, and moves that on. */
bool ff_catalogue_read(ff_bus *bus, uint64_t *cursor,
                       void (*visit)(void *context, const char *world, const char *text), void *context,
                       ff_error *error);
