/* A device's connection: it joins, notices its own death, and comes back as the same avatar. It never waits.
 */
#pragma once
#include "server/bots/socket.h"
#include "server/bots/target.h"

typedef enum { FF_LINK_DOWN, FF_LINK_DIALLING, FF_LINK_JOINING, FF_LINK_LIVE, FF_LINK_ENDED } ff_link_stage;

typedef struct {
  ff_target target;
  struct addrinfo *addresses;
  const struct addrinfo *address;
  ff_buffer join; /* the message, still open for its `resume` */
  char resume[128];
  void (*on_frame)(void *context, const char *bytes, size_t size);
  void *context;

  ff_bot_socket socket;
  ff_link_stage stage;
  unsigned failures;
  double heard_at, retry_at;
  ff_error error; /* the latest */
} ff_device_link;

/* Reads what has come, and dials if it is time to. */
void ff_device_link_serve(ff_device_link *link, double now);
bool ff_device_link_send(ff_device_link *link, const void *frame, size_t size, double now);
void ff_device_link_free(ff_device_link *link);
