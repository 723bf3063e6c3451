#include "db/contacts.h"

#include <math.h>

#include "db/statement.h"

#define SELECT_CONTACTS                                                                                      \
  "SELECT id, time, source, who, name, object, object_name, x, y, z, local_x, local_y, local_z, "            \
  "normal_x, normal_y, normal_z, gap, ghost, map_version FROM contacts "
#define FILTER                                                                                               \
  "AND (?2 = 0 OR object = ?2) AND (?3 = 0 OR ghost = (?3 = 1)) AND (?4 IS NULL OR source = ?4) "            \
  "AND (?5 = 0 OR source <> 'scout' AND (ghost OR source <> 'body')) AND time BETWEEN ?6 AND ?7 "

static int64_t cell_of(double coordinate) { return (int64_t)floor(ff_clamp(coordinate, -1e15, 1e15)); }

void ff_db_put_contact(ff_db *db, const ff_contact *contact) {
  FF_DB_RUN(db, "INSERT INTO contacts VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            "iitttitvvvdiiii", (int64_t)contact->id, contact->time, contact->source, contact->who,
            contact->name, (int64_t)contact->object, contact->object_name, contact->position, contact->local,
            contact->normal, contact->gap, (int64_t)contact->ghost, (int64_t)contact->map_version,
            cell_of(contact->local.x), cell_of(contact->local.z));
}

void ff_db_forget_contacts(ff_db *db, uint64_t up_to_id) {
  FF_DB_RUN(db, "DELETE FROM contacts WHERE id <= ?", "i", (int64_t)up_to_id);
}

static void each_row(ff_db *db, sqlite3_stmt *row, ff_contact_visit *visit, void *context) {
  while (ff_db_row(db, row)) {
    ff_contact contact = {.id = (uint64_t)sqlite3_column_int64(row, 0),
                          .time = sqlite3_column_int64(row, 1),
                          .source = ff_db_text(row, 2),
                          .who = ff_db_text(row, 3),
                          .name = ff_db_text(row, 4),
                          .object = (uint64_t)sqlite3_column_int64(row, 5),
                          .object_name = ff_db_text(row, 6),
                          .position = ff_db_vec3(row, 7),
                          .local = ff_db_vec3(row, 10),
                          .normal = ff_db_vec3(row, 13),
                          .gap = sqlite3_column_double(row, 16),
                          .ghost = sqlite3_column_int(row, 17),
                          .map_version = (uint32_t)sqlite3_column_int64(row, 18)};
    if (!visit(context, &contact)) return;
  }
}

void ff_db_each_contact(ff_db *db, const ff_contact_filter *filter, ff_contact_visit *visit, void *context) {
  const char *sql = filter->newest_first ? SELECT_CONTACTS "WHERE id < ?1 " FILTER "ORDER BY id DESC"
                                         : SELECT_CONTACTS "WHERE id > ?1 " FILTER "ORDER BY id";
  int64_t beyond = filter->newest_first && !filter->beyond ? INT64_MAX : (int64_t)filter->beyond;
  sqlite3_stmt *row =
      ff_db_query(db, sql, "iiitiii", beyond, (int64_t)filter->object, (int64_t)filter->ghost, filter->source,
                  (int64_t)filter->telling_only, filter->since, filter->until ? filter->until : INT64_MAX);
  each_row(db, row, visit, context);
}

void ff_db_each_ghost_near(ff_db *db, uint64_t object, ff_box region, ff_contact_visit *visit,
                           void *context) {
  sqlite3_stmt *row = ff_db_query(
      db,
      SELECT_CONTACTS "INDEXED BY ghosts_by_cell WHERE ghost AND object = ? AND cell_x BETWEEN ? AND ? "
                      "AND cell_z BETWEEN ? AND ? AND source <> 'scout' ORDER BY id DESC",
      "iiiii", (int64_t)object, cell_of(region.min.x), cell_of(region.max.x), cell_of(region.min.z),
      cell_of(region.max.z));
  each_row(db, row, visit, context);
}
