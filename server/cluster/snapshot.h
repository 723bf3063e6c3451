/* A whole world's file in JetStream, in parts. It counts for nothing until the journal names it. */
#pragma once
#include "server/base/alloc.h"
#include "server/cluster/bus.h"

typedef struct {
  uint64_t id;    /* random; 0 is none */
  uint64_t first; /* the sequence of its first part */
  uint64_t size;
  uint64_t covers; /* the journal's sequence that it is up to */
  uint64_t format; /* of the file, and of the changes that follow it */
} ff_snapshot;

typedef FF_LIST(uint64_t) ff_sequences;

/* Fills in `id`, `first` and `size`. Lists the `parts` that it stored, even if it fails. */
bool ff_snapshot_upload(ff_bus *bus, const char *world, const char *path, ff_snapshot *snapshot,
                        ff_sequences *parts, ff_error *error);
bool ff_snapshot_download(ff_bus *bus, const char *world, const ff_snapshot *snapshot, const char *path,
                          ff_error *error);
void ff_snapshot_discard(ff_bus *bus, const char *world, uint64_t before);

/* Never 0. */
uint64_t ff_random_mark(void);
bool ff_fail_for_room(ff_error *error);
