/* How a simulation talks to clients. Each has a folder here and a row in FF_CHANNELS; every hook is optional.
 */
#pragma once
#include "server/api/call.h"

typedef struct ff_session ff_session;
typedef void ff_hearer(ff_session *session, const ff_fields *fields);

typedef struct {
  const char *type;
  ff_hearer *hear;
} ff_message_route;

typedef struct {
  const ff_message_route *messages; /* ends with {0} */
  const char *before_join; /* one of their types that needs no avatar; there may be no world either */
  uint8_t frame_type;      /* of the binary messages that it hears */
  void (*hear_frame)(ff_session *session, ff_reader *rest, ff_error *error);

  ff_hearer *check_join; /* before there is an avatar; may refuse a field */
  ff_hearer *on_join;    /* once there is one */
  ff_hearer *on_watch;
  void (*on_welcome)(ff_session *session);
  /* Whether there is anything to send. Only then are the next two called. */
  bool (*is_live)(const ff_world *world);
  void (*on_tick)(ff_world *world);
  /* After the session's state, so 20 times a second, and never while it is behind. Must not end it. */
  void (*feed)(ff_session *session);
  /* Also for a session that never joined. */
  void (*on_leave)(ff_session *session);
} ff_channel;

extern const ff_channel FF_CROWD_CHANNEL, FF_DEVICE_CHANNEL, FF_EXERCISE_CHANNEL, FF_TISSUE_CHANNEL;
/* Ends with NULL. */
extern const ff_channel *const FF_CHANNELS[];

#define FF_TELL_CHANNELS(hook, ...)                                                                          \
  for (const ff_channel *const *each = FF_CHANNELS; *each; each++)                                           \
    if ((*each)->hook) (*each)->hook(__VA_ARGS__)
