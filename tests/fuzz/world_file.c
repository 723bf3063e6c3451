/* A world's file, uploaded, opened, walked in and read. SQLite's own check turns away most changed bytes, so
 * the input is a list of changes to cells, which reach our readers; only some change the bytes themselves. */
#include <sqlite3.h>
#include <string.h>
#include <unistd.h>

#include "server/base/alloc.h"
#include "server/base/files.h"
#include "server/import/import.h"
#include "tests/fuzz/host.h"

typedef struct {
  uint8_t column, row, kind, length;
  uint32_t place;
  union {
    uint8_t bytes[8];
    int64_t whole;
    double real;
  };
} change;

enum {
  SET_WHOLE,
  SET_REAL,
  SET_TEXT,
  CUT_SHORT,
  OVERWRITE,
  OVERWRITE_START,
  DELETE_ROW,
  OVERWRITE_FILE,
  MUTATE_TOKEN,
  KINDS = 12
};
enum { MOST_CHANGES = 4, GROWTH = 4096 };

/* The importer has a fuzzer of its own, and would take most of the time here. */
bool pass_model(const ff_import_request *request, ff_import_result *result, ff_error *error)
    IN_PLACE_OF(ff_import);
bool pass_model(const ff_import_request *request, ff_import_result *result, ff_error *error) {
  (void)request, (void)error;
  ff_buffer_text(&result->glb, "glTF");
  return true;
}

static sqlite3_stmt *prepare(sqlite3 *db, char *sql) {
  sqlite3_stmt *statement = NULL;
  REQUIRE(sqlite3_prepare_v2(db, sql, -1, &statement, NULL) == SQLITE_OK);
  sqlite3_free(sql);
  return statement;
}

static void bind_changed(sqlite3_stmt *update, sqlite3_stmt *old, change c) {
  bool is_blob = sqlite3_column_type(old, 0) == SQLITE_BLOB;
  const void *bytes = sqlite3_column_blob(old, 0);
  size_t size = (size_t)sqlite3_column_bytes(old, 0),
         at = c.place % (c.kind == OVERWRITE_START && size > 256 ? 256 : size + 1);
  uint8_t *cell = ff_alloc(size + GROWTH, 1);
  if (size) memcpy(cell, bytes, size);
  if (c.kind == CUT_SHORT)
    size = at;
  else if (c.kind >= MUTATE_TOKEN && !is_blob)
    size = mutate_token(cell, size, size + GROWTH, c.place);
  else
    memcpy(cell + at, c.bytes, 1 + c.length % sizeof c.bytes);
  if (is_blob)
    sqlite3_bind_blob(update, 1, cell, (int)size, free);
  else
    sqlite3_bind_text(update, 1, (char *)cell, (int)size, free);
}

static void change_cell(sqlite3 *db, const char *table, const char *column, change c) {
  sqlite3_stmt *old = prepare(
      db,
      sqlite3_mprintf("SELECT \"%w\" FROM \"%w\" LIMIT 1 OFFSET %d %% max(1, (SELECT count(*) FROM \"%w\"))",
                      column, table, c.row, table));
  sqlite3_stmt *update = prepare(
      db, c.kind == DELETE_ROW
              ? sqlite3_mprintf("DELETE FROM \"%w\" WHERE \"%w\" IS ?2", table, column)
              : sqlite3_mprintf("UPDATE \"%w\" SET \"%w\" = ?1 WHERE \"%w\" IS ?2", table, column, column));
  bool has_row = sqlite3_step(old) == SQLITE_ROW;
  if (has_row) sqlite3_bind_value(update, 2, sqlite3_column_value(old, 0));
  if (c.kind == SET_WHOLE)
    sqlite3_bind_int64(update, 1, c.whole >> c.place % 64);
  else if (c.kind == SET_REAL)
    sqlite3_bind_double(update, 1, c.real);
  else if (c.kind == SET_TEXT)
    sqlite3_bind_text(update, 1, (char *)c.bytes, (int)(c.place % (sizeof c.bytes + 1)), SQLITE_TRANSIENT);
  else if (has_row)
    bind_changed(update, old, c);
  sqlite3_finalize(old);
  sqlite3_step(update);
  sqlite3_finalize(update);
}

/* Half the time one of the columns that hold JSON or bytes, since those have the most readers. */
static void change_any_cell(sqlite3 *db, change c) {
  sqlite3_stmt *found =
      prepare(db, sqlite3_mprintf("WITH cells AS (SELECT t.name AS owner, c.name FROM sqlite_schema t, "
                                  "pragma_table_info(t.name) c WHERE t.type = 'table' "
                                  "AND (%d OR c.type = 'BLOB' OR (c.type = 'TEXT' AND NOT c.pk))) "
                                  "SELECT * FROM cells LIMIT 1 OFFSET %d %% (SELECT count(*) FROM cells)",
                                  c.row & 1, c.column));
  REQUIRE(sqlite3_step(found) == SQLITE_ROW);
  char *table = ff_strdup((const char *)sqlite3_column_text(found, 0)),
       *column = ff_strdup((const char *)sqlite3_column_text(found, 1));
  sqlite3_finalize(found);
  c.row /= 2;
  change_cell(db, table, column, c);
  free(table);
  free(column);
}

static void write_changed(const ff_buffer *seed, const change *changes, size_t count, FILE *out) {
  sqlite3 *db;
  uint8_t *image = memcpy(sqlite3_malloc64(seed->size), seed->bytes, seed->size);
  image[18] = image[19] = 1; /* a file in memory cannot have a write-ahead log */
  sqlite3_open(":memory:", &db);
  sqlite3_int64 size = (sqlite3_int64)seed->size;
  sqlite3_deserialize(db, "main", image, size, size,
                      SQLITE_DESERIALIZE_FREEONCLOSE | SQLITE_DESERIALIZE_RESIZEABLE);
  for (size_t i = 0; i < count; i++)
    if (changes[i].kind != OVERWRITE_FILE) change_any_cell(db, changes[i]);
  image = sqlite3_serialize(db, "main", &size, SQLITE_SERIALIZE_NOCOPY);
  for (size_t i = 0; i < count; i++)
    if (changes[i].kind == OVERWRITE_FILE) image[changes[i].place % size] = changes[i].bytes[0];
  fwrite(image, 1, (size_t)size, out);
  sqlite3_close(db);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static ff_buffer seed, tour;
  if (!seed.size)
    REQUIRE(ff_read_file(in_fuzz_folder("rigid.footfall"), &seed) &&
            ff_read_file(in_fuzz_folder("tour"), &tour));
  change changes[MOST_CHANGES];
  size_t count = size / sizeof(change) < MOST_CHANGES ? size / sizeof(change) : MOST_CHANGES;
  memcpy(changes, data, count * sizeof(change));
  for (size_t i = 0; i < count; i++) changes[i].kind %= KINDS;

  FILE *file = fopen(in_fuzz_folder("changed.footfall"), "wb");
  REQUIRE(file);
  write_changed(&seed, changes, count, file);
  fclose(file);
  int status = upload_world(in_fuzz_folder("changed.footfall"));
  REQUIRE(status == 201 || (count && status == 422));
  if (status == 201) REQUIRE(converse((const uint8_t *)tour.bytes, tour.size));
  return 0;
}
