/* Keeping a copy of a world's file elsewhere: its transactions, as changes. */
#pragma once
#include <stdint.h>

#include "db/database.h"
#include "server/base/buffer.h"

typedef struct {
  /* Before each commit that changed something. An error rolls it back. Gives whether the copy took it. */
  bool (*offer)(void *context, ff_db *db, ff_error *error);
  /* After an offer that was taken. If the commit then failed, the copy is ahead of the file. */
  void (*settle)(void *context, bool committed, ff_error *error);
  void *context;
} ff_db_follower;

/* The file is then only a cache, and commits no longer wait for the disk. */
void ff_db_follow(ff_db *db, ff_db_follower follower);
/* During an offer: passes the transaction's changes to `take` in pieces, until it returns false. */
bool ff_db_each_change(ff_db *db, bool (*take)(void *context, const void *bytes, size_t size), void *context);

/* The file format that this Footfall writes. */
uint64_t ff_db_format(void);
/* Within a transaction of a file that is open as FF_DB_REPLAY. */
void ff_db_apply_changes(ff_db *db, const ff_buffer *changes);

/* JSON of the settings and the newest invites: what it takes to list the world for a token. */
void ff_db_get_listing(ff_db *db, ff_buffer *json);
