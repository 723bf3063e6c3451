/* Shared by the files of stream/ alone. */
#pragma once
#include <sys/queue.h>

#include "server/api/call.h"
#include "server/net/websocket.h"
#include "server/stream/channel.h"
#include "server/stream/interest.h"

typedef enum { FF_WATCH_ALL, FF_WATCH_OWN, FF_WATCH_NONE } ff_contact_watch;

/* What a client has been sent of one asset. */
typedef struct {
  ff_id asset;
  uint64_t revision;    /* at which its latest round of `map` messages began */
  uint64_t next_object; /* in that round; 0 once it is over */
  ff_map_mark learned;
  bool has_exact;
} ff_asset_feed;

/* One map patch, shared by every client that is being sent it. */
typedef struct {
  ff_id asset;
  bool exact;
  uint32_t from_version;
  ff_map_mark to;
  ff_buffer bytes;
  unsigned readers;
} ff_transfer;

typedef struct {
  FF_LIST(ff_asset_feed) assets;
  uint64_t revision; /* the world's `maps_revision` when it was last up to date */
  size_t next_asset;
  ff_transfer *transfer;
  size_t transferred;
} ff_map_feed;

typedef struct {
  uint64_t listed;      /* every object up to this number has been sent once */
  uint64_t next_change; /* in the audience's journal */
} ff_object_feed;

struct ff_session {
  ff_ws *socket;   /* NULL before it opens and after it closes */
  ff_world *world; /* NULL if there is none, or once the session has left it */
  ff_occupant *occupant;
  bool binary, welcomed, wants_maps;
  uint8_t phase; /* the tick of each three on which it is served */
  ff_view avatars, bodies;
  ff_object_feed objects;
  ff_map_feed maps;
  FF_LIST(ff_id) held_ids; /* by slot, for JSON's `gone` */
  ff_contact_watch contacts;
  uint32_t contacts_sent, contacts_skipped;
  uint64_t dragged, dragged_at; /* an object, and a loop time */
  bool pointing;
  ff_allowance showing;
  /* Each belongs to its channel. */
  struct ff_crowd_feed *crowds;
  struct ff_device_feed *devices;
  struct ff_exercise_feed *exercises;
  struct ff_tissue_feed *tissues;

  ff_access access;
  ff_hash token;
  char resume[FF_TOKEN_SIZE];
  bool resumed;
  char *origin;
  unsigned requests, references;
  ff_job_queue waiting; /* requests behind a write */
  bool is_writing, is_starting;
  int close_code; /* once it has been ended */
  size_t index;   /* in its audience */

  ff_visit visit;
  ff_upgrade upgrade;
  ff_error missing; /* why it has no world */
  uv_timer_t join_timer;
  TAILQ_ENTRY(ff_session) stranger; /* until it has shown a token */
  bool is_stranger, is_rationed;
};

typedef struct {
  uint64_t object, news;
  bool removed;
} ff_object_change;

typedef struct {
  ff_ws *socket;
  size_t end;
  bool binary;
} ff_queued_state;

/* A world's sessions, and what they share. */
typedef struct {
  FF_LIST(ff_session *) sessions;
  ff_session *presenter;
  uint32_t watching_all, phase_sizes[FF_TICKS_A_FRAME];
  ff_poses avatars, bodies;
  FF_LIST(ff_object_change) changes; /* a journal, kept until every session has read it */
  uint64_t first_change;
  FF_LIST(ff_transfer *) transfers;
  ff_selection selection;
  FF_LIST(ff_queued_state) queued; /* their bytes follow each other in `frame` */
  ff_buffer frame, entities, gone, message;
  FF_LIST(const ff_object *) sent_objects;
} ff_audience;

static inline ff_audience *ff_audience_of(const ff_session *session) { return session->world->audience; }

/* session.c */
/* Starts a JSON message of this type in `out`; `ff_session_send` ends and sends it. */
void ff_message_begin(ff_buffer *out, const char *type);
void ff_session_send(ff_session *session, ff_buffer *message);
void ff_session_complain(ff_session *session, const ff_error *error);
/* Complains, takes the avatar out and closes the socket with 4000 and the status. */
void ff_session_end(ff_session *session, const ff_error *error);
/* An ended session's socket stays open for the answers that it is still owed. */
void ff_session_close_if_done(ff_session *session);
/* It has shown its right to be here, so the bounds on strangers are lifted. */
void ff_session_trust(ff_session *session);
void ff_session_release(ff_session *session);

/* messages.c */
void ff_session_hear(ff_session *session, const char *bytes, size_t size, bool binary);

/* The object that a message names, or NULL with its error set. */
ff_object *ff_heard_object(const ff_session *session, const ff_fields *fields);

/* presence.c */

ff_hearer ff_hear_request; /* requests.c */
ff_hearer ff_hear_drag, ff_hear_drop, ff_hear_present, ff_hear_view, ff_hear_point;
void ff_presence_welcome(ff_session *session);
void ff_presence_check(ff_session *session);
void ff_presence_leave(ff_session *session);

/* audience.c */
typedef struct {
  const ff_session *except;
  ff_role least_role;
  bool fleeting; /* a newer one will follow, so those who are behind are skipped */
} ff_hearers;
/* Ends the message and sends it. */
void ff_audience_tell(ff_audience *audience, ff_buffer *message, ff_hearers hearers);
void ff_audience_add(ff_session *session, ff_world *world);
void ff_audience_remove(ff_session *session);
void ff_audience_watch(ff_session *session, ff_contact_watch contacts);

/* subjects.c */
void ff_record_poses(ff_audience *audience, const ff_world *world);
void ff_write_avatar_entity(ff_buffer *out, const void *subject);
void ff_write_body_entity(ff_buffer *out, const void *subject);

/* state.c */
/* Making several frames and then sending them keeps our tables, and then the kernel's, in the caches. */
void ff_queue_state(ff_session *session);
void ff_send_queued_states(ff_audience *audience);

/* object_feed.c: adds to the audience's `entities`, `gone` and `sent_objects` */
void ff_feed_objects(ff_session *session);
void ff_forget_read_changes(ff_audience *audience);

/* map_feed.c */
bool ff_maps_are_due(const ff_session *session);
void ff_feed_maps(ff_session *session);
void ff_map_feed_free(ff_session *session);
