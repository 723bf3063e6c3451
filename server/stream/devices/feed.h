/* Shared by the files of stream/devices alone. */
#pragma once
#include "server/stream/session.h"
#include "server/world/devices/devices.h"

typedef struct ff_device_feed {
  ff_allowance poses, complaints, takings;
  double busy_until; /* the time that its poses have taken, as a debt that drains */

  bool watches_tools;
  ff_buffer tools_sent;
  ff_buffer shown; /* its own tools as JSON, made once for all who watch */
  uint64_t shown_beat;

  bool invites_phone;
  ff_hash code;
  ff_session *partner; /* a page's phone, or a phone's page */
  ff_allowance pairings, relays;
} ff_device_feed;

/* Made when first needed. */
ff_device_feed *ff_device_feed_of(ff_session *session);

/* answers.c */
void ff_send_answer(ff_session *session, const ff_device_answer *answer, bool binary);

/* tools.c */
void ff_feed_tools(ff_session *session);

/* pairing.c */
ff_hearer ff_hear_pair, ff_hear_remote, ff_hear_buzz;
void ff_unpair(ff_session *session);
