/* Between a held world's file and its journal. */
#include <stdlib.h>
#include <string.h>

#include "db/backup.h"
#include "db/replica.h"
#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/cluster/catalogue.h"
#include "server/world/cluster/holding.h"

static void update_listing(ff_holding *holding, ff_db *db) {
  ff_buffer text = {0};
  ff_db_get_listing(db, &text);
  ff_hash hash = ff_hash_token(text.bytes);
  if (text.size && !ff_hash_equal(&hash, &holding->listing) &&
      ff_catalogue_put(holding->member->bus, holding->name, holding->position, text.bytes))
    holding->listing = hash;
  ff_buffer_free(&text);
}

/* Also migrates the file. */
static bool list_file(ff_holding *holding, const char *path, ff_error *error) {
  ff_db *db = ff_db_open(path, FF_DB_WRITE, error);
  if (!db) return false;
  holding->position = holding->journal.last;
  ff_db_begin(db);
  update_listing(holding, db);
  ff_db_end(db, error);
  ff_db_close(db);
  return !error->status;
}

static bool rebase_on(ff_holding *holding, const char *path, uint64_t covers, ff_error *error) {
  ff_snapshot snapshot = {.covers = covers, .format = ff_db_format()};
  if (!ff_journal_rebase(&holding->journal, path, snapshot, error)) return false;
  ff_metric_add(FF_METRIC_SNAPSHOTS, 1);
  return true;
}

bool ff_holding_found(ff_holding *holding, const char *path, ff_error *error) {
  return rebase_on(holding, path, holding->journal.last, error) && list_file(holding, path, error);
}

static bool apply(void *db, const ff_buffer *changes, ff_error *error) {
  (void)error;
  ff_db_apply_changes(db, changes);
  return true;
}

static bool rebuild(ff_journal *journal, const char *path, ff_error *error) {
  if (!ff_db_remove(path, error) ||
      !ff_snapshot_download(journal->bus, journal->world, &journal->base, path, error))
    return false;
  ff_db *db = ff_db_open(path, FF_DB_REPLAY, error);
  if (!db) return false;
  ff_db_begin(db);
  ff_journal_replay(journal, apply, db, error);
  ff_db_end(db, error);
  ff_db_close(db);
  return !error->status;
}

bool ff_cluster_copy_world(ff_bus *bus, const char *world, const char *path, ff_error *error) {
  ff_journal journal;
  ff_journal_init(&journal, bus, world);
  /* With no fence the owner goes on, and may replace the snapshot that is being read. */
  for (uint64_t tried = 0; ff_journal_look(&journal, error) && journal.base.id != tried;
       tried = journal.base.id) {
    error->status = 0;
    if (!journal.base.id || rebuild(&journal, path, error)) break;
  }
  if (!error->status && !journal.base.id)
    ff_error_set(error, 404, "The cluster has no world named `%s`.", world);
  ff_journal_free(&journal);
  return !error->status;
}

bool ff_holding_restore(ff_holding *holding, ff_error *error) {
  ff_journal *journal = &holding->journal;
  char *path = ff_directory_path(holding->member->host->directory, holding->name);
  /* Changes fit only the format that they were made in, so a migration starts the journal afresh. */
  bool restored = rebuild(journal, path, error) && list_file(holding, path, error) &&
                  (journal->base.format == ff_db_format() || rebase_on(holding, path, journal->last, error));
  free(path);
  return restored;
}

static void compact(ff_job *job) {
  ff_holding *holding = FF_CONTAINER(job, ff_holding, job);
  char *draft = ff_directory_draft(holding->member->host->directory);
  ff_error error = {0};
  if (!ff_db_copy_frozen(holding->frozen, draft, &error) ||
      !rebase_on(holding, draft, holding->frozen_at, &error))
    ff_log_event(FF_LOG_WARNING, holding->name, "Its journal could not be compacted. %s", error.detail);
  ff_db_remove(draft, &error);
  free(draft);
  holding->compacting = false;
}

/* Between two transactions, so that the frozen file is exactly the journal up to `position`. */
static void start_compacting(ff_holding *holding) {
  char *path = ff_directory_path(holding->member->host->directory, holding->name);
  holding->frozen = ff_db_freeze(path, &(ff_error){0});
  free(path);
  if (!holding->frozen) return;
  holding->frozen_at = holding->position;
  holding->compacting = true;
  holding->job = (ff_job){.work = compact};
  ff_pool_submit(holding->member->compacting, &holding->job);
}

typedef struct {
  ff_journal *journal;
  ff_error *error;
} appender;

static bool append(void *context, const void *bytes, size_t size) {
  const appender *a = context;
  return ff_journal_add(a->journal, bytes, size, a->error);
}

static bool offer(void *context, ff_db *db, ff_error *error) {
  ff_holding *holding = context;
  ff_journal_begin(&holding->journal);
  ff_db_each_change(db, append, &(appender){&holding->journal, error});
  uint64_t position = ff_journal_end(&holding->journal, error);
  if (holding->journal.broken) ff_holding_enter(holding, FF_HOLDING_ENDING);
  if (!position) return false;
  holding->position = position;
  update_listing(holding, db);
  return true;
}

static void settle(void *context, bool committed, ff_error *error) {
  ff_holding *holding = context;
  if (!committed) {
    holding->journal.broken = true;
    ff_holding_enter(holding, FF_HOLDING_ENDING);
    ff_error_set(
        error, 503,
        "The cluster has the change, but this node's disk failed. Read the world again in a moment.");
  } else if (!holding->compacting && ff_journal_wants_snapshot(&holding->journal)) {
    start_compacting(holding);
  }
}

void ff_holding_follow(ff_holding *holding, ff_db *db) {
  ff_db_follow(db, (ff_db_follower){offer, settle, holding});
}
