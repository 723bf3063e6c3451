/* Every pedestrian, in one frame that all watchers share. It builds on the frame before, so a client that
 * missed that one is sent the whole state. */
#include <stdlib.h>

#include "server/stream/crowds/feed.h"

enum { UNITS_A_METRE = 100, IS_WHOLE = 1 };
/* Frames come less often once pedestrians times watchers passes this, about 20 MB a second. */
enum { COPIES_A_FRAME = 2000000, SLOWEST_TICKS = 60 };
/* A link too slow for the frames is not flooded with whole ones. */
enum { FRAMES_BETWEEN_WHOLE = 10, SMALL_FRAME = 4096 };

typedef struct {
  uint32_t number;
  ff_track track;
} crowd_track;
typedef FF_LIST(crowd_track) crowd_tracks;

typedef struct ff_crowd_broadcast {
  unsigned watchers;
  uint64_t frame, revision;
  uint32_t beat, tick;
  uint8_t span; /* the ticks that its steps took */
  crowd_tracks crowds;
  ff_buffer changes, whole; /* `whole` is empty until someone needs it */
} broadcast;

static void free_tracks(crowd_tracks *tracks) {
  for (size_t i = 0; i < tracks->count; i++) free(tracks->items[i].track.items);
  free(tracks->items);
}

void ff_watch_crowds(ff_session *session, bool on) {
  ff_crowd_feed *feed = ff_crowd_feed_of(session);
  if (feed->wants_frames == on) return;
  ff_world_crowds *crowds = ff_crowds_of(session->world);
  if (!crowds->broadcast) crowds->broadcast = FF_NEW(broadcast);
  broadcast *b = crowds->broadcast;
  feed->wants_frames = on;
  feed->frame = feed->whole_frame = 0;
  b->watchers += on ? 1 : -1;
  if (b->watchers) return;
  free_tracks(&b->crowds);
  ff_buffer_free(&b->changes);
  ff_buffer_free(&b->whole);
  free(b);
  crowds->broadcast = NULL;
}

static void put_number(ff_buffer *out, uint32_t number) {
  uint8_t bytes[FF_VARINT_MAX];
  ff_buffer_add(out, bytes, (size_t)(ff_put_varint(bytes, number) - bytes));
}

/* Whole, unless there is a `before`. */
static void encode(const broadcast *b, const crowd_tracks *before, ff_buffer *out) {
  ff_buffer_clear(out);
  ff_buffer_add(out, (uint8_t[]){FF_FRAME_CROWD, before ? 0 : IS_WHOLE, b->span}, 3);
  ff_buffer_add(out, &b->tick, sizeof b->tick);
  put_number(out, (uint32_t)b->crowds.count);
  for (size_t i = 0, old = 0; i < b->crowds.count; i++) {
    crowd_track *crowd = &b->crowds.items[i];
    while (before && old < before->count && before->items[old].number < crowd->number) old++;
    bool was_there = before && old < before->count && before->items[old].number == crowd->number;
    ff_track last = was_there ? before->items[old].track : (ff_track){0};
    if (before) ff_track_follow(&last, &crowd->track);
    put_number(out, crowd->number);
    ff_track_encode(out, &last, &crowd->track);
  }
}

void ff_prepare_crowd_frame(ff_world *world) {
  const ff_world_crowds *crowds = world->crowds;
  broadcast *b = crowds->broadcast;
  uint32_t beat = ((const ff_audience *)world->audience)->avatars.beat;
  size_t period = (crowds->roster.count * b->watchers / COPIES_A_FRAME + 1) * FF_CROWD_TICKS;
  if (period > SLOWEST_TICKS) period = SLOWEST_TICKS;
  /* A live world's frames follow its steps. Each must stay until every client has had its turn. */
  size_t wait = period - FF_TICKS_A_FRAME;
  /* After `step` nothing follows from the frame before. */
  uint32_t span = (uint32_t)crowds->stepped_at - b->tick;
  bool has_jumped = !b->frame || span > period + 2 * FF_CROWD_TICKS;
  if (world->settings.paused) wait = crowds->roster.count > SMALL_FRAME / 8 ? SLOWEST_TICKS / 2 : period;
  if (b->revision == crowds->revision || (b->frame && beat - b->beat < wait)) return;

  crowd_tracks before = b->crowds;
  b->crowds = (crowd_tracks){0};
  for (size_t i = 0; i < crowds->under_way.count; i++) {
    FF_PUSH(b->crowds, (crowd_track){.number = crowds->under_way.items[i]->number});
    ff_crowd_track(crowds, crowds->under_way.items[i], UNITS_A_METRE, false, &b->crowds.items[i].track);
  }
  b->frame++;
  b->revision = crowds->revision;
  b->beat = beat;
  b->tick = (uint32_t)crowds->stepped_at;
  b->span = has_jumped ? FF_CROWD_TICKS : (uint8_t)span;
  encode(b, has_jumped ? NULL : &before, &b->changes);
  ff_buffer_clear(&b->whole);
  free_tracks(&before);
}

void ff_send_crowd_frame(ff_session *session) {
  ff_crowd_feed *feed = session->crowds;
  broadcast *b = session->world->crowds->broadcast;
  if (!feed || !feed->wants_frames || feed->frame == b->frame) return;
  const ff_buffer *frame = &b->changes;
  if (!feed->frame || feed->frame + 1 != b->frame) {
    bool is_flowing = ((const ff_audience *)session->world->audience)->avatars.beat - b->beat < SLOWEST_TICKS;
    if (feed->frame && is_flowing && b->changes.size > SMALL_FRAME &&
        b->frame - feed->whole_frame < FRAMES_BETWEEN_WHOLE)
      return;
    if (!b->whole.size) encode(b, NULL, &b->whole);
    frame = &b->whole;
    feed->whole_frame = b->frame;
  }
  feed->frame = b->frame;
  ff_ws_send(session->socket, frame->bytes, frame->size, true);
}
