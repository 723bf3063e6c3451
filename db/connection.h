/* A connection, for the files of db/ that need more than statements. */
#pragma once
#include "db/replica.h"
#include "db/statement.h"
#include "server/base/alloc.h"

typedef struct {
  const char *sql;
  sqlite3_stmt *statement;
} ff_db_prepared;

struct ff_db {
  sqlite3 *handle;
  bool writes;
  ff_error failure;
  FF_LIST(ff_db_prepared) statements;
  ff_db_follower follower;
  sqlite3_session *changes; /* of the open transaction, if there is a follower */
};

/* Whether the code is a success; if not, it becomes the connection's failure. */
bool ff_db_check(ff_db *db, int code);
void ff_db_execute(ff_db *db, const char *sql);

void ff_db_watch_changes(ff_db *db);
/* Whether the follower took any. */
bool ff_db_offer_changes(ff_db *db);
