/* Taking, making and deleting worlds as a node of a cluster. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "db/replica.h"
#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/cluster/catalogue.h"
#include "server/world/cluster/holding.h"

enum { CLOCK_MARGIN_MILLISECONDS = 500, DRAIN_MILLISECONDS = 60000, POLL_MILLISECONDS = 20 };

ff_holding *ff_holding_of(const ff_member *member, const char *world) {
  for (size_t i = 0; i < member->holdings.count; i++)
    if (strcmp(member->holdings.items[i]->name, world) == 0) return member->holdings.items[i];
  return NULL;
}

/* The caller takes the pin out. */
static ff_holding *pin(ff_member *member, const char *world) {
  uv_mutex_lock(&member->lock);
  ff_holding *holding = ff_holding_of(member, world);
  if (holding && holding->is_retiring) holding = NULL;
  if (holding) holding->pins++;
  uv_mutex_unlock(&member->lock);
  return holding;
}

void ff_holding_enter(ff_holding *holding, ff_holding_phase phase) {
  ff_member *member = holding->member;
  uv_mutex_lock(&member->lock);
  holding->used_at = ff_member_clock();
  holding->phase = phase;
  uv_cond_broadcast(&member->changed);
  uv_mutex_unlock(&member->lock);
}

bool ff_member_holds(ff_member *member, const char *world) {
  uv_mutex_lock(&member->lock);
  ff_holding *holding = ff_holding_of(member, world);
  uint64_t renewed_at = holding ? holding->renewed_at : 0, now = ff_member_clock();
  bool holds = renewed_at && holding->phase == FF_HOLDING_HELD &&
               now - renewed_at < FF_LEASE_MILLISECONDS - CLOCK_MARGIN_MILLISECONDS;
  if (holds && !holding->damage.status) holding->used_at = now;
  uv_mutex_unlock(&member->lock);
  return holds;
}

bool ff_member_is_draining(const ff_member *member) { return member->draining; }

bool ff_member_is_connected(const ff_member *member) { return ff_bus_is_connected(member->bus); }

void ff_member_list(ff_member *member, void (*visit)(void *context, const char *world), void *context) {
  uv_mutex_lock(&member->lock);
  for (size_t i = 0; i < member->holdings.count; i++) visit(context, member->holdings.items[i]->name);
  uv_mutex_unlock(&member->lock);
}

static bool fail_as_moving(ff_error *error) {
  return FF_FAIL(error, 503, "The world is moving between nodes. Try again in a moment.");
}

/* NULL if this node is taking, holding or leaving the world already. */
static ff_holding *begin_taking(ff_member *member, const char *world) {
  uv_mutex_lock(&member->lock);
  ff_holding *holding = ff_holding_of(member, world) ? NULL : FF_NEW(ff_holding);
  if (holding) {
    holding->member = member;
    snprintf(holding->name, sizeof holding->name, "%s", world);
    ff_journal_init(&holding->journal, member->bus, holding->name);
    FF_PUSH(member->holdings, holding);
    uv_cond_broadcast(&member->changed);
  }
  uv_mutex_unlock(&member->lock);
  return holding;
}

static bool take_lease(ff_holding *holding, const ff_lease *vacant, ff_error *error) {
  holding->lease = (ff_lease){.revision = vacant->revision, .tenure = holding->journal.tenure};
  snprintf(holding->lease.address, sizeof holding->lease.address, "%s",
           holding->member->host->options->advertise);
  uint64_t now = ff_member_clock();
  ff_put_outcome outcome = ff_lease_write(holding->member->bus, holding->name, &holding->lease);
  if (outcome == FF_PUT_NO_ROOM) return ff_fail_for_room(error);
  if (outcome != FF_PUT_STORED) return fail_as_moving(error);
  holding->renewed_at = now;
  return true;
}

/* After this the holding is the keeper's, and may be gone. */
static bool finish_taking(ff_holding *holding, ff_error *error) {
  if (!error->status && !holding->renewed_at) fail_as_moving(error);
  ff_holding_enter(holding, error->status ? FF_HOLDING_ENDING : FF_HOLDING_HELD);
  return !error->status;
}

