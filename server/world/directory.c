#include "server/world/directory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/base/clock.h"
#include "server/base/log.h"

#define EXTENSION ".sqlite"
#define DRAFT ".draft"

typedef struct {
  ff_world_summary summary;
  ff_invites invites;
  int thread; /* -1 while it is closed */
} listing;

struct ff_directory {
  char *folder;
  ff_hash admin;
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

static void add_listing(ff_directory *directory, const char *name, const ff_settings *settings,
                        ff_invites invites) {
  listing added = {.summary.settings = *settings, .invites = invites, .thread = -1};
  snprintf(added.summary.name, sizeof added.summary.name, "%.64s", name);
  pthread_mutex_lock(&directory->lock);
  size_t at = place_of(directory, name);
  FF_RESERVE(directory->worlds, directory->worlds.count + 1);
  listing *worlds = directory->worlds.items;
  memmove(worlds + at + 1, worlds + at, (directory->worlds.count++ - at) * sizeof *worlds);
  worlds[at] = added;
  unlock(directory);
}

char *ff_directory_path(const ff_directory *directory, const char *name) {
  ff_buffer path = {0};
  ff_buffer_printf(&path, "%s/%s" EXTENSION, directory->folder, name);
  return path.bytes;
}

/* A file that cannot be read is listed all the same, so that asking for its world says what is wrong. */
static void list_file(ff_directory *directory, const char *name) {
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
  if (error.status) ff_log("%s: %s", path, error.detail);
  add_listing(directory, name, &settings, invites);
  ff_db_close(db);
  free(path);
}

static void remove_draft(const char *folder, const char *name) {
  ff_buffer path = {0};
  ff_buffer_printf(&path, "%s/%s", folder, name);
  unlink(path.bytes);
  ff_buffer_free(&path);
}

ff_directory *ff_directory_open(const char *folder, ff_hash admin) {
  ff_directory *directory = FF_NEW(ff_directory);
  *directory = (ff_directory){.folder = ff_strdup(folder),
                              .admin = admin,
                              .lock = PTHREAD_MUTEX_INITIALIZER,
                              .creating = PTHREAD_MUTEX_INITIALIZER};
  struct dirent **files = NULL;
  for (int i = scandir(folder, &files, NULL, NULL); i-- > 0; free(files[i])) {
    char *name = files[i]->d_name, *dot = strrchr(name, '.');
    if (strncmp(name, DRAFT, strlen(DRAFT)) == 0) remove_draft(folder, name);
    if (!dot || strcmp(dot, EXTENSION) != 0) continue;
    *dot = '\0';
    if (ff_is_world_name(name))
      list_file(directory, name);
    else
      ff_log("%s/%s" EXTENSION " is left out: rename it with only letters, digits, - and _.", folder, name);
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

static void sync_folder(const ff_directory *directory) {
  int fd = open(directory->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (fd < 0) return;
  fsync(fd);
  close(fd);
}

char *ff_directory_draft(const ff_directory *directory) {
  ff_buffer path = {0};
  ff_buffer_printf(&path, "%s/" DRAFT "%s", directory->folder, ff_new_id('-').text);
  return path.bytes;
}

bool ff_directory_adopt(ff_directory *directory, const char *name, const char *draft,
                        const ff_settings *settings, ff_error *error) {
  char *path = ff_directory_path(directory, name);
  pthread_mutex_lock(&directory->creating);
  bool taken = lock_listing(directory, name) != NULL;
  unlock(directory);
  if (taken)
    ff_error_set(error, 409, "A world named `%s` exists already. Choose another name.", name);
  else if (access(path, F_OK) == 0)
    ff_error_set(error, 409,
                 "A file for the world `%s` was added while the server ran. Restart it to open that world.",
                 name);
  else if (ff_db_remove(path, error) && rename(draft, path) != 0)
    ff_error_set(error, 500, "The world's file could not be made: %s.", strerror(errno));
  sync_folder(directory);
  if (!error->status) add_listing(directory, name, settings, (ff_invites){0});
  pthread_mutex_unlock(&directory->creating);
  free(path);
  return !error->status;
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
  if (error->status || !ff_directory_adopt(directory, name, draft, settings, error))
    ff_db_remove(draft, &(ff_error){0});
  free(draft);
  return !error->status;
}

bool ff_directory_delete(ff_directory *directory, const char *name, ff_error *error) {
  char *path = ff_directory_path(directory, name);
  bool removed = ff_db_remove(path, error);
  free(path);
  sync_folder(directory);
  listing *world = lock_listing(directory, name);
  if (world && removed) {
    free(world->invites.items);
    memmove(world, world + 1,
            (size_t)(directory->worlds.items + --directory->worlds.count - world) * sizeof *world);
  }
  unlock(directory);
  return removed;
}

int ff_directory_claim(ff_directory *directory, const char *name, int otherwise) {
  listing *world = lock_listing(directory, name);
  if (world && world->thread < 0) world->thread = otherwise;
  int thread = world ? world->thread : -1;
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
