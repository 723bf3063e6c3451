#include "db/items.h"

#include "db/statement.h"

static uint64_t one_number(ff_db *db, sqlite3_stmt *row) {
  return ff_db_row(db, row) ? (uint64_t)sqlite3_column_int64(row, 0) : 0;
}

uint64_t ff_db_put_item(ff_db *db, const ff_item *item) {
  return one_number(
      db, ff_db_query(db, "INSERT OR REPLACE INTO items VALUES (nullif(?, 0), ?, ?, ?, ?) RETURNING id",
                      "ittit", (int64_t)item->number, item->collection, item->invite, (int64_t)item->version,
                      item->document));
}

void ff_db_delete_item(ff_db *db, uint64_t number) {
  FF_DB_RUN(db, "DELETE FROM items WHERE id = ?", "i", (int64_t)number);
}

uint64_t ff_db_count_items(ff_db *db, const char *collection) {
  return one_number(db, ff_db_query(db, "SELECT count(*) FROM items WHERE collection = ?", "t", collection));
}

void ff_db_keep_newest_items(ff_db *db, const char *collection, uint64_t count) {
  FF_DB_RUN(db,
            "DELETE FROM items WHERE id IN (SELECT id FROM items WHERE collection = ? ORDER BY id DESC LIMIT "
            "-1 OFFSET ?)",
            "ti", collection, (int64_t)count);
}

void ff_db_each_item(ff_db *db, const char *collection, uint64_t first,
                     bool (*visit)(void *context, const ff_item *item), void *context) {
  sqlite3_stmt *row = ff_db_query(
      db, "SELECT id, invite, document, version FROM items WHERE collection = ? AND id >= ? ORDER BY id",
      "ti", collection, (int64_t)first);
  while (ff_db_row(db, row)) {
    ff_item item = {(uint64_t)sqlite3_column_int64(row, 0), collection, ff_db_text(row, 1),
                    ff_db_text(row, 2), (uint32_t)sqlite3_column_int64(row, 3)};
    if (!visit(context, &item)) break;
  }
  sqlite3_reset(row);
}
