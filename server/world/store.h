/* Everything that a world writes, in order and off its thread. Edits are committed before they take effect.
 * Contacts, maps and avatars' places are saved behind the tick, a few times a second. */
#pragma once
#include "db/contacts.h"
#include "db/records.h"
#include "server/base/jobs.h"

typedef struct ff_world ff_world;

typedef struct ff_write {
  void (*write)(struct ff_write *write, ff_db *db); /* in one transaction, on a worker */
  void (*written)(struct ff_write *write);          /* back on the world's thread */
  ff_error error;
  ff_world *world;
  ff_job job;
} ff_write;

/* Each contact owns one allocation, which holds all its text and starts at `who`. */
typedef FF_LIST(ff_contact) ff_contacts;

typedef struct {
  char *path;
  ff_db *db;
  ff_job_queue writes;
  bool writing, saving, failing;
  uv_timer_t timer;
  ff_job_queue after_save;
  ff_contacts contacts;
  ff_bookmarks bookmarks;
  uint64_t bookmarked_at, renewed_at; /* loop times */
} ff_store;

void ff_store_write(ff_world *world, ff_write *write);
/* Has whatever is unsaved written within a quarter of a second. */
void ff_store_soon(ff_world *world);
/* Saves at once, then calls `job->done`, so that a reader of the file finds all that has happened. */
void ff_store_now(ff_world *world, ff_job *job);
void ff_store_contact(ff_world *world, const ff_contact *contact);
void ff_store_bookmark(ff_world *world, const ff_bookmark *bookmark);
void ff_store_free(ff_store *store);
