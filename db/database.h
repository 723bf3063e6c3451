/* One world's SQLite file. A connection belongs to one thread at a time. After a failure every call does
 * nothing until `ff_db_end` reports it, so a transaction needs one check. */
#pragma once
#include "server/base/error.h"

typedef struct ff_db ff_db;

typedef enum {
  FF_DB_CREATE,
  FF_DB_WRITE, /* migrates an older file; a newer one is refused untouched */
  FF_DB_READ,
  FF_DB_REPLAY, /* writes in the file's own format, with no journal and no cascades */
} ff_db_mode;

ff_db *ff_db_open(const char *path, ff_db_mode mode, ff_error *error);
void ff_db_close(ff_db *db);
/* Removes a closed file and its journals. */
bool ff_db_remove(const char *path, ff_error *error);

void ff_db_begin(ff_db *db);
/* Commits, durably; or after a failure rolls back and says why. */
bool ff_db_end(ff_db *db, ff_error *error);