static bool take_over(ff_member *member, const char *world, const ff_lease *vacant, ff_error *error) {
  ff_holding *holding = begin_taking(member, world);
  if (!holding) return fail_as_moving(error);
  ff_journal *journal = &holding->journal;
  if (ff_journal_look(journal, error) && journal->base.format > ff_db_format())
    ff_error_set(error, 500, "The world has format %d, and this node reads up to %d. Upgrade Footfall here.",
                 (int)journal->base.format, (int)ff_db_format());
  if (!error->status && !journal->base.id) fail_as_moving(error);
  if (error->status || !take_lease(holding, vacant, error) || !ff_journal_fence(journal, error))
    return finish_taking(holding, error);

  if (ff_holding_restore(holding, error)) {
    ff_directory_list_file(member->host->directory, world);
    ff_metric_add(FF_METRIC_TAKEOVERS, 1);
    ff_log_event(FF_LOG_INFO, world, "Taken over from JetStream.");
  } else if (error->status == 500) {
    ff_log_event(FF_LOG_ERROR, world, "%s", error->detail);
    ff_directory_list_damaged(member->host->directory, world);
    holding->damage = *error;
    error->status = 0;
  }
  return finish_taking(holding, error);
}

static bool world_exists(ff_member *member, const char *world, ff_error *error) {
  ff_journal journal;
  ff_journal_init(&journal, member->bus, world);
  bool exists = ff_journal_look(&journal, error) && journal.base.id;
  ff_journal_free(&journal);
  return exists;
}

static ff_ownership find_owner(ff_member *member, const char *world, bool take, ff_lease *lease,
                               ff_error *error) {
  if (ff_member_holds(member, world)) return FF_OWNER_HERE;
  if (!ff_lease_read(member->bus, world, lease, error)) return FF_OWNER_UNKNOWN;
  /* A lease with our address is one that we are taking or leaving, or had before a restart. */
  bool is_ours = strcmp(lease->address, member->host->options->advertise) == 0;
  if (lease->tenure && !is_ours) return FF_OWNER_ELSEWHERE;
  fail_as_moving(error);
  if (lease->tenure || !take) return FF_OWNER_NOBODY;

  error->status = 0;
  if (!world_exists(member, world, error)) {
    if (error->status) return error->status == 503 ? FF_OWNER_UNKNOWN : FF_OWNER_FAILED;
    ff_directory_forget_remote(member->host->directory, world);
    return FF_OWNER_HERE;
  }
  if (member->draining) {
    fail_as_moving(error);
    if (ff_bus_offer(member->bus, world)) return FF_OWNER_NOBODY;
    ff_error_set(
        error, 503,
        "This node is drained, and no other is there to take the world. Start one, or end the drain.");
    return FF_OWNER_FAILED;
  }
  if (take_over(member, world, lease, error)) return FF_OWNER_HERE;
  return error->status == 503 ? FF_OWNER_UNKNOWN : FF_OWNER_FAILED;
}

ff_owner ff_member_locate(ff_member *member, const char *world, bool take) {
  ff_owner owner = {0};
  ff_lease lease = {0};
  owner.ownership = find_owner(member, world, take, &lease, &owner.error);
  if (owner.ownership == FF_OWNER_ELSEWHERE) memcpy(owner.address, lease.address, sizeof owner.address);
  return owner;
}

/* Waits out the lease of a world of this name that has just been deleted. */
static ff_holding *take_free_name(ff_member *member, const char *world, ff_error *error) {
  uint64_t since = 0;
  do {
    error->status = 0;
    if (world_exists(member, world, error)) ff_fail_as_taken(world, error);
    ff_lease lease;
    if (error->status || !ff_lease_read(member->bus, world, &lease, error)) continue;
    ff_holding *holding = lease.tenure ? NULL : begin_taking(member, world);
    if (!holding) {
      fail_as_moving(error);
      continue;
    }
    if (take_lease(holding, &lease, error) && ff_journal_look(&holding->journal, error) &&
        holding->journal.base.id)
      ff_fail_as_taken(world, error);
    if (!error->status) return holding;
    finish_taking(holding, error);
  } while (error->status == 503 && ff_bus_may_retry(&since));
  return NULL;
}

