#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "db/connection.h"
#include "server/base/alloc.h"
#include "server/base/buffer.h"
#include "server/base/files.h"

enum { APPLICATION_ID = 0x466f6f74 /* "Foot" */, BUSY_MILLISECONDS = 5000 };

static const char *const MIGRATIONS[] = {
#include "migrations.inc"
};

bool ff_db_check(ff_db *db, int code) {
  if (code == SQLITE_OK || code == SQLITE_DONE || code == SQLITE_ROW) return true;
  if (db->failure.status) return false;
  /* sqlite3_system_errno is not kept up by a commit, which is where most writing is done. */
  if (code == SQLITE_FULL || (code == SQLITE_IOERR && ff_is_out_of_room(errno)))
    return FF_FAIL(&db->failure, 507,
                   "The server's disk is full, so nothing was changed. Free some room and try again.");
  return FF_FAIL(&db->failure, 500, "The world's file could not be used: %s.", sqlite3_errmsg(db->handle));
}

void ff_db_execute(ff_db *db, const char *sql) {
  if (!db->failure.status) ff_db_check(db, sqlite3_exec(db->handle, sql, NULL, NULL, NULL));
}

static sqlite3_stmt *prepare(ff_db *db, const char *sql) {
  if (db->failure.status) return NULL;
  sqlite3_stmt *statement = NULL;
  for (size_t i = 0; i < db->statements.count; i++)
    if (db->statements.items[i].sql == sql) statement = db->statements.items[i].statement;
  if (statement)
    sqlite3_reset(statement);
  else if (ff_db_check(db, sqlite3_prepare_v2(db->handle, sql, -1, &statement, NULL)))
    FF_PUSH(db->statements, (ff_db_prepared){sql, statement});
  return statement;
}

sqlite3_stmt *ff_db_query(ff_db *db, const char *sql, const char *types, ...) {
  sqlite3_stmt *statement = prepare(db, sql);
  va_list values;
  va_start(values, types);
  for (int at = 1; statement && *types; types++) {
    if (*types == 'i') ff_db_check(db, sqlite3_bind_int64(statement, at++, va_arg(values, int64_t)));
    if (*types == 'd') ff_db_check(db, sqlite3_bind_double(statement, at++, va_arg(values, double)));
    if (*types == 't')
      ff_db_check(db, sqlite3_bind_text(statement, at++, va_arg(values, const char *), -1, SQLITE_STATIC));
    if (*types == 'v') {
      ff_vec3 vector = va_arg(values, ff_vec3);
      for (int axis = 0; axis < 3; axis++)
        ff_db_check(db, sqlite3_bind_double(statement, at++, vector.at[axis]));
    } else if (*types == 'b') {
      const void *bytes = va_arg(values, const void *);
      ff_db_check(db, sqlite3_bind_blob64(statement, at++, bytes, va_arg(values, size_t), SQLITE_STATIC));
    }
  }
  va_end(values);
  return statement;
}

bool ff_db_row(ff_db *db, sqlite3_stmt *statement) {
  if (!statement || db->failure.status) return false;
  int code = sqlite3_step(statement);
  return ff_db_check(db, code) && code == SQLITE_ROW;
}

const char *ff_db_text(sqlite3_stmt *statement, int column) {
  const char *text = (const char *)sqlite3_column_text(statement, column);
  return text ? text : "";
}

void ff_db_copy_text(sqlite3_stmt *statement, int column, char *out, size_t size) {
  snprintf(out, size, "%s", ff_db_text(statement, column));
}

ff_vec3 ff_db_vec3(sqlite3_stmt *statement, int column) {
  return ff_v3(sqlite3_column_double(statement, column), sqlite3_column_double(statement, column + 1),
               sqlite3_column_double(statement, column + 2));
}

void ff_db_begin(ff_db *db) {
  ff_db_execute(db, db->writes ? "BEGIN IMMEDIATE" : "BEGIN");
  ff_db_watch_changes(db);
}

