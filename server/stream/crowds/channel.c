#include <stdlib.h>

#include "server/stream/crowds/feed.h"

ff_crowd_feed *ff_crowd_feed_of(ff_session *session) {
  if (!session->crowds) session->crowds = FF_NEW(ff_crowd_feed);
  return session->crowds;
}

static void on_watch(ff_session *session, const ff_fields *fields) {
  bool on;
  if (ff_field_bool(fields, "pedestrians", &on)) ff_crowd_feed_of(session)->declines_entities = !on;
  if (!ff_field_bool(fields, "crowds", &on)) return;
  if (on && !session->binary)
    ff_field_refuse(fields, "crowds",
                    "needs the subprotocol footfall.v1.binary. JSON states carry the nearest pedestrians.");
  else
    ff_watch_crowds(session, on);
}

static bool is_live(const ff_world *world) { return world->crowds && world->crowds->broadcast; }

static void on_leave(ff_session *session) {
  if (!session->crowds) return;
  ff_watch_crowds(session, false);
  free(session->crowds->nearby.items);
  free(session->crowds);
  session->crowds = NULL;
}

const ff_channel FF_CROWD_CHANNEL = {.on_watch = on_watch,
                                     .is_live = is_live,
                                     .on_tick = ff_prepare_crowd_frame,
                                     .feed = ff_send_crowd_frame,
                                     .on_leave = on_leave};
