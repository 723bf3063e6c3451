#include "db/replica.h"

#include <string.h>

#include "db/connection.h"

void ff_db_follow(ff_db *db, ff_db_follower follower) {
  ff_db_execute(db, "PRAGMA synchronous = OFF");
  db->follower = follower;
}

void ff_db_watch_changes(ff_db *db) {
  if (db->follower.offer && ff_db_check(db, sqlite3session_create(db->handle, "main", &db->changes)))
    ff_db_check(db, sqlite3session_attach(db->changes, NULL));
}

bool ff_db_offer_changes(ff_db *db) {
  if (!db->changes) return false;
  /* Writing the pages first finds a full disk while the transaction can still be taken back. */
  bool offered = !db->failure.status && !sqlite3session_isempty(db->changes) &&
                 ff_db_check(db, sqlite3_db_cacheflush(db->handle));
  offered = offered && db->follower.offer(db->follower.context, db, &db->failure);
  sqlite3session_delete(db->changes);
  db->changes = NULL;
  return offered;
}

typedef struct {
  bool (*take)(void *context, const void *bytes, size_t size);
  void *context;
} taker;

static int pass_on(void *context, const void *bytes, int size) {
  const taker *t = context;
  return t->take(t->context, bytes, (size_t)size) ? SQLITE_OK : SQLITE_ABORT;
}

bool ff_db_each_change(ff_db *db, bool (*take)(void *context, const void *bytes, size_t size),
                       void *context) {
  return ff_db_check(db, sqlite3session_patchset_strm(db->changes, pass_on, &(taker){take, context}));
}

static int read_on(void *context, void *out, int *size) {
  ff_buffer *rest = context;
  if (rest->size < (size_t)*size) *size = (int)rest->size;
  memcpy(out, rest->bytes, (size_t)*size);
  rest->bytes += *size;
  rest->size -= (size_t)*size;
  return SQLITE_OK;
}

/* The changes were made to these very rows, so any conflict is damage. */
static int refuse_conflict(void *context, int kind, sqlite3_changeset_iter *change) {
  (void)context, (void)kind, (void)change;
  return SQLITE_CHANGESET_ABORT;
}

void ff_db_apply_changes(ff_db *db, const ff_buffer *changes) {
  ff_buffer rest = *changes;
  if (!db->failure.status)
    ff_db_check(db, sqlite3changeset_apply_v2_strm(db->handle, read_on, &rest, NULL, refuse_conflict, NULL,
                                                   NULL, NULL, SQLITE_CHANGESETAPPLY_NOSAVEPOINT));
}

void ff_db_get_listing(ff_db *db, ff_buffer *json) {
  sqlite3_stmt *row = ff_db_query(
      db,
      "SELECT json_object('settings', iif(json_valid(settings), json(settings), NULL), 'invites', (SELECT "
      "json_group_array(json_array(token_hash, role, expires)) "
      "FROM (SELECT * FROM invites ORDER BY created DESC LIMIT 5000))) FROM world",
      "");
  ff_buffer_text(json, ff_db_row(db, row) ? ff_db_text(row, 0) : "");
  sqlite3_reset(row);
}
