/* Worlds are spread over one thread a core. Everything about an open world, its sockets included, happens on
 * its thread, so none of it needs a lock. */
#pragma once
#include <stdatomic.h>

#include "server/base/jobs.h"
#include "server/world/directory.h"
#include "server/world/options.h"

typedef struct ff_world ff_world;
typedef struct ff_host ff_host;
typedef struct ff_member ff_member;

typedef struct ff_shard {
  ff_host *host;
  uv_loop_t loop;
  uv_thread_t thread;
  ff_mailbox mailbox;
  FF_LIST(ff_world *) worlds;
  atomic_int load;  /* open worlds and their avatars */
  unsigned devices; /* which must be answered at once */
  uv_prepare_t before_poll;
  ff_job stop;
  bool stopping;
  /* Set by the stream before the thread starts. */
  void *sockets;
  void (*close_sockets)(struct ff_shard *shard);
} ff_shard;

struct ff_host {
  const ff_options *options;
  ff_directory *directory;
  ff_member *member; /* NULL unless it is in a cluster */
  ff_shard *shards;
  unsigned shard_count;
  /* Apart, so that slow work of one kind never holds up another. */
  ff_pool *writing, *reading, *importing, *relaxing, *mending, *scouting;
  atomic_bool stopping;
};

ff_host *ff_host_new(const ff_options *options, ff_directory *directory);
void ff_host_start(ff_host *host);
/* Saves and closes every world, and ends the threads. */
void ff_host_stop(ff_host *host);
void ff_host_free(ff_host *host);
/* From any thread: has a world saved and closed, never to open here again. Call it until it returns true. */
bool ff_host_evict(ff_host *host, const char *name);

/* A call on a world from any thread. */
typedef struct ff_visit {
  char name[FF_WORLD_NAME_SIZE];
  /* On the world's thread, once it is open. Otherwise, on any thread, with an error and no world. */
  void (*arrive)(struct ff_visit *visit, ff_world *world, const ff_error *error);
  ff_host *host;
  ff_shard *shard;
  ff_job job;
} ff_visit;

void ff_visit_world(ff_host *host, ff_visit *visit);
/* For world.c: passes on or turns away the visits that waited for a world to open or close. */
void ff_visits_resume(ff_job_queue waiting, const ff_error *error);
void ff_shard_forget(ff_shard *shard, const ff_world *world);
