#include "server/cluster/lease.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static ff_lease lease_in(const ff_bus_message *message) {
  ff_lease lease = {.revision = message->sequence};
  char *rest;
  lease.tenure = strtoull(message->data.bytes, &rest, 16);
  lease.avatars = (uint32_t)strtoul(rest, &rest, 10);
  snprintf(lease.address, sizeof lease.address, "%s", rest + (*rest == ' '));
  return lease;
}

bool ff_lease_read(ff_bus *bus, const char *world, ff_lease *out, ff_error *error) {
  ff_topic key = FF_KEY_OF(FF_LEASE_BUCKET, world);
  ff_bus_message message = {0};
  bool read = ff_bus_last(bus, &key, &message, error);
  *out = lease_in(&message);
  ff_buffer_free(&message.data);
  return read;
}

ff_put_outcome ff_lease_write(ff_bus *bus, const char *world, ff_lease *lease) {
  ff_topic key = FF_KEY_OF(FF_LEASE_BUCKET, world);
  ff_buffer text = {0};
  ff_buffer_printf(&text, "%" PRIx64 " %u %s", lease->tenure, lease->avatars, lease->address);
  ff_put_outcome outcome = ff_bus_put(bus, &key, &text, &lease->revision);
  ff_buffer_free(&text);
  return outcome;
}

void ff_lease_each(ff_bus *bus, void (*visit)(void *context, const char *world, const ff_lease *lease),
                   void *context) {
  ff_topic keys = FF_KEY_OF(FF_LEASE_BUCKET, "*");
  ff_bus_message message = {0};
  ff_error error = {0};
  /* Renewals move leases to the end, so without a bound the walk might never finish. */
  uint64_t end = 0;
  ff_bus_newest(bus, keys.stream, &end, &error);
  while (message.sequence < end && ff_bus_peek(bus, &keys, &message, &error) && message.sequence) {
    ff_lease lease = lease_in(&message);
    if (lease.tenure) visit(context, message.world, &lease);
  }
  ff_buffer_free(&message.data);
}
