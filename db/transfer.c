#include "db/transfer.h"

#include <string.h>

#include "db/statement.h"
#include "server/base/buffer.h"

static void forget_tokens(ff_db *db) {
  FF_DB_RUN(db, "PRAGMA secure_delete = ON", "");
  FF_DB_RUN(db, "DELETE FROM invites", "");
  FF_DB_RUN(db, "DELETE FROM avatars", "");
  FF_DB_RUN(db, "UPDATE items SET invite = ''", "");
  /* Their avatars cannot come back. */
  FF_DB_RUN(db, "UPDATE attempts SET state = 'abandoned' WHERE state IN ('waiting', 'running', 'away')", "");
}

bool ff_db_export(const char *from, const char *to, ff_error *error) {
  ff_db *db = ff_db_open(from, FF_DB_READ, error);
  if (!db) return false;
  FF_DB_RUN(db, "VACUUM INTO ?", "t", to);
  ff_db_begin(db);
  bool copied = ff_db_end(db, error);
  ff_db_close(db);
  if (!copied || !(db = ff_db_open(to, FF_DB_WRITE, error))) return false;
  ff_db_begin(db);
  forget_tokens(db);
  copied = ff_db_end(db, error);
  ff_db_close(db);
  return copied;
}

/* By structure and not by the text of the SQL, whose comments may change between releases. */
static ff_buffer describe_schema(ff_db *db) {
  ff_buffer text = {0};
  ff_buffer_text(&text, "");
  sqlite3_stmt *row =
      ff_db_query(db,
                  "SELECT printf('%s %Q %Q %s %s %Q %Q %d %Q %d %d;', s.type, s.name, s.tbl_name, l.type, "
                  "l.wr, c.name, c.type, c.\"notnull\", c.dflt_value, c.pk, c.hidden) "
                  "FROM sqlite_schema s LEFT JOIN pragma_table_list(s.name) l LEFT JOIN "
                  "pragma_table_xinfo(s.name) c ORDER BY s.name, c.cid",
                  "");
  while (ff_db_row(db, row)) ff_buffer_text(&text, ff_db_text(row, 0));
  return text;
}

static bool holds(ff_db *db, const char *sql) {
  sqlite3_stmt *row = ff_db_query(db, sql, "");
  return ff_db_row(db, row) && sqlite3_column_int(row, 0);
}

/* A trigger or a view could run when the file is migrated, so those are ruled out first, reading only. */
static bool is_plain_and_intact(const char *path, ff_error *error) {
  ff_db *db = ff_db_open(path, FF_DB_READ, error);
  if (!db) return false;
  ff_db_begin(db);
  if (holds(db, "SELECT count(*) FROM sqlite_schema WHERE type NOT IN ('table', 'index') OR rootpage = 0"))
    ff_error_set(error, 422, "It holds triggers, views or virtual tables, which no Footfall makes.");
  else if (!holds(db, "SELECT integrity_check = 'ok' FROM pragma_integrity_check(1)"))
    ff_error_set(error, 422, "It is damaged or cut short.");
  ff_db_end(db, error);
  ff_db_close(db);
  return !error->status;
}

static void check_tables(ff_db *db, ff_error *error) {
  ff_db *model = ff_db_open(":memory:", FF_DB_CREATE, error);
  if (!model) return;
  ff_buffer ours = describe_schema(model), theirs = describe_schema(db);
  if (strcmp(ours.bytes, theirs.bytes) != 0)
    ff_error_set(error, 422, "Its tables are not those of a Footfall world.");
  else if (
      holds(
          db,
          "SELECT count(*) FROM contacts WHERE id NOT BETWEEN 1 AND 1e15 OR time NOT BETWEEN 0 AND 2.5e14 OR "
          "source NOT IN ('avatar', 'scout', 'pedestrian', 'body', 'device') OR who NOT GLOB '[a-z]*' OR "
          "who GLOB '*[^a-z0-9]*' OR abs(local_x) + abs(local_y) + abs(local_z) > 1e12"))
    ff_error_set(error, 422, "Its contact log holds rows that no Footfall writes.");
  else if (holds(db, "SELECT count(*) FROM (SELECT id FROM objects UNION ALL SELECT id FROM items UNION ALL "
                     "SELECT seq FROM sqlite_sequence "
                     "UNION ALL SELECT tick FROM world UNION ALL SELECT time FROM map_patches UNION ALL "
                     "SELECT pieces FROM map_patches) "
                     "WHERE id NOT BETWEEN 0 AND 2.5e14") ||
           holds(db, "SELECT count(*) FROM objects WHERE id = 0 OR id > coalesce((SELECT seq FROM "
                     "sqlite_sequence WHERE name = 'objects'), 0)"))
    ff_error_set(error, 422, "Its ids or counters are out of range.");
  else if (holds(db,
                 "SELECT count(*) FROM attempts WHERE number NOT BETWEEN 1 AND 1e15 OR samples NOT BETWEEN 0 "
                 "AND 1e7 OR id GLOB '*[^a-z0-9]*' OR person GLOB '*[^a-z0-9]*' OR exercise NOT IN (SELECT "
                 "id FROM exercises)") ||
           holds(
               db,
               "SELECT count(*) FROM exercises WHERE number NOT BETWEEN 1 AND 1e15 OR id GLOB '*[^a-z0-9]*'"))
    ff_error_set(error, 422, "Its exercises or attempts hold rows that no Footfall writes.");
  ff_buffer_free(&ours);
  ff_buffer_free(&theirs);
  ff_db_close(model);
}

ff_db *ff_db_open_foreign(const char *path, ff_error *error) {
  ff_db *db = is_plain_and_intact(path, error) ? ff_db_open(path, FF_DB_WRITE, error) : NULL;
  if (!db) return NULL;
  ff_db_begin(db);
  check_tables(db, error);
  if (!error->status) forget_tokens(db);
  if (ff_db_end(db, error) && !error->status) return db;
  ff_db_close(db);
  return NULL;
}
