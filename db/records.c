#include "db/records.h"

#include <string.h>

#include "db/statement.h"

const char *const FF_ROLE_NAMES[] = {"nobody", "visitor", "editor", "owner", "owner"};

void ff_db_put_settings(ff_db *db, const char *json) {
  FF_DB_RUN(db, "INSERT INTO world (id, settings) VALUES (1, ?1) ON CONFLICT DO UPDATE SET settings = ?1",
            "t", json);
}

void ff_db_get_settings(ff_db *db, ff_buffer *json) {
  sqlite3_stmt *row = ff_db_query(db, "SELECT settings FROM world", "");
  ff_buffer_text(json, ff_db_row(db, row) ? ff_db_text(row, 0) : "");
}

void ff_db_put_tick(ff_db *db, uint64_t tick) {
  FF_DB_RUN(db, "UPDATE world SET tick = ?", "i", (int64_t)tick);
}

ff_counters ff_db_get_counters(ff_db *db) {
  sqlite3_stmt *row = ff_db_query(db,
                                  "SELECT tick, (SELECT seq FROM sqlite_sequence WHERE name = 'objects'), "
                                  "(SELECT max(id) FROM contacts) FROM world",
                                  "");
  if (!ff_db_row(db, row)) return (ff_counters){0};
  return (ff_counters){(uint64_t)sqlite3_column_int64(row, 0), (uint64_t)sqlite3_column_int64(row, 1),
                       (uint64_t)sqlite3_column_int64(row, 2)};
}

ff_role ff_role_named(const char *name) {
  ff_role role = FF_OWNER;
  while (role > FF_NOBODY && strcmp(FF_ROLE_NAMES[role], name) != 0) role--;
  return role;
}

void ff_db_put_invite(ff_db *db, const ff_invite *invite) {
  FF_DB_RUN(db, "INSERT INTO invites VALUES (?, ?, ?, ?, ?, ?)", "tttiti", invite->id.text,
            invite->token_hash.hex, FF_ROLE_NAMES[invite->role], invite->created, invite->label,
            invite->expires);
}

void ff_db_delete_invite(ff_db *db, const char *id) {
  FF_DB_RUN(db, "DELETE FROM invites WHERE id = ?", "t", id);
}

void ff_db_get_invites(ff_db *db, ff_invites *out) {
  sqlite3_stmt *row =
      ff_db_query(db, "SELECT id, token_hash, role, created, label, expires FROM invites ORDER BY rowid", "");
  while (ff_db_row(db, row)) {
    ff_invite invite = {.role = ff_role_named(ff_db_text(row, 2)),
                        .created = sqlite3_column_int64(row, 3),
                        .expires = sqlite3_column_int64(row, 5)};
    ff_db_copy_text(row, 4, invite.label, sizeof invite.label);
    ff_db_copy_text(row, 0, invite.id.text, sizeof invite.id.text);
    ff_db_copy_text(row, 1, invite.token_hash.hex, sizeof invite.token_hash.hex);
    FF_PUSH(*out, invite);
  }
}

void ff_db_put_object(ff_db *db, uint64_t number, uint32_t version, const char *json) {
  FF_DB_RUN(db, "INSERT OR REPLACE INTO objects VALUES (?, ?, ?)", "iit", (int64_t)number, (int64_t)version,
            json);
}

void ff_db_delete_object(ff_db *db, uint64_t number) {
  FF_DB_RUN(db, "DELETE FROM objects WHERE id = ?", "i", (int64_t)number);
  FF_DB_RUN(db, "DELETE FROM script_states WHERE object = ?", "i", (int64_t)number);
}

void ff_db_each_object(ff_db *db,
                       bool (*visit)(void *context, uint64_t number, uint32_t version, const char *json),
                       void *context) {
  sqlite3_stmt *row = ff_db_query(db, "SELECT id, version, definition FROM objects ORDER BY id", "");
  while (ff_db_row(db, row))
    if (!visit(context, (uint64_t)sqlite3_column_int64(row, 0), (uint32_t)sqlite3_column_int64(row, 1),
               ff_db_text(row, 2)))
      return;
}

void ff_db_put_bookmarks(ff_db *db, const ff_bookmarks *bookmarks, int64_t forget_before) {
  if (bookmarks->count) FF_DB_RUN(db, "DELETE FROM avatars WHERE seen < ?", "i", forget_before);
  for (size_t i = 0; i < bookmarks->count; i++) {
    const ff_bookmark *mark = &bookmarks->items[i];
    FF_DB_RUN(db, "INSERT OR REPLACE INTO avatars VALUES (?, ?, ?, ?, ?, ?, ?)", "ttvdi", mark->id.text,
              mark->resume_hash.hex, mark->position, mark->yaw, mark->seen);
  }
}

void ff_db_get_bookmarks(ff_db *db, ff_bookmarks *out) {
  sqlite3_stmt *row =
      ff_db_query(db, "SELECT id, resume_hash, x, y, z, yaw, seen FROM avatars ORDER BY seen", "");
  while (ff_db_row(db, row)) {
    ff_bookmark mark = {.position = ff_db_vec3(row, 2),
                        .yaw = sqlite3_column_double(row, 5),
                        .seen = sqlite3_column_int64(row, 6)};
    ff_db_copy_text(row, 0, mark.id.text, sizeof mark.id.text);
    ff_db_copy_text(row, 1, mark.resume_hash.hex, sizeof mark.resume_hash.hex);
    FF_PUSH(*out, mark);
  }
}

void ff_db_put_body_pose(ff_db *db, const ff_body_pose *pose) {
  const ff_quat *turn = &pose->rotation;
  FF_DB_RUN(db,
            "INSERT OR REPLACE INTO body_poses SELECT id, version, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ? "
            "FROM objects WHERE id = ? AND version = ?",
            "vddddvviii", pose->position, turn->x, turn->y, turn->z, turn->w, pose->velocity, pose->spin,
            (int64_t)pose->asleep, (int64_t)pose->object, (int64_t)pose->version);
}

bool ff_db_get_body_pose(ff_db *db, uint64_t object, uint32_t version, ff_body_pose *out) {
  sqlite3_stmt *row = ff_db_query(db, "SELECT * FROM body_poses WHERE object = ? AND version = ?", "ii",
                                  (int64_t)object, (int64_t)version);
  if (!ff_db_row(db, row)) return false;
  ff_vec3 axis = ff_db_vec3(row, 5);
  *out = (ff_body_pose){object,
                        version,
                        ff_db_vec3(row, 2),
                        ff_db_vec3(row, 9),
                        ff_db_vec3(row, 12),
                        {{axis.x, axis.y, axis.z, sqlite3_column_double(row, 8)}},
                        sqlite3_column_int(row, 15)};
  return true;
}

void ff_db_put_script_state(ff_db *db, uint64_t object, const char *json) {
  FF_DB_RUN(db, "INSERT OR REPLACE INTO script_states SELECT id, ? FROM objects WHERE id = ?", "ti", json,
            (int64_t)object);
}

char *ff_db_get_script_state(ff_db *db, uint64_t object) {
  sqlite3_stmt *row =
      ff_db_query(db, "SELECT state FROM script_states WHERE object = ?", "i", (int64_t)object);
  return ff_db_row(db, row) ? ff_strdup(ff_db_text(row, 0)) : NULL;
}
