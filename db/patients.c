#include "db/patients.h"

#include "db/statement.h"

enum { CHUNK_SIZE = 1 << 19 };

void ff_db_put_relaxed(ff_db *db, uint64_t object, const ff_buffer *pose, const void *positions,
                       size_t size) {
  ff_db_delete_relaxed(db, object);
  for (size_t start = 0; start < size; start += CHUNK_SIZE)
    FF_DB_RUN(db, "INSERT INTO relaxed_shapes SELECT id, ?, ?, ? FROM objects WHERE id = ?", "ibbi",
              (int64_t)start, pose->bytes, pose->size, (const char *)positions + start,
              size - start < CHUNK_SIZE ? size - start : (size_t)CHUNK_SIZE, (int64_t)object);
}

ff_buffer ff_db_get_relaxed(ff_db *db, uint64_t object, const ff_buffer *pose) {
  ff_buffer positions = {0};
  sqlite3_stmt *row =
      ff_db_query(db, "SELECT positions FROM relaxed_shapes WHERE object = ? AND pose = ? ORDER BY start",
                  "ib", (int64_t)object, pose->bytes, pose->size);
  while (ff_db_row(db, row)) {
    const void *bytes = sqlite3_column_blob(row, 0);
    if (bytes) ff_buffer_add(&positions, bytes, (size_t)sqlite3_column_bytes(row, 0));
  }
  return positions;
}

void ff_db_delete_relaxed(ff_db *db, uint64_t object) {
  FF_DB_RUN(db, "DELETE FROM relaxed_shapes WHERE object = ?", "i", (int64_t)object);
}