static bool adopt(void *context, const char *world, const char *draft, ff_error *error) {
  ff_member *member = context;
  ff_holding *holding = take_free_name(member, world, error);
  if (!holding) return false;
  if (ff_holding_found(holding, draft, error))
    ff_directory_move_in(member->host->directory, world, draft, error);
  return finish_taking(holding, error);
}

static bool erase(void *context, const char *world, ff_error *error) {
  ff_member *member = context;
  ff_holding *holding = pin(member, world);
  if (!holding) return fail_as_moving(error);
  uint64_t position = holding->phase == FF_HOLDING_TAKING ? fail_as_moving(error)
                                                          : ff_journal_erase(&holding->journal, error);
  if (position) ff_catalogue_put(member->bus, world, position, "");
  if (holding->phase == FF_HOLDING_HELD) ff_holding_enter(holding, FF_HOLDING_ENDING);
  holding->pins--;
  return position != 0;
}

/* The world has been claimed, which keeps its holding until the file is closed. */
static ff_db *open_file(void *member, const char *world, const char *path, ff_error *error) {
  ff_holding *holding = pin(member, world);
  *error = holding->damage;
  ff_db *db = error->status ? NULL : ff_db_open(path, FF_DB_WRITE, error);
  if (db) ff_holding_follow(holding, db);
  holding->pins--;
  return db;
}

static void listen_for_offers(void *context) {
  ff_member *member = context;
  char world[FF_WORLD_NAME_SIZE];
  while (!member->leaving) {
    if (member->draining || member->host->stopping) {
      ff_bus_ignore_offers(member->bus);
      uv_mutex_lock(&member->lock);
      while ((member->draining || member->host->stopping) && !member->leaving)
        uv_cond_wait(&member->changed, &member->lock);
      uv_mutex_unlock(&member->lock);
    } else if (ff_bus_hear_offer(member->bus, world) && !member->draining && !member->host->stopping &&
               ff_is_world_name(world)) {
      ff_member_locate(member, world, true);
    }
  }
}

static void set_draining(ff_member *member, bool draining, bool leaving) {
  uv_mutex_lock(&member->lock);
  member->draining = draining;
  member->leaving = leaving;
  uv_cond_broadcast(&member->changed);
  uv_mutex_unlock(&member->lock);
}

bool ff_member_drain(ff_member *member, bool draining, ff_error *error) {
  set_draining(member, draining, false);
  ff_log_event(FF_LOG_INFO, NULL, draining ? "Draining." : "Taking worlds again.");
  for (uint64_t start = ff_member_clock(); member->draining && !member->host->stopping;
       uv_sleep(POLL_MILLISECONDS)) {
    uv_mutex_lock(&member->lock);
    size_t left = member->holdings.count;
    uv_mutex_unlock(&member->lock);
    if (!left) break;
    if (ff_member_clock() - start > DRAIN_MILLISECONDS)
      return FF_FAIL(error, 503, "%zu worlds are still finishing their work. The drain goes on; ask again.",
                     left);
  }
  return true;
}

ff_member *ff_member_join(ff_host *host, ff_error *error) {
  ff_bus *bus = ff_bus_open(host->options->cluster, (unsigned)host->options->replicas, error);
  if (!bus) return NULL;
  ff_member *member = FF_NEW(ff_member);
  *member = (ff_member){.host = host, .bus = bus, .compacting = ff_pool_new(1, 0)};
  ff_directory_entrust(host->directory, (ff_custodian){adopt, erase, open_file, member});
  if (uv_mutex_init(&member->lock) || uv_cond_init(&member->changed) ||
      uv_thread_create(&member->keeper, ff_keep_leases, member) ||
      uv_thread_create(&member->listener, listen_for_offers, member))
    abort();
  return member;
}

void ff_member_leave(ff_member *member) {
  /* The listener ends first, since it may yet take a world. */
  set_draining(member, true, true);
  uv_thread_join(&member->listener);
  uv_mutex_lock(&member->lock);
  member->has_left = true;
  uv_cond_broadcast(&member->changed);
  uv_mutex_unlock(&member->lock);
  uv_thread_join(&member->keeper);
  ff_pool_free(member->compacting);
  ff_bus_close(member->bus);
  uv_cond_destroy(&member->changed);
  uv_mutex_destroy(&member->lock);
  free(member->holdings.items);
  free(member);
}
