#include "server/world/shard.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/metrics.h"
#include "server/world/world.h"

enum { WRITING_THREADS = 4, READING_THREADS = 3, IMPORTING_THREADS = 2, BACKGROUND_NICENESS = 5 };
enum { CROWDED = 100, GATHER_MILLISECONDS = 4 };

static void turn_away_stopping(ff_visit *visit) {
  visit->arrive(visit, NULL, &(ff_error){503, "The server is stopping. Try again in a moment."});
}

static int least_loaded(const ff_host *host) {
  unsigned best = 0;
  for (unsigned i = 1; i < host->shard_count; i++)
    if (host->shards[i].load < host->shards[best].load) best = i;
  return (int)best;
}

static ff_shard *claim(ff_visit *visit, int otherwise) {
  int index = ff_directory_claim(visit->host->directory, visit->name, otherwise);
  if (index >= 0) return &visit->host->shards[index];
  ff_error error;
  if (index == FF_WORLD_IS_REMOTE)
    ff_error_set(&error, 503, "The world is moving to another node. Try again in a moment.");
  else
    ff_error_set(&error, 404, "There is no world named `%s`. GET /api/v1/worlds lists them.", visit->name);
  visit->arrive(visit, NULL, &error);
  return NULL;
}

static ff_world *open_world(const ff_shard *shard, const char *name) {
  for (size_t i = 0; i < shard->worlds.count; i++)
    if (strcmp(shard->worlds.items[i]->name, name) == 0) return shard->worlds.items[i];
  return NULL;
}

static void reach_shard(ff_job *job);

static void send_to(ff_shard *shard, ff_visit *visit) {
  visit->shard = shard;
  visit->job.done = reach_shard;
  if (!ff_mailbox_post(&shard->mailbox, &visit->job)) turn_away_stopping(visit);
}

static void reach_shard(ff_job *job) {
  ff_visit *visit = FF_CONTAINER(job, ff_visit, job);
  ff_shard *shard = visit->shard;
  if (shard->stopping) {
    turn_away_stopping(visit);
    return;
  }
  ff_world *world = open_world(shard, visit->name);
  if (!world) {
    /* It may have closed, and opened elsewhere, since the visit set out. */
    ff_shard *owner = claim(visit, (int)(shard - shard->host->shards));
    if (owner && owner != shard) send_to(owner, visit);
    if (owner != shard) return;
    world = ff_world_open(shard, visit->name);
    FF_PUSH(shard->worlds, world);
    shard->load++;
    ff_metric_add(FF_METRIC_WORLDS_OPEN, 1);
  }
  if (world->phase == FF_WORLD_OPEN)
    visit->arrive(visit, world, NULL);
  else
    ff_queue_push(&world->waiting, job);
}

void ff_visit_world(ff_host *host, ff_visit *visit) {
  visit->host = host;
  ff_shard *shard = claim(visit, least_loaded(host));
  if (shard) send_to(shard, visit);
}

void ff_visits_resume(ff_job_queue waiting, const ff_error *error) {
  for (ff_job *job; (job = ff_queue_pop(&waiting));) {
    ff_visit *visit = FF_CONTAINER(job, ff_visit, job);
    if (error)
      visit->arrive(visit, NULL, error);
    else
      reach_shard(job);
  }
}

static void end_if_empty(ff_shard *shard) {
  if (shard->stopping && !shard->worlds.count) ff_mailbox_close(&shard->mailbox);
}

void ff_shard_forget(ff_shard *shard, const ff_world *world) {
  size_t at = 0;
  while (shard->worlds.items[at] != world) at++;
  shard->worlds.items[at] = shard->worlds.items[--shard->worlds.count];
  shard->load--;
  ff_metric_add(FF_METRIC_WORLDS_OPEN, -1);
  ff_metric_add(FF_METRIC_WORLDS_FAILING, -world->store.failing);
  end_if_empty(shard);
}

typedef struct {
  ff_job job;
  ff_shard *shard;
  char name[FF_WORLD_NAME_SIZE];
} eviction;

static void evict(ff_job *job) {
  eviction *e = FF_CONTAINER(job, eviction, job);
  ff_directory *directory = e->shard->host->directory;
  ff_world *world = open_world(e->shard, e->name);
  /* It may have gone and been taken again since. Or a visit that has not come yet claimed it, and will be
   * turned away. */
  bool is_due = ff_directory_is_remote(directory, e->name);
  if (is_due && world) ff_world_close(world, NULL);
  if (is_due && !world) ff_directory_release(directory, e->name);
  free(e);
}

