#include "server/cluster/catalogue.h"

#include <inttypes.h>
#include <stdlib.h>

bool ff_catalogue_put(ff_bus *bus, const char *world, uint64_t position, const char *text) {
  ff_topic key = FF_KEY_OF(FF_LISTING_BUCKET, world);
  ff_bus_message present = {0};
  ff_buffer value = {0};
  ff_buffer_printf(&value, "%" PRIu64 " %s", position, text);
  bool done;
  uint64_t since = 0;
  do {
    done = ff_bus_last(bus, &key, &present, &(ff_error){0}) &&
           (strtoull(present.data.bytes, NULL, 10) >= position ||
            ff_bus_put(bus, &key, &value, &present.sequence) == FF_PUT_STORED);
  } while (!done && ff_bus_may_retry(&since));
  ff_buffer_free(&present.data);
  ff_buffer_free(&value);
  return done;
}

bool ff_catalogue_read(ff_bus *bus, uint64_t *cursor,
                       void (*visit)(void *context, const char *world, const char *text), void *context,
                       ff_error *error) {
  ff_topic keys = FF_KEY_OF(FF_LISTING_BUCKET, "*");
  ff_bus_message message = {.sequence = *cursor};
  uint64_t end = 0;
  ff_bus_newest(bus, keys.stream, &end, error);
  while (*cursor < end && ff_bus_next(bus, &keys, &message, error)) {
    char *text;
    strtoull(message.data.bytes, &text, 10);
    visit(context, message.world, text + (*text == ' '));
    *cursor = message.sequence;
  }
  ff_buffer_free(&message.data);
  return !error->status;
}
