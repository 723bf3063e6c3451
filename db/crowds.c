#include "db/crowds.h"

#include "db/statement.h"

static uint64_t number_at(sqlite3_stmt *row, int column) {
  return (uint64_t)sqlite3_column_int64(row, column);
}

/* From the first six columns. */
static ff_crowd_moment moment_in(sqlite3_stmt *row) {
  const void *bytes = sqlite3_column_blob(row, 5);
  return (ff_crowd_moment){number_at(row, 0),
                           number_at(row, 1),
                           number_at(row, 2),
                           number_at(row, 3),
                           number_at(row, 4),
                           bytes ? bytes : "",
                           (size_t)sqlite3_column_bytes(row, 5)};
}

#define MOMENT(m) (m).crowd, (m).step, (m).frame, (m).released, (m).arrived, (m).bytes, (m).size

uint64_t ff_db_add_crowd(ff_db *db, const char *definition) {
  sqlite3_stmt *row =
      ff_db_query(db, "INSERT INTO crowds (definition) VALUES (?) RETURNING id", "t", definition);
  return ff_db_row(db, row) ? number_at(row, 0) : 0;
}

void ff_db_put_crowd(ff_db *db, const ff_crowd_row *row) {
  FF_DB_RUN(
      db,
      "UPDATE crowds SET step = ?2, frame = ?3, released = ?4, arrived = ?5, walkers = ?6, samples = ?7, "
      "truncated = ?8 WHERE id = ?1 AND frame <= ?3",
      "iiiiibii", MOMENT(row->latest), row->samples, (int64_t)row->truncated);
}

void ff_db_put_track(ff_db *db, const ff_track_row *row) {
  FF_DB_RUN(
      db,
      "INSERT OR REPLACE INTO crowd_tracks SELECT id, ?3, ?2, ?7, ?4, ?5, ?6 FROM crowds WHERE id = ?1 AND "
      "NOT EXISTS (SELECT 1 FROM crowd_tracks WHERE crowd = ?1 AND frame = ?3 AND frames >= ?7)",
      "iiiiibi", MOMENT(row->moment), row->frames);
}

void ff_db_forget_tracks(ff_db *db, uint64_t crowd, uint64_t before_frame) {
  FF_DB_RUN(db, "DELETE FROM crowd_tracks WHERE crowd = ? AND frame < ?", "ii", crowd, before_frame);
}

void ff_db_delete_crowd(ff_db *db, uint64_t number) {
  ff_db_forget_tracks(db, number, INT64_MAX);
  FF_DB_RUN(db, "DELETE FROM crowds WHERE id = ?", "i", number);
}

void ff_db_each_crowd(ff_db *db, bool (*visit)(void *context, const ff_crowd_row *row), void *context) {
  sqlite3_stmt *row = ff_db_query(db,
                                  "SELECT id, step, frame, released, arrived, walkers, samples, truncated, "
                                  "definition FROM crowds ORDER BY id",
                                  "");
  while (ff_db_row(db, row))
    if (!visit(context,
               &(ff_crowd_row){moment_in(row), number_at(row, 6), number_at(row, 7), ff_db_text(row, 8)}))
      return;
}

#define TRACKS                                                                                               \
  "SELECT crowd, step, frame, released, arrived, iif(?3, x'', bytes), frames FROM crowd_tracks WHERE "

void ff_db_each_track(ff_db *db, ff_track_filter filter,
                      bool (*visit)(void *context, const ff_track_row *row), void *context) {
  sqlite3_stmt *row =
      ff_db_query(db,
                  filter.crowd ? TRACKS "crowd = ?1 AND +step BETWEEN ?2 AND ?4 ORDER BY frame"
                               : TRACKS "step BETWEEN ?2 AND ?4 ORDER BY step",
                  "iiii", filter.crowd, filter.from_step, (int64_t)filter.without_bytes, filter.to_step);
  while (ff_db_row(db, row))
    if (!visit(context, &(ff_track_row){moment_in(row), number_at(row, 6)})) return;
}
