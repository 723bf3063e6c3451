#include "db/assets.h"

#include "db/statement.h"

enum { CHUNK_SIZE = 1 << 20 };
static const char *const PART_NAMES[] = {"model", "triangles", "anatomy", "rig"};

void ff_db_put_asset(ff_db *db, const char *id, const char *description) {
  FF_DB_RUN(db, "INSERT INTO assets (id, description) VALUES (?, ?)", "tt", id, description);
}

void ff_db_put_settled(ff_db *db, const char *id, double tolerance, double radius) {
  FF_DB_RUN(db, "UPDATE assets SET settled_tolerance = ?, settled_radius = ? WHERE id = ?", "ddt", tolerance,
            radius, id);
}

void ff_db_delete_asset(ff_db *db, const char *id) {
  FF_DB_RUN(db, "DELETE FROM assets WHERE id = ?", "t", id);
}

void ff_db_each_asset(ff_db *db, bool (*visit)(void *context, const ff_asset_row *row), void *context) {
  sqlite3_stmt *row = ff_db_query(
      db, "SELECT id, description, settled_tolerance, settled_radius FROM assets ORDER BY rowid", "");
  while (ff_db_row(db, row)) {
    ff_asset_row asset = {ff_db_text(row, 0), ff_db_text(row, 1), sqlite3_column_double(row, 2),
                          sqlite3_column_double(row, 3)};
    if (!visit(context, &asset)) return;
  }
}

void ff_db_put_part(ff_db *db, const char *id, ff_asset_part part, const void *bytes, size_t size) {
  FF_DB_RUN(db, "DELETE FROM asset_chunks WHERE asset = ? AND part = ?", "tt", id, PART_NAMES[part]);
  for (size_t start = 0; start < size; start += CHUNK_SIZE)
    FF_DB_RUN(db, "INSERT INTO asset_chunks VALUES (?, ?, ?, ?)", "ttib", id, PART_NAMES[part],
              (int64_t)start, (const char *)bytes + start,
              size - start < CHUNK_SIZE ? size - start : (size_t)CHUNK_SIZE);
}

static void each_blob(ff_db *db, sqlite3_stmt *row, ff_bytes_visit *visit, void *context) {
  while (ff_db_row(db, row)) {
    const void *bytes = sqlite3_column_blob(row, 0);
    if (!visit(context, bytes ? bytes : "", (size_t)sqlite3_column_bytes(row, 0))) return;
  }
}

void ff_db_each_chunk(ff_db *db, const char *id, ff_asset_part part, ff_bytes_visit *visit, void *context) {
  each_blob(db,
            ff_db_query(db, "SELECT bytes FROM asset_chunks WHERE asset = ? AND part = ? ORDER BY start",
                        "tt", id, PART_NAMES[part]),
            visit, context);
}

void ff_db_put_patch(ff_db *db, const ff_patch_row *patch) {
  FF_DB_RUN(db, "INSERT INTO map_patches SELECT id, ?, ?, ?, ? FROM assets WHERE id = ?", "iiibt",
            (int64_t)patch->version, patch->time, (int64_t)patch->pieces, patch->bytes, patch->size,
            patch->asset);
}

void ff_db_delete_patches(ff_db *db, const char *id) {
  FF_DB_RUN(db, "DELETE FROM map_patches WHERE asset = ?", "t", id);
}

void ff_db_each_patch(ff_db *db, const char *id, ff_bytes_visit *visit, void *context) {
  each_blob(db, ff_db_query(db, "SELECT patch FROM map_patches WHERE asset = ? ORDER BY version", "t", id),
            visit, context);
}

void ff_db_each_growth(ff_db *db, void (*visit)(void *context, int64_t time, int64_t pieces), void *context) {
  sqlite3_stmt *row = ff_db_query(db,
                                  "SELECT time, pieces - lag(pieces, 1, 0) OVER (PARTITION BY asset ORDER BY "
                                  "version) FROM map_patches ORDER BY time",
                                  "");
  while (ff_db_row(db, row)) visit(context, sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1));
}
