/* Pedestrians for clients: the nearest as JSON entities, or all of them in binary frames. */
#pragma once
#include "server/stream/session.h"
#include "server/world/crowds/crowds.h"

typedef struct {
  uint64_t key;   /* the crowd's number, then the index */
  uint32_t place; /* in the roster */
  bool is_nearest, is_told;
  float told_at[3]; /* the position that the client holds */
} ff_nearby_pedestrian;
typedef FF_LIST(ff_nearby_pedestrian) ff_nearby_pedestrians;

typedef struct ff_crowd_feed {
  bool declines_entities;
  ff_nearby_pedestrians nearby; /* by key */
  uint64_t revision;            /* of the roster that `nearby` points into */
  uint32_t chosen_at;           /* a beat */
  size_t next_turn;

  bool wants_frames;
  uint64_t frame, whole_frame; /* the latest that it was sent, and the latest sent whole */
} ff_crowd_feed;

ff_crowd_feed *ff_crowd_feed_of(ff_session *session);

/* nearby.c: adds to the audience's `entities` and `gone` */
void ff_list_pedestrians(ff_session *session);

/* broadcast.c */
void ff_watch_crowds(ff_session *session, bool on);
void ff_prepare_crowd_frame(ff_world *world);
void ff_send_crowd_frame(ff_session *session);

/* subjects.c */
void ff_write_thousandths(ff_buffer *out, const char *key, const double *values, int count);
