/* Which node has a world. A lease only spares nodes from fighting: it is the journal that keeps out a second
 * writer, so nothing depends on clocks. */
#pragma once
#include "server/cluster/bus.h"

enum { FF_ADDRESS_SIZE = 272 };

typedef struct {
  uint64_t revision; /* 0 if it has expired, or never was */
  uint64_t tenure;   /* random, for one spell of ownership; 0 while nobody has it */
  uint32_t avatars;
  char address[FF_ADDRESS_SIZE];
} ff_lease;

bool ff_lease_read(ff_bus *bus, const char *world, ff_lease *out, ff_error *error);
/* Takes, renews or, with no tenure, releases it, if it is still at its revision. Deleting the key would not
 * check that. */
ff_put_outcome ff_lease_write(ff_bus *bus, const char *world, ff_lease *lease);
void ff_lease_each(ff_bus *bus, void (*visit)(void *context, const char *world, const ff_lease *lease),
                   void *context);
