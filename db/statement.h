/* For the files of db/ alone. */
#pragma once
#include <sqlite3.h>
#include <stddef.h>
#include <stdint.h>

#include "db/database.h"
#include "protocol/geometry/vec.h"

/* The statement for a literal `sql`, kept for reuse, with its parameters bound by `types`:
 * i int64_t, d double, t text, v ff_vec3 (three parameters), b bytes and size_t.
 * Text and bytes must last until it has run. NULL after a failure, which `ff_db_row` accepts. */
sqlite3_stmt *ff_db_query(ff_db *db, const char *sql, const char *types, ...);
/* Steps it; false when it is done or has failed. */
bool ff_db_row(ff_db *db, sqlite3_stmt *statement);
#define FF_DB_RUN(db, ...) ((void)ff_db_row((db), ff_db_query((db), __VA_ARGS__)))

/* Never NULL. */
const char *ff_db_text(sqlite3_stmt *statement, int column);
void ff_db_copy_text(sqlite3_stmt *statement, int column, char *out, size_t size);
ff_vec3 ff_db_vec3(sqlite3_stmt *statement, int column);
