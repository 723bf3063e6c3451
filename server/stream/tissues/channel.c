/* The deformation of soft objects, to those who watch it. */
#include <stdlib.h>

#include "server/stream/session.h"
#include "server/stream/tissues/frames.h"

struct ff_tissue_feed {
  FF_LIST(ff_held_frame) held; /* in the world's order */
};

static void forget(ff_session *session) {
  if (session->tissues) free(session->tissues->held.items);
  free(session->tissues);
  session->tissues = NULL;
}

static void on_watch(ff_session *session, const ff_fields *fields) {
  bool wanted;
  if (!ff_field_bool(fields, "tissue", &wanted)) return;
  /* Asking again starts again, with whole frames. */
  forget(session);
  if (wanted) session->tissues = FF_NEW(struct ff_tissue_feed);
}

static bool is_live(const ff_world *world) { return ff_tissue_frames_count(world); }

static void on_tick(ff_world *world) { ff_tissue_frames_tick(world, FF_TICKS_A_FRAME); }

static void feed(ff_session *session) {
  struct ff_tissue_feed *own = session->tissues;
  for (size_t i = 0; own && i < ff_tissue_frames_count(session->world) && !ff_ws_backlog(session->socket);
       i++) {
    if (i == own->held.count) FF_PUSH(own->held, (ff_held_frame){0});
    const ff_buffer *message = ff_tissue_frame_after(session->world, i, &own->held.items[i], session->binary);
    if (message) ff_ws_send(session->socket, message->bytes, message->size, session->binary);
  }
}

const ff_channel FF_TISSUE_CHANNEL = {
    .on_watch = on_watch, .is_live = is_live, .on_tick = on_tick, .feed = feed, .on_leave = forget};