bool ff_db_end(ff_db *db, ff_error *error) {
  for (size_t i = 0; i < db->statements.count; i++) sqlite3_reset(db->statements.items[i].statement);
  bool offered = ff_db_offer_changes(db);
  ff_db_execute(db, "COMMIT");
  if (offered) db->follower.settle(db->follower.context, !db->failure.status, &db->failure);
  if (!db->failure.status) return true;
  sqlite3_exec(db->handle, "ROLLBACK", NULL, NULL, NULL);
  *error = db->failure;
  db->failure.status = 0;
  return false;
}

static int64_t read_pragma(ff_db *db, const char *sql) {
  sqlite3_stmt *row = ff_db_query(db, sql, "");
  int64_t value = ff_db_row(db, row) ? sqlite3_column_int64(row, 0) : 0;
  sqlite3_reset(row);
  return value;
}

uint64_t ff_db_format(void) { return FF_COUNT(MIGRATIONS); }

static bool migrate(ff_db *db, ff_db_mode mode, ff_error *error) {
  int64_t version = read_pragma(db, "PRAGMA user_version"), newest = FF_COUNT(MIGRATIONS);
  bool ours = read_pragma(db, "PRAGMA application_id") == APPLICATION_ID && version > 0;
  if (db->failure.status) return ff_db_end(db, error);
  if (!ours && mode != FF_DB_CREATE) return FF_FAIL(error, 500, "The file is not a Footfall world.");
  if (version > newest)
    return FF_FAIL(error, 500,
                   "The world's file has format %lld, and this Footfall reads up to %lld. Upgrade Footfall.",
                   (long long)version, (long long)newest);
  if (mode == FF_DB_REPLAY) ff_db_execute(db, "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF");
  if (mode == FF_DB_READ || mode == FF_DB_REPLAY) return true;

  ff_db_execute(db, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA "
                    "journal_size_limit = 16777216");
  ff_db_begin(db);
  for (; version < newest; version++) {
    char stamp[96];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d", APPLICATION_ID,
             (int)version + 1);
    ff_db_execute(db, MIGRATIONS[version]);
    ff_db_execute(db, stamp);
  }
  return ff_db_end(db, error);
}

static ff_db *open_with(const char *path, ff_db_mode mode, const char *vfs, ff_error *error) {
  static const int ACCESS[] = {SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, SQLITE_OPEN_READWRITE,
                               SQLITE_OPEN_READONLY, SQLITE_OPEN_READWRITE};
  ff_db *db = FF_NEW(ff_db);
  db->writes = mode != FF_DB_READ;
  int code = sqlite3_open_v2(path, &db->handle, ACCESS[mode] | SQLITE_OPEN_NOMUTEX, vfs);
  if (ff_db_check(db, code)) sqlite3_busy_timeout(db->handle, BUSY_MILLISECONDS);
  /* A world's file may come from someone else. */
  if (db->handle && mode != FF_DB_REPLAY) sqlite3_db_config(db->handle, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
  ff_db_execute(db, "PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON");
  if (migrate(db, mode, error)) return db;
  ff_db_close(db);
  return NULL;
}

ff_db *ff_db_open(const char *path, ff_db_mode mode, ff_error *error) {
  ff_error cause = {0};
  ff_db *db = open_with(path, mode, NULL, &cause);
  /* A full disk has no room for the log's index. This keeps that in memory, and other processes out. */
  if (cause.status == 507 && mode == FF_DB_WRITE) db = open_with(path, mode, "unix-excl", &cause);
  if (!db) *error = cause;
  return db;
}

void ff_db_close(ff_db *db) {
  if (!db) return;
  for (size_t i = 0; i < db->statements.count; i++) sqlite3_finalize(db->statements.items[i].statement);
  sqlite3_close(db->handle);
  free(db->statements.items);
  free(db);
}

bool ff_db_remove(const char *path, ff_error *error) {
  static const char *const ENDINGS[] = {"", "-wal", "-shm", "-journal"};
  ff_buffer name = {0};
  bool removed = true;
  for (size_t i = 0; removed && i < FF_COUNT(ENDINGS); i++) {
    ff_buffer_clear(&name);
    ff_buffer_printf(&name, "%s%s", path, ENDINGS[i]);
    if (unlink(name.bytes) != 0 && errno != ENOENT)
      removed = FF_FAIL(error, 500, "The world's file could not be removed: %s.", strerror(errno));
  }
  ff_buffer_free(&name);
  return removed;
}
