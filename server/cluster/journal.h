/* A world's committed transactions, in order, after its latest snapshot.
 *
 * JetStream stores a record only if its writer names the record before it. So once a new owner has added one,
 * its fence, a former owner can add no more, however long it was paused. */
#pragma once
#include <pthread.h>
#include <stdatomic.h>

#include "server/cluster/snapshot.h"

typedef struct {
  ff_bus *bus;
  ff_topic topic;
  const char *world;
  uint64_t tenure;
  atomic_bool broken; /* a record's fate is unknown, or another has written: nothing more can be added */

  pthread_mutex_t lock; /* over the rest */
  ff_snapshot base;     /* none if the world does not exist */
  uint64_t last, written;
  uint64_t burden; /* what replaying it would cost, in bytes */
  ff_buffer record;
  bool continues;
} ff_journal;

/* `world` must outlast it. */
void ff_journal_init(ff_journal *journal, ff_bus *bus, const char *world);
void ff_journal_free(ff_journal *journal);

/* Reads `base` and `last`. */
bool ff_journal_look(ff_journal *journal, ff_error *error);
/* Shuts out former owners. `base` may have changed since the look. */
bool ff_journal_fence(ff_journal *journal, ff_error *error);
/* Gives each whole transaction from `base` to `last`. */
bool ff_journal_replay(ff_journal *journal,
                       bool (*apply)(void *context, const ff_buffer *changes, ff_error *error), void *context,
                       ff_error *error);
/* Finds whether nobody else has written since the fence. False if NATS does not say. */
bool ff_journal_is_ours(ff_journal *journal, bool *is_ours);

/* One transaction: `begin`, any number of `add`, and always `end`, which gives its sequence, or 0 if it was
 * empty or failed. */
void ff_journal_begin(ff_journal *journal);
bool ff_journal_add(ff_journal *journal, const void *bytes, size_t size, ff_error *error);
uint64_t ff_journal_end(ff_journal *journal, ff_error *error);

bool ff_journal_wants_snapshot(ff_journal *journal);
/* Makes a closed file the base, and drops what it replaces. `base` gives its `covers` and `format`. */
bool ff_journal_rebase(ff_journal *journal, const char *path, ff_snapshot base, ff_error *error);
/* Deletes the world. Gives the sequence of the record that says so, or 0. */
uint64_t ff_journal_erase(ff_journal *journal, ff_error *error);
