/* A world's life: opening, being held, and closing. */
#include "server/world/world.h"

#include <stdio.h>
#include <stdlib.h>

enum { IDLE_MILLISECONDS = 5 * 60 * 1000 };

void ff_world_free(ff_world *world) {
  FF_TELL_SIMULATIONS(free, world);
  ff_scripting_free(world);
  ff_dynamics_free(&world->dynamics);
  ff_scene_free(&world->scene);
  for (size_t i = 0; i < world->assets.count; i++) ff_asset_free(world->assets.items[i]);
  ff_store_free(&world->store);
  free(world->assets.items);
  free(world->occupants.slots.items);
  free(world->occupants.departed.items);
  free(world->crowding.buckets.items);
  free(world->crowding.entries.items);
  free(world->scratch.items);
  free(world);
}

static void free_world(uv_handle_t *timer) {
  ff_world *world = timer->data;
  if (!--world->open_timers) ff_world_free(world);
}

static void file_closed(ff_job *job) {
  ff_world *world = FF_CONTAINER(job, ff_world, job);
  uv_timer_t *timers[] = {&world->idle_timer, &world->store.timer, &world->ticker.timer};
  for (size_t i = 0; i < FF_COUNT(timers); i++) uv_close((uv_handle_t *)timers[i], free_world);
  if (world->deletion) world->deletion->done(world->deletion);
  ff_shard_forget(world->shard, world);
  ff_visits_resume(world->waiting, world->load_error.status ? &world->load_error : NULL);
}

static void give_up_file(ff_job *job) {
  ff_world *world = FF_CONTAINER(job, ff_world, job);
  ff_directory *directory = world->shard->host->directory;
  ff_db_close(world->store.db);
  if (!world->deletion || !ff_directory_delete(directory, world->name, &world->deletion->error))
    ff_directory_release(directory, world->name);
}

static void last_save_done(ff_job *job) { (void)job; }

static void continue_closing(ff_world *world) {
  if (world->holds) return;
  if (!world->last_save_begun && !world->deletion && !world->load_error.status) {
    /* The write holds the world, and its release leads back here. */
    world->last_save_begun = true;
    world->job.done = last_save_done;
    ff_store_now(world, &world->job);
    return;
  }
  world->job = (ff_job){.work = give_up_file, .done = file_closed, .home = &world->shard->mailbox};
  ff_pool_submit(world->shard->host->writing, &world->job);
}

void ff_world_close(ff_world *world, ff_deletion *deletion) {
  if (world->phase == FF_WORLD_CLOSING) return;
  bool was_open = world->phase == FF_WORLD_OPEN;
  world->phase = FF_WORLD_CLOSING;
  world->deletion = deletion;
  ff_world_hold(world);
  uv_timer_stop(&world->idle_timer);
  uv_timer_stop(&world->store.timer);
  uv_timer_stop(&world->ticker.timer);
  if (was_open) ff_scripting_close(world);
  if (was_open && world->observer) world->observer->on_close(world, deletion != NULL);
  if (was_open) FF_TELL_SIMULATIONS(close, world);
  ff_world_release(world);
}

/* An empty world gives its memory back, and may open on a less busy thread next time. */
static void on_idle(uv_timer_t *timer) {
  ff_world *world = timer->data;
  if (!world->holds && !uv_is_active((uv_handle_t *)&world->ticker.timer) && !world->store.failing)
    ff_world_close(world, NULL);
}

void ff_world_hold(ff_world *world) { world->holds++; }

void ff_world_release(ff_world *world) {
  if (--world->holds) return;
  if (world->phase == FF_WORLD_CLOSING)
    continue_closing(world);
  else
    uv_timer_start(&world->idle_timer, on_idle, IDLE_MILLISECONDS, IDLE_MILLISECONDS);
}

bool ff_world_is_quiet(const ff_world *world) {
  bool has_bodies = world->dynamics.bodies && ff_bodies_count(world->dynamics.bodies);
  for (size_t i = 0; has_bodies && i < world->assets.count; i++)
    if (world->assets.items[i]->working) return false;
  return !world->inquiries && !ff_learning_is_mending(world) && !ff_scripting_is_busy(world) &&
         !ff_simulations_are_busy(world);
}

void ff_world_note_quiet(ff_world *world) {
  while (world->awaiting_quiet.first && ff_world_is_quiet(world))
    ff_mailbox_post(&world->shard->mailbox, ff_queue_pop(&world->awaiting_quiet));
}

static void load(ff_job *job) {
  ff_world *world = FF_CONTAINER(job, ff_world, job);
  world->store.db = ff_directory_open_file(world->shard->host->directory, world->name, &world->load_error);
  if (world->store.db) ff_world_load(world, false, &world->load_error);
}

static void loaded(ff_job *job) {
  ff_world *world = FF_CONTAINER(job, ff_world, job);
  if (world->load_error.status) ff_world_close(world, NULL);
  if (world->phase == FF_WORLD_OPENING) {
    world->phase = FF_WORLD_OPEN;
    ff_learning_review(world);
    ff_clusters_review(world);
    ff_dynamics_review(world, 0);
    for (size_t i = 0; i < world->scene.objects.count; i++)
      ff_scripting_put(world, world->scene.objects.items[i], true);
    FF_TELL_SIMULATIONS(open, world);
    ff_tick_reschedule(world);
    ff_job_queue waiting = world->waiting;
    world->waiting = (ff_job_queue){0};
    ff_visits_resume(waiting, NULL);
  }
  ff_world_release(world);
}

ff_world *ff_world_open(ff_shard *shard, const char *name) {
  ff_world *world = FF_NEW(ff_world);
  snprintf(world->name, sizeof world->name, "%s", name);
  world->shard = shard;
  world->options = shard->host->options;
  world->solidity = world->maps_revision = 1;
  world->store.path = ff_directory_path(shard->host->directory, name);
  uv_timer_t *timers[] = {&world->idle_timer, &world->store.timer, &world->ticker.timer};
  for (; world->open_timers < FF_COUNT(timers); world->open_timers++) {
    uv_timer_init(&shard->loop, timers[world->open_timers]);
    timers[world->open_timers]->data = world;
  }
  world->job = (ff_job){.work = load, .done = loaded, .home = &shard->mailbox};
  ff_world_hold(world);
  ff_pool_submit(shard->host->reading, &world->job);
  return world;
}
