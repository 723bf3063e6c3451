/* What Footfall uses of NATS JetStream. Every call blocks, so they are for workers; any thread may call. */
#pragma once
#include <stdint.h>

#include "server/base/buffer.h"
#include "server/base/error.h"

#define FF_LEASE_BUCKET "footfall_leases"
#define FF_LISTING_BUCKET "footfall_worlds"
#define FF_JOURNAL_STREAM "footfall_journal"

enum {
  FF_LEASE_MILLISECONDS = 4000,
  FF_BUS_PATIENCE_MILLISECONDS = 15000, /* NATS takes up to 9 s to replace a leader */
  FF_BUS_PART_SIZE = 512 << 10,         /* a message holds 1 MiB, and may come back in base64 */
};

typedef struct ff_bus ff_bus;

/* The messages of one subject, or of a pattern of them, in one stream. */
typedef struct {
  const char *stream;
  char subject[128];
} ff_topic;

ff_topic ff_topic_of(const char *stream, const char *prefix, const char *world);
#define FF_KEY_OF(bucket, world) ff_topic_of("KV_" bucket, "$KV." bucket, world)

typedef struct {
  uint64_t sequence; /* 0 if there is none */
  char world[65];    /* the subject's last word */
  ff_buffer data;    /* the caller frees it; it is reused if the message is */
} ff_bus_message;

typedef enum {
  FF_PUT_STORED,
  FF_PUT_OUTRUN,  /* the subject's last message is not the one expected */
  FF_PUT_NO_ROOM, /* and so not stored */
  FF_PUT_UNKNOWN,
} ff_put_outcome;

#define FF_AFTER_ANY UINT64_MAX

/* `urls` are separated by commas. Waits for JetStream, and makes the streams that are missing. */
ff_bus *ff_bus_open(const char *urls, unsigned replicas, ff_error *error);
void ff_bus_close(ff_bus *bus);
/* Does not block. */
bool ff_bus_is_connected(const ff_bus *bus);

/* Stores a message if the subject's last is at `*sequence` (0 for none), and gives the new one's there. */
ff_put_outcome ff_bus_put(ff_bus *bus, const ff_topic *topic, const ff_buffer *data, uint64_t *sequence);
/* These two ask the stream's leader, so they are never behind. */
bool ff_bus_last(ff_bus *bus, const ff_topic *topic, ff_bus_message *out, ff_error *error);
bool ff_bus_newest(ff_bus *bus, const char *stream, uint64_t *sequence, ff_error *error);
/* The first message after `out->sequence`. Any replica may answer, so there may be one though it says not. */
bool ff_bus_peek(ff_bus *bus, const ff_topic *topic, ff_bus_message *out, ff_error *error);
/* The same, for a message that is known to be there. */
bool ff_bus_next(ff_bus *bus, const ff_topic *topic, ff_bus_message *out, ff_error *error);
/* False if NATS did not answer. */
bool ff_bus_delete(ff_bus *bus, const char *stream, uint64_t sequence);
/* A failure only leaves the messages to the next call. */
void ff_bus_discard(ff_bus *bus, const ff_topic *topic, uint64_t before);

/* Pauses before another try. False once JetStream has had long enough; `*since` starts as 0. */
bool ff_bus_may_retry(uint64_t *since);
bool ff_bus_fail(ff_error *error);

/* Asks any one node that listens to take a world. False if there is none. */
bool ff_bus_offer(ff_bus *bus, const char *world);
/* Waits a moment for an offer, or stops listening for them. For one thread. */
bool ff_bus_hear_offer(ff_bus *bus, char world[65]);
void ff_bus_ignore_offers(ff_bus *bus);
