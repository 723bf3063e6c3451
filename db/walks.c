#include "db/walks.h"

#include "db/statement.h"

uint64_t ff_db_put_walk(ff_db *db, const char *description, const char *cycle, const ff_buffer *source) {
  sqlite3_stmt *row = ff_db_query(db, "INSERT INTO walks VALUES (NULL, 0, ?, ?, ?) RETURNING id", "ttb",
                                  description, cycle, source->bytes, source->size);
  return ff_db_row(db, row) ? (uint64_t)sqlite3_column_int64(row, 0) : 0;
}

void ff_db_activate_walk(ff_db *db, uint64_t number, bool active) {
  if (active) FF_DB_RUN(db, "UPDATE walks SET active = 0 WHERE active", "");
  FF_DB_RUN(db, "UPDATE walks SET active = ? WHERE id = ?", "ii", (int64_t)active, (int64_t)number);
}

void ff_db_delete_walk(ff_db *db, uint64_t number) {
  FF_DB_RUN(db, "DELETE FROM walks WHERE id = ?", "i", (int64_t)number);
}

void ff_db_each_walk(ff_db *db, uint64_t first, bool (*visit)(void *context, const ff_walk_row *row),
                     void *context) {
  sqlite3_stmt *row =
      ff_db_query(db, "SELECT id, active, cycle != '', description FROM walks WHERE id >= ? ORDER BY id", "i",
                  (int64_t)first);
  while (ff_db_row(db, row)) {
    ff_walk_row walk = {(uint64_t)sqlite3_column_int64(row, 0), sqlite3_column_int(row, 1),
                        sqlite3_column_int(row, 2), ff_db_text(row, 3)};
    if (!visit(context, &walk)) break;
  }
  sqlite3_reset(row);
}

bool ff_db_get_walk_part(ff_db *db, uint64_t number, ff_walk_part part, ff_buffer *out) {
  static const char *const QUERIES[] = {"SELECT cycle FROM walks WHERE id = ?",
                                        "SELECT source FROM walks WHERE id = ?"};
  sqlite3_stmt *row = ff_db_query(db, QUERIES[part], "i", (int64_t)number);
  if (!ff_db_row(db, row)) return false;
  const void *bytes = sqlite3_column_blob(row, 0);
  ff_buffer_add(out, bytes ? bytes : "", (size_t)sqlite3_column_bytes(row, 0));
  return true;
}
