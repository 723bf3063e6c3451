#include "db/backup.h"

#include <string.h>

#include "db/connection.h"

ff_db *ff_db_freeze(const char *path, ff_error *error) {
  ff_db *db = ff_db_open(path, FF_DB_READ, error);
  /* A transaction sees the file as it was at its first read. */
  if (db) ff_db_execute(db, "BEGIN; SELECT count(*) FROM world");
  return db;
}

bool ff_db_copy_frozen(ff_db *frozen, const char *to, ff_error *error) {
  sqlite3 *copy = NULL;
  ff_db_check(frozen, sqlite3_open(to, &copy));
  sqlite3_exec(copy, "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF", NULL, NULL, NULL);
  sqlite3_backup *backup =
      frozen->failure.status ? NULL : sqlite3_backup_init(copy, "main", frozen->handle, "main");
  ff_db_check(frozen, backup ? sqlite3_backup_step(backup, -1) : SQLITE_ERROR);
  ff_db_check(frozen, sqlite3_backup_finish(backup));
  ff_db_check(frozen, sqlite3_exec(copy, "SELECT count(*) FROM sqlite_schema; PRAGMA journal_mode = DELETE",
                                   NULL, NULL, NULL));
  sqlite3_close(copy);
  bool copied = ff_db_end(frozen, error);
  ff_db_close(frozen);
  return copied;
}

bool ff_db_verify(const char *path, ff_error *error) {
  ff_db *db = ff_db_open(path, FF_DB_READ, error);
  if (!db) return false;
  ff_db_begin(db);
  sqlite3_stmt *row = ff_db_query(db, "PRAGMA integrity_check(1)", "");
  bool intact = ff_db_row(db, row) && strcmp(ff_db_text(row, 0), "ok") == 0;
  ff_db_end(db, error);
  ff_db_close(db);
  return intact || FF_FAIL(error, 422, "The file is damaged or cut short.");
}