bool ff_host_evict(ff_host *host, const char *name) {
  int thread = ff_directory_withdraw(host->directory, name);
  if (thread < 0) return true;
  eviction *e = FF_NEW(eviction);
  *e = (eviction){.job.done = evict, .shard = &host->shards[thread]};
  snprintf(e->name, sizeof e->name, "%s", name);
  if (ff_mailbox_post(&e->shard->mailbox, &e->job)) return false;
  free(e);
  return true;
}

static void stop_shard(ff_job *job) {
  ff_shard *shard = FF_CONTAINER(job, ff_shard, stop);
  shard->stopping = true;
  uv_close((uv_handle_t *)&shard->before_poll, NULL);
  for (size_t i = 0; i < shard->worlds.count; i++) ff_world_close(shard->worlds.items[i], NULL);
  if (shard->close_sockets) shard->close_sockets(shard);
  end_if_empty(shard);
}

/* Waking for each of thousands of inputs costs more than reading them, and they are not needed before the
 * next tick. So a crowded thread lets them gather for a moment. */
static void let_inputs_gather(uv_prepare_t *handle) {
  ff_shard *shard = FF_CONTAINER(handle, ff_shard, before_poll);
  if (shard->load < CROWDED || shard->devices) return;
  uv_update_time(&shard->loop);
  int until_timer = uv_backend_timeout(&shard->loop);
  if (until_timer <= 1) return;
  uv_sleep((unsigned)(until_timer <= GATHER_MILLISECONDS ? until_timer - 1 : GATHER_MILLISECONDS));
  uv_update_time(&shard->loop);
}

static void run_shard(void *argument) { uv_run(&((ff_shard *)argument)->loop, UV_RUN_DEFAULT); }

ff_host *ff_host_new(const ff_options *options, ff_directory *directory) {
  unsigned cores = options->threads ? (unsigned)options->threads : uv_available_parallelism();
  ff_host *host = FF_NEW(ff_host);
  *host = (ff_host){.options = options,
                    .directory = directory,
                    .shards = ff_alloc(cores, sizeof(ff_shard)),
                    .shard_count = cores,
                    .writing = ff_pool_new(WRITING_THREADS, 0),
                    .reading = ff_pool_new(READING_THREADS, BACKGROUND_NICENESS),
                    .importing = ff_pool_new(IMPORTING_THREADS, BACKGROUND_NICENESS),
                    .relaxing = ff_pool_new(cores, BACKGROUND_NICENESS),
                    .mending = ff_pool_new(cores, 0),
                    .scouting = ff_pool_new(cores, BACKGROUND_NICENESS)};
  for (ff_shard *shard = host->shards; shard < host->shards + cores; shard++) {
    shard->host = host;
    shard->stop.done = stop_shard;
    if (uv_loop_init(&shard->loop)) abort();
    ff_mailbox_init(&shard->mailbox, &shard->loop);
    uv_prepare_init(&shard->loop, &shard->before_poll);
    uv_prepare_start(&shard->before_poll, let_inputs_gather);
  }
  return host;
}

void ff_host_start(ff_host *host) {
  for (unsigned i = 0; i < host->shard_count; i++)
    if (uv_thread_create(&host->shards[i].thread, run_shard, &host->shards[i])) abort();
}

void ff_host_stop(ff_host *host) {
  host->stopping = true;
  for (unsigned i = 0; i < host->shard_count; i++)
    ff_mailbox_post(&host->shards[i].mailbox, &host->shards[i].stop);
  for (unsigned i = 0; i < host->shard_count; i++) uv_thread_join(&host->shards[i].thread);
  ff_pool *pools[] = {host->importing, host->relaxing, host->scouting,
                      host->mending,   host->reading,  host->writing};
  for (size_t i = 0; i < FF_COUNT(pools); i++) ff_pool_free(pools[i]);
}

void ff_host_free(ff_host *host) {
  for (unsigned i = 0; i < host->shard_count; i++) {
    uv_loop_close(&host->shards[i].loop);
    free(host->shards[i].worlds.items);
  }
  free(host->shards);
  free(host);
}
