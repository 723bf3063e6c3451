/* The thread that renews this node's leases, and lets go of worlds that are lost, idle or being drained. */
#include <stdlib.h>
#include <string.h>

#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/world/cluster/holding.h"

enum { RENEW_MILLISECONDS = 1000, UNUSED_MILLISECONDS = 300000, DAMAGED_MILLISECONDS = 10000 };
enum { ROUND_MILLISECONDS = 200, ENDING_ROUND_MILLISECONDS = 10 };

static void lose(ff_holding *holding, const char *why) {
  ff_log_event(FF_LOG_WARNING, holding->name, "%s", why);
  ff_metric_add(FF_METRIC_LEASES_LOST, 1);
  holding->renewed_at = 0;
  holding->journal.broken = true;
}

/* A renewal may have landed unanswered, or the lease may have expired with nobody wanting the world. */
static ff_put_outcome reclaim(ff_holding *holding) {
  ff_bus *bus = holding->member->bus;
  ff_lease present;
  if (!ff_lease_read(bus, holding->name, &present, &(ff_error){0})) return FF_PUT_UNKNOWN;
  if (present.tenure != holding->lease.tenure) {
    bool is_ours = true;
    if (!present.tenure && holding->phase != FF_HOLDING_TAKING &&
        !ff_journal_is_ours(&holding->journal, &is_ours))
      return FF_PUT_UNKNOWN;
    if (present.tenure || !is_ours) return FF_PUT_OUTRUN;
  }
  holding->lease.revision = present.revision;
  ff_put_outcome outcome = ff_lease_write(bus, holding->name, &holding->lease);
  return outcome == FF_PUT_OUTRUN ? FF_PUT_UNKNOWN : outcome;
}

/* False if NATS did not answer. */
static bool renew(ff_holding *holding) {
  uint64_t now = ff_member_clock();
  holding->lease.avatars = ff_directory_avatars(holding->member->host->directory, holding->name);
  ff_put_outcome outcome = ff_lease_write(holding->member->bus, holding->name, &holding->lease);
  if (outcome == FF_PUT_OUTRUN) outcome = reclaim(holding);
  /* With no room for a lease, nobody else can take one either. */
  bool is_ours = false;
  if (outcome == FF_PUT_NO_ROOM && ff_journal_is_ours(&holding->journal, &is_ours))
    outcome = is_ours ? FF_PUT_STORED : FF_PUT_OUTRUN;
  if (outcome == FF_PUT_STORED) holding->renewed_at = now;
  if (outcome == FF_PUT_OUTRUN) lose(holding, "Another node has taken it over.");
  return outcome != FF_PUT_UNKNOWN;
}

/* Once it is closed to pins it stays in the list a moment longer, so that nobody takes the world while its
 * file goes. */
static bool close_to_pins(ff_holding *holding) {
  uv_mutex_lock(&holding->member->lock);
  holding->is_retiring = !holding->pins;
  uv_mutex_unlock(&holding->member->lock);
  return holding->is_retiring;
}

static void retire(ff_holding *holding, bool nats_answers) {
  ff_member *member = holding->member;
  char *path = ff_directory_path(member->host->directory, holding->name);
  ff_db_remove(path, &(ff_error){0});
  free(path);
  if (holding->renewed_at && nats_answers)
    ff_lease_write(member->bus, holding->name, &(ff_lease){.revision = holding->lease.revision});
  member->catalogue_is_stale = true;

  uv_mutex_lock(&member->lock);
  size_t at = 0;
  while (member->holdings.items[at] != holding) at++;
  member->holdings.items[at] = member->holdings.items[--member->holdings.count];
  uv_cond_broadcast(&member->changed);
  uv_mutex_unlock(&member->lock);
  ff_journal_free(&holding->journal);
  free(holding);
}

/* After one silence the round asks NATS nothing more, so that a node with many worlds is not held up for
 * each. People go on walking meanwhile, since an election usually ends with the world still here. */
static void tend(ff_holding *holding, bool *nats_answers) {
  ff_member *member = holding->member;
  uint64_t renewed_at = holding->renewed_at, age = ff_member_clock() - renewed_at;
  if (renewed_at && *nats_answers && age >= RENEW_MILLISECONDS) *nats_answers = renew(holding);
  if (holding->renewed_at && !*nats_answers && age > FF_BUS_PATIENCE_MILLISECONDS)
    lose(holding, "Its lease could not be renewed, since NATS does not answer.");

  uint64_t used_at = holding->used_at;
  bool is_damaged = holding->phase == FF_HOLDING_HELD && holding->damage.status;
  bool is_unused = ff_member_clock() - used_at > (is_damaged ? DAMAGED_MILLISECONDS : UNUSED_MILLISECONDS) &&
                   !ff_directory_is_open(member->host->directory, holding->name);
  if (holding->phase == FF_HOLDING_HELD && (member->draining || is_unused || !holding->renewed_at))
    ff_holding_enter(holding, FF_HOLDING_ENDING);
  if (holding->phase == FF_HOLDING_ENDING && ff_host_evict(member->host, holding->name) &&
      !holding->compacting && close_to_pins(holding))
    retire(holding, *nats_answers);
}

void ff_keep_leases(void *context) {
  ff_member *member = context;
  uv_mutex_lock(&member->lock);
  while (!member->has_left || member->holdings.count) {
    size_t count = member->holdings.count;
    ff_holding **round = ff_memdup(member->holdings.items, count * sizeof(ff_holding *));
    uv_mutex_unlock(&member->lock);
    bool nats_answers = true;
    for (size_t i = 0; i < count; i++) tend(round[i], &nats_answers);
    free(round);

    uv_mutex_lock(&member->lock);
    ff_metric_set(FF_METRIC_WORLDS_HELD, (int64_t)member->holdings.count);
    uint64_t pause = ROUND_MILLISECONDS;
    for (size_t i = 0; nats_answers && i < member->holdings.count; i++)
      if (member->holdings.items[i]->phase == FF_HOLDING_ENDING) pause = ENDING_ROUND_MILLISECONDS;
    if (member->holdings.count)
      (void)uv_cond_timedwait(&member->changed, &member->lock, pause * 1000000);
    else if (!member->has_left)
      uv_cond_wait(&member->changed, &member->lock);
  }
  uv_mutex_unlock(&member->lock);
}
