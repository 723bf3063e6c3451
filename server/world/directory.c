#include "server/world/directory.h"

#include <dirent.h>
#include <errno.h>

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/base/clock.h"
#include "server/base/files.h"
#include "server/base/log.h"

#define DRAFT ".draft"

typedef struct {
  ff_world_summary summary;
  ff_invites invites;
  int thread; /* -1 while it is closed */
  bool remote;
} listing;

struct ff_directory {
  char *folder;
  ff_hash admin;
  ff_custodian custodian;
  pthread_mutex_t lock, creating;
  FF_LIST(listing) worlds; /* by name */
};

static size_t place_of(const ff_directory *directory, const char *name) {
  size_t low = 0;
  for (size_t high = directory->worlds.count; low < high;) {
    size_t middle = (low + high) / 2;
    if (strcmp(directory->worlds.items[middle].summary.name, name) < 0)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Takes the lock, even if it finds nothing. */
static listing *lock_listing(ff_directory *directory, const char *name) {
  pthread_mutex_lock(&directory->lock);
  size_t at = place_of(directory, name);
  return at < directory->worlds.count && strcmp(directory->worlds.items[at].summary.name, name) == 0
             ? &directory->worlds.items[at]
             : NULL;
}

static void unlock(ff_directory *directory) { pthread_mutex_unlock(&directory->lock); }

static bool is_here(const listing *world) { return world && (!world->remote || world->thread >= 0); }

static void put_listing(ff_directory *directory, const char *name, listing added) {
  snprintf(added.summary.name, sizeof added.summary.name, "%.64s", name);
  added.thread = -1;
  listing *world = lock_listing(directory, name);
  if (!world) {
    size_t at = place_of(directory, name);
    FF_RESERVE(directory->worlds, directory->worlds.count + 1);
    world = directory->worlds.items + at;
    memmove(world + 1, world, (directory->worlds.count++ - at) * sizeof *world);
    *world = added;
  } else if (added.remote && is_here(world)) {
    free(added.invites.items);
  } else {
    free(world->invites.items);
    *world = added;
  }
  unlock(directory);
}

static void remove_listing(ff_directory *directory, listing *world) {
  free(world->invites.items);
  memmove(world, world + 1,
          (size_t)(directory->worlds.items + --directory->worlds.count - world) * sizeof *world);
}

bool ff_cut_world_ending(char *file_name) {
  char *dot = strrchr(file_name, '.');
  if (!dot || strcmp(dot, FF_WORLD_ENDING) != 0) return false;
  *dot = '\0';
  return true;
}

char *ff_directory_path(const ff_directory *directory, const char *name) {
  ff_buffer path = {0};
  ff_buffer_printf(&path, "%s/%s" FF_WORLD_ENDING, directory->folder, name);
  return path.bytes;
}

/* A file that cannot be read is listed all the same, so that asking for its world says what is wrong. */
void ff_directory_list_file(ff_directory *directory, const char *name) {
  char *path = ff_directory_path(directory, name);
  ff_settings settings = ff_default_settings();
  ff_invites invites = {0};
  ff_error error = {0};
  ff_db *db = ff_db_open(path, FF_DB_WRITE, &error);
  if (db) {
    ff_db_begin(db);
    ff_db_get_invites(db, &invites);
    ff_settings_load(db, &settings, &error);
    ff_db_end(db, &error);
  }
  if (error.status) ff_log_event(FF_LOG_ERROR, name, "%s: %s", path, error.detail);
  put_listing(directory, name, (listing){.summary.settings = settings, .invites = invites});
  ff_db_close(db);
  free(path);
}

static void remove_draft(const char *folder, const char *name) {
  ff_buffer path = {0};
  ff_buffer_printf(&path, "%s/%s", folder, name);
  unlink(path.bytes);
  ff_buffer_free(&path);
}

ff_directory *ff_directory_open(const char *folder, ff_hash admin, ff_error *error) {
  if (!ff_make_folders(folder)) {
    ff_error_set(error, 500, "Cannot make %s: %s.", folder, strerror(errno));
    return NULL;
  }
  ff_directory *directory = FF_NEW(ff_directory);
  *directory = (ff_directory){.folder = ff_strdup(folder),
                              .admin = admin,
                              .lock = PTHREAD_MUTEX_INITIALIZER,
                              .creating = PTHREAD_MUTEX_INITIALIZER};
  struct dirent **files = NULL;
  for (int i = scandir(folder, &files, NULL, NULL); i-- > 0; free(files[i])) {
    char *name = files[i]->d_name;
    if (strncmp(name, DRAFT, strlen(DRAFT)) == 0) remove_draft(folder, name);
    if (!ff_cut_world_ending(name)) continue;
    if (ff_is_world_name(name))
      ff_directory_list_file(directory, name);
    else
      ff_log("%s/%s" FF_WORLD_ENDING " is left out: rename it with only letters, digits, - and _.", folder,
             name);
  }
  free(files);
  return directory;
}

void ff_directory_free(ff_directory *directory) {
  for (size_t i = 0; i < directory->worlds.count; i++) free(directory->worlds.items[i].invites.items);
  free(directory->worlds.items);
  free(directory->folder);
  free(directory);
}

static ff_access access_to(const ff_directory *directory, const listing *world, const ff_hash *token) {
  if (ff_hash_equal(&directory->admin, token)) return (ff_access){.role = FF_ADMIN};
  for (size_t i = 0; world && i < world->invites.count; i++) {
    const ff_invite *invite = &world->invites.items[i];
    if (ff_hash_equal(&invite->token_hash, token) && (!invite->expires || ff_now() < invite->expires))
      return (ff_access){invite->role, invite->id, invite->expires};
  }
  return (ff_access){.role = FF_NOBODY};
}

ff_access ff_directory_access(ff_directory *directory, const char *name, const ff_hash *token) {
  ff_access access = access_to(directory, lock_listing(directory, name ? name : ""), token);
  for (size_t i = 0; !name && !access.role && i < directory->worlds.count; i++)
    access = access_to(directory, &directory->worlds.items[i], token);
  unlock(directory);
  return access;
}

void ff_directory_list(ff_directory *directory, const ff_hash *token, ff_world_summaries *out) {
  pthread_mutex_lock(&directory->lock);
  for (size_t i = 0; i < directory->worlds.count; i++) {
    ff_world_summary summary = directory->worlds.items[i].summary;
    summary.role = access_to(directory, &directory->worlds.items[i], token).role;
    if (summary.role) FF_PUSH(*out, summary);
  }
  unlock(directory);
}

char *ff_directory_draft(const ff_directory *directory) {
  ff_buffer path = {0};
  ff_buffer_printf(&path, "%s/" DRAFT "%s", directory->folder, ff_new_id('-').text);
  return path.bytes;
}

bool ff_fail_as_taken(const char *name, ff_error *error) {
  return FF_FAIL(error, 409, "A world named `%s` exists already. Choose another name.", name);
}

bool ff_directory_move_in(ff_directory *directory, const char *name, const char *draft, ff_error *error) {
  char *path = ff_directory_path(directory, name);
  if (access(path, F_OK) == 0)
    ff_error_set(error, 409,
                 "A file for the world `%s` was added while the server ran. Restart it to open that world.",
                 name);
  else if (ff_db_remove(path, error) && rename(draft, path) != 0)
    ff_fail_on_disk(error);
  ff_sync_path(directory->folder);
  if (!error->status) ff_directory_list_file(directory, name);
  free(path);
  return !error->status;
}

bool ff_directory_adopt(ff_directory *directory, const char *name, const char *draft, ff_error *error) {
  const ff_custodian *custodian = &directory->custodian;
  if (custodian->adopt) return custodian->adopt(custodian->context, name, draft, error);
  pthread_mutex_lock(&directory->creating);
  bool taken = lock_listing(directory, name) != NULL;
  unlock(directory);
  bool adopted = taken ? ff_fail_as_taken(name, error) : ff_directory_move_in(directory, name, draft, error);
  pthread_mutex_unlock(&directory->creating);
  return adopted;
}

bool ff_directory_create(ff_directory *directory, const char *name, const ff_settings *settings,
                         ff_error *error) {
  char *draft = ff_directory_draft(directory);
  ff_db *db = ff_db_open(draft, FF_DB_CREATE, error);
  if (db) {
    ff_db_begin(db);
    ff_settings_store(db, settings);
    ff_db_end(db, error);
    ff_db_close(db);
  }
  if (error->status || !ff_directory_adopt(directory, name, draft, error))
    ff_db_remove(draft, &(ff_error){0});
  free(draft);
  return !error->status;
}

bool ff_directory_delete(ff_directory *directory, const char *name, ff_error *error) {
  const ff_custodian *custodian = &directory->custodian;
  if (custodian->erase && !custodian->erase(custodian->context, name, error)) return false;
  char *path = ff_directory_path(directory, name);
  bool removed = ff_db_remove(path, error);
  free(path);
  ff_sync_path(directory->folder);
  listing *world = lock_listing(directory, name);
  if (world && removed) remove_listing(directory, world);
  unlock(directory);
  return removed;
}

ff_db *ff_directory_open_file(ff_directory *directory, const char *name, ff_error *error) {
  char *path = ff_directory_path(directory, name);
  const ff_custodian *custodian = &directory->custodian;
  ff_db *db = custodian->open ? custodian->open(custodian->context, name, path, error)
                              : ff_db_open(path, FF_DB_WRITE, error);
  free(path);
  return db;
}

int ff_directory_claim(ff_directory *directory, const char *name, int otherwise) {
  listing *world = lock_listing(directory, name);
  int thread = world ? FF_WORLD_IS_REMOTE : FF_NO_SUCH_WORLD;
  if (world && !world->remote) thread = world->thread = world->thread < 0 ? otherwise : world->thread;
  unlock(directory);
  return thread;
}

void ff_directory_release(ff_directory *directory, const char *name) {
  listing *world = lock_listing(directory, name);
  if (world) world->thread = -1;
  unlock(directory);
}

void ff_directory_update(ff_directory *directory, const ff_world_summary *summary) {
  listing *world = lock_listing(directory, summary->name);
  if (world) world->summary = *summary;
  unlock(directory);
}

void ff_directory_add_invite(ff_directory *directory, const char *name, const ff_invite *invite) {
  listing *world = lock_listing(directory, name);
  if (world) FF_PUSH(world->invites, *invite);
  unlock(directory);
}

void ff_directory_remove_invite(ff_directory *directory, const char *name, const char *id) {
  listing *world = lock_listing(directory, name);
  size_t kept = 0;
  for (size_t i = 0; world && i < world->invites.count; i++)
    if (strcmp(world->invites.items[i].id.text, id) != 0)
      world->invites.items[kept++] = world->invites.items[i];
  if (world) world->invites.count = kept;
  unlock(directory);
}

ff_invites ff_directory_invites(ff_directory *directory, const char *name) {
  const listing *world = lock_listing(directory, name);
  ff_invites copy = {0};
  for (size_t i = 0; world && i < world->invites.count; i++) FF_PUSH(copy, world->invites.items[i]);
  unlock(directory);
  return copy;
}

void ff_directory_entrust(ff_directory *directory, ff_custodian custodian) {
  directory->custodian = custodian;
}

void ff_directory_list_damaged(ff_directory *directory, const char *name) {
  put_listing(directory, name, (listing){.summary.settings = ff_default_settings()});
}

int ff_directory_withdraw(ff_directory *directory, const char *name) {
  listing *world = lock_listing(directory, name);
  if (world) world->remote = true;
  int thread = world ? world->thread : -1;
  unlock(directory);
  return thread;
}

bool ff_directory_is_remote(ff_directory *directory, const char *name) {
  const listing *world = lock_listing(directory, name);
  bool is_remote = world && world->remote;
  unlock(directory);
  return is_remote;
}

bool ff_directory_is_open(ff_directory *directory, const char *name) {
  const listing *world = lock_listing(directory, name);
  bool is_open = world && world->thread >= 0;
  unlock(directory);
  return is_open;
}

uint32_t ff_directory_avatars(ff_directory *directory, const char *name) {
  const listing *world = lock_listing(directory, name);
  uint32_t avatars = is_here(world) ? world->summary.avatars : 0;
  unlock(directory);
  return avatars;
}

void ff_directory_note_remote(ff_directory *directory, const char *name, const ff_settings *settings,
                              ff_invites invites) {
  put_listing(directory, name, (listing){.summary.settings = *settings, .invites = invites, .remote = true});
}

void ff_directory_forget_remote(ff_directory *directory, const char *name) {
  listing *world = lock_listing(directory, name);
  if (world && !is_here(world)) remove_listing(directory, world);
  unlock(directory);
}

void ff_directory_count_remote(ff_directory *directory, const char *name, uint32_t avatars) {
  listing *world = lock_listing(directory, name ? name : "");
  if (world && !is_here(world)) world->summary.avatars = avatars;
  for (size_t i = 0; !name && i < directory->worlds.count; i++)
    if (!is_here(&directory->worlds.items[i])) directory->worlds.items[i].summary.avatars = avatars;
  unlock(directory);
}
