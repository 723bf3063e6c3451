/* A world's settings, invites, objects and avatars. */
#pragma once
#include <stdint.h>

#include "db/database.h"
#include "protocol/geometry/vec.h"
#include "server/base/alloc.h"
#include "server/base/buffer.h"
#include "server/base/secret.h"

typedef enum { FF_NOBODY, FF_VISITOR, FF_EDITOR, FF_OWNER, FF_ADMIN } ff_role;
/* By role, from FF_NOBODY. The admin is called an owner. */
extern const char *const FF_ROLE_NAMES[];
ff_role ff_role_named(const char *name);

enum { FF_INVITE_LABEL_CHARACTERS = 64 };

typedef struct {
  ff_id id;
  ff_hash token_hash;
  ff_role role;
  int64_t created, expires; /* 0 is never */
  char label[4 * FF_INVITE_LABEL_CHARACTERS + 1];
} ff_invite;
typedef FF_LIST(ff_invite) ff_invites;

typedef struct {
  ff_id id;
  ff_hash resume_hash;
  ff_vec3 position;
  double yaw;
  int64_t seen;
} ff_bookmark;
typedef FF_LIST(ff_bookmark) ff_bookmarks;

typedef struct {
  uint64_t tick, last_object, last_contact;
} ff_counters;

void ff_db_put_settings(ff_db *db, const char *json);
void ff_db_get_settings(ff_db *db, ff_buffer *json);
void ff_db_put_tick(ff_db *db, uint64_t tick);
ff_counters ff_db_get_counters(ff_db *db);

void ff_db_put_invite(ff_db *db, const ff_invite *invite);
void ff_db_delete_invite(ff_db *db, const char *id);
void ff_db_get_invites(ff_db *db, ff_invites *out);

void ff_db_put_object(ff_db *db, uint64_t number, uint32_t version, const char *json);
void ff_db_delete_object(ff_db *db, uint64_t number);
/* Oldest first, until `visit` returns false. */
void ff_db_each_object(ff_db *db,
                       bool (*visit)(void *context, uint64_t number, uint32_t version, const char *json),
                       void *context);

void ff_db_put_bookmarks(ff_db *db, const ff_bookmarks *bookmarks, int64_t forget_before);
/* Oldest first. */
void ff_db_get_bookmarks(ff_db *db, ff_bookmarks *out);

typedef struct {
  uint64_t object;
  uint32_t version;
  ff_vec3 position, velocity, spin;
  ff_quat rotation;
  bool asleep;
} ff_body_pose;

/* Does nothing if the object has been edited or deleted meanwhile. */
void ff_db_put_body_pose(ff_db *db, const ff_body_pose *pose);
/* False if none was saved for this version of the object. */
bool ff_db_get_body_pose(ff_db *db, uint64_t object, uint32_t version, ff_body_pose *out);

/* Does nothing if the object has been deleted meanwhile. */
void ff_db_put_script_state(ff_db *db, uint64_t object, const char *json);
/* NULL if there is none. The caller frees it. */
char *ff_db_get_script_state(ff_db *db, uint64_t object);
