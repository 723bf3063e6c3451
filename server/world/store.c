#include <stdlib.h>
#include <string.h>

#include "db/assets.h"
#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/world/world.h"

enum { SAVE_MILLISECONDS = 250, BOOKMARK_MILLISECONDS = 1000, RENEW_MILLISECONDS = 600000 };
/* While the disk fails, only this many contacts or places are kept for later. */
enum { MAX_UNSAVED = 200000 };

typedef struct {
  ff_id asset;
  ff_map_mark mark;
  ff_fineness settled;
  uint32_t pieces;
  bool afresh;
  ff_buffer patch;
} map_update;

typedef struct {
  uint64_t object;
  char *json;
} script_state;

typedef struct {
  ff_write write;
  ff_contacts contacts;
  ff_bookmarks bookmarks;
  FF_LIST(map_update) maps;
  FF_LIST(ff_body_pose) poses;
  FF_LIST(script_state) states;
  uint64_t tick, max_contacts;
  ff_job_queue waiting;
} batch;

static void start_next_write(ff_world *world) {
  ff_job *job = world->store.writing ? NULL : ff_queue_pop(&world->store.writes);
  if (!job) return;
  world->store.writing = true;
  ff_pool_submit(world->shard->host->writing, job);
}

static void run_write(ff_job *job) {
  ff_write *write = FF_CONTAINER(job, ff_write, job);
  ff_db *db = write->world->store.db;
  uint64_t start = uv_hrtime();
  ff_db_begin(db);
  write->write(write, db);
  if (!ff_db_end(db, &write->error)) ff_metric_add(FF_METRIC_FAILED_WRITES, 1);
  ff_metric_time(FF_TIMING_WRITE, uv_hrtime() - start);
}

static void finish_write(ff_job *job) {
  ff_write *write = FF_CONTAINER(job, ff_write, job);
  ff_world *world = write->world;
  world->store.writing = false;
  write->written(write);
  start_next_write(world);
  ff_world_release(world);
}

void ff_store_write(ff_world *world, ff_write *write) {
  write->world = world;
  write->job = (ff_job){.work = run_write, .done = finish_write, .home = &world->shard->mailbox};
  ff_world_hold(world);
  ff_queue_push(&world->store.writes, &write->job);
  start_next_write(world);
}

static void write_batch(ff_write *write, ff_db *db) {
  const batch *b = FF_CONTAINER(write, batch, write);
  for (size_t i = 0; i < b->contacts.count; i++) ff_db_put_contact(db, &b->contacts.items[i]);
  uint64_t newest = b->contacts.count ? b->contacts.items[b->contacts.count - 1].id : 0;
  if (newest > b->max_contacts) ff_db_forget_contacts(db, newest - b->max_contacts);
  for (size_t i = 0; i < b->maps.count; i++) {
    const map_update *map = &b->maps.items[i];
    if (map->afresh) ff_db_delete_patches(db, map->asset.text);
    if (map->patch.size)
      ff_db_put_patch(db, &(ff_patch_row){map->asset.text, map->mark.version, map->pieces, ff_now(),
                                          map->patch.bytes, map->patch.size});
    ff_db_put_settled(db, map->asset.text, map->settled.tolerance, map->settled.radius);
  }
  ff_db_put_bookmarks(db, &b->bookmarks, ff_now() - FF_RESUME_MILLISECONDS);
  for (size_t i = 0; i < b->poses.count; i++) ff_db_put_body_pose(db, &b->poses.items[i]);
  for (size_t i = 0; i < b->states.count; i++)
    ff_db_put_script_state(db, b->states.items[i].object, b->states.items[i].json);
  ff_db_put_tick(db, b->tick);
}

static void free_contacts(ff_contacts *contacts) {
  for (size_t i = 0; i < contacts->count; i++) free((char *)contacts->items[i].who);
  free(contacts->items);
}

static void keep_contact(ff_contacts *contacts, ff_contact contact) {
  if (contacts->count < MAX_UNSAVED)
    FF_PUSH(*contacts, contact);
  else
    free((char *)contact.who);
}

/* Puts a batch that failed back in front of what has come since. Maps are sent again of themselves. */
static void take_back(ff_store *store, batch *b) {
  for (size_t i = 0; i < store->contacts.count; i++) keep_contact(&b->contacts, store->contacts.items[i]);
  for (size_t i = 0; i < store->bookmarks.count && b->bookmarks.count < MAX_UNSAVED; i++)
    FF_PUSH(b->bookmarks, store->bookmarks.items[i]);
  free(store->contacts.items);
  free(store->bookmarks.items);
  store->contacts = b->contacts;
  store->bookmarks = b->bookmarks;
}

static void save(ff_world *world);

static void batch_written(ff_write *write) {
  batch *b = FF_CONTAINER(write, batch, write);
  ff_world *world = write->world;
  ff_store *store = &world->store;
  bool failed = write->error.status != 0;
  if (failed != store->failing)
    ff_log_event(failed ? FF_LOG_ERROR : FF_LOG_INFO, world->name, "%s",
                 failed ? write->error.detail : "Saving works again.");
  ff_metric_add(FF_METRIC_WORLDS_FAILING, failed - store->failing);
  store->failing = failed;
  store->saving = false;
  for (size_t i = 0; i < b->maps.count; i++) {
    ff_asset *asset = failed ? NULL : ff_assets_find(&world->assets, b->maps.items[i].asset.text);
    if (asset) asset->stored = b->maps.items[i].mark;
    if (asset) asset->stored_settled = b->maps.items[i].settled;
    ff_buffer_free(&b->maps.items[i].patch);
  }
  if (failed) {
    take_back(store, b);
    for (size_t i = 0; i < b->poses.count; i++) FF_PUSH(world->dynamics.unsaved, b->poses.items[i].object);
    ff_store_soon(world);
  } else {
    ff_clusters_notice(world, b->contacts.items, b->contacts.count);
    free_contacts(&b->contacts);
    free(b->bookmarks.items);
  }
  for (ff_job *job; (job = ff_queue_pop(&b->waiting));) job->done(job);
  free(b->maps.items);
  free(b->poses.items);
  for (size_t i = 0; i < b->states.count; i++) {
    if (failed) FF_PUSH(world->scripting.unsaved, b->states.items[i].object);
    free(b->states.items[i].json);
  }
  free(b->states.items);
  free(b);
  if (store->after_save.first) save(world);
}

static void gather_maps(const ff_world *world, batch *b) {
  for (size_t i = 0; i < world->assets.count; i++) {
    const ff_asset *asset = world->assets.items[i];
    bool changed = asset->stored.version != asset->learned.version;
    if (!changed && asset->settled.tolerance == asset->stored_settled.tolerance &&
        asset->settled.radius == asset->stored_settled.radius)
      continue;
    map_update map = {asset->id,
                      ff_versioned_map_mark(&asset->learned),
                      asset->settled,
                      asset->pieces.boxes + asset->pieces.triangles,
                      !asset->stored.version,
                      {0}};
    if (changed) ff_versioned_map_diff(&asset->learned, asset->stored, &map.patch);
    FF_PUSH(b->maps, map);
  }
}

/* Bodies that are still moving wait their turn, unless `all`. */
static void gather_poses(ff_world *world, batch *b, bool all) {
  ff_dynamics *dynamics = &world->dynamics;
  size_t kept = 0;
  for (size_t i = 0; i < dynamics->unsaved.count; i++) {
    ff_object *object = ff_scene_find(&world->scene, dynamics->unsaved.items[i]);
    if (!object) continue;
    const ff_object_spec *spec = &object->spec;
    object->unsaved = object->moving && !all;
    if (object->unsaved)
      dynamics->unsaved.items[kept++] = spec->number;
    else
      FF_PUSH(b->poses, (ff_body_pose){spec->number, spec->version, spec->position, spec->dynamic.velocity,
                                       spec->dynamic.spin, spec->rotation, spec->dynamic.asleep});
  }
  dynamics->unsaved.count = kept;
}

static void gather_states(ff_world *world, batch *b) {
  for (size_t i = 0; i < world->scripting.unsaved.count; i++) {
    const ff_object *object = ff_scene_find(&world->scene, world->scripting.unsaved.items[i]);
    if (!object) continue;
    object->script->state_unsaved = false;
    FF_PUSH(b->states, (script_state){object->spec.number, ff_strdup(object->script->state)});
  }
  world->scripting.unsaved.count = 0;
}

/* Returns whether it was time to. */
static bool gather_bookmarks(ff_world *world) {
  ff_store *store = &world->store;
  uint64_t now = uv_now(&world->shard->loop);
  if (now - store->bookmarked_at < BOOKMARK_MILLISECONDS) return false;
  store->bookmarked_at = now;
  /* Those who stand still are saved now and then too, or their bookmarks would expire under them. */
  bool renewing = now - store->renewed_at > RENEW_MILLISECONDS;
  if (renewing) store->renewed_at = now;
  for (size_t slot = 0; slot < world->occupants.slots.count; slot++) {
    ff_occupant *occupant = world->occupants.slots.items[slot];
    if (!occupant || !(occupant->unsaved || renewing)) continue;
    occupant->unsaved = false;
    FF_PUSH(store->bookmarks, ff_occupant_bookmark(occupant));
  }
  return true;
}

static void save(ff_world *world) {
  ff_store *store = &world->store;
  if (store->saving) {
    ff_store_soon(world);
    return;
  }
  FF_TELL_SIMULATIONS(save, world, store->after_save.first != NULL);
  bool places_due = gather_bookmarks(world);
  batch *b = FF_NEW(batch);
  *b = (batch){.write = {.write = write_batch, .written = batch_written},
               .contacts = store->contacts,
               .bookmarks = store->bookmarks,
               .tick = world->tick,
               .max_contacts = world->options->max_contacts,
               .waiting = store->after_save};
  gather_maps(world, b);
  gather_poses(world, b, places_due || b->waiting.first || world->settings.paused);
  gather_states(world, b);
  if (!b->states.count && !b->poses.count && !b->contacts.count && !b->bookmarks.count && !b->maps.count &&
      !b->waiting.first) {
    free(b);
    return;
  }
  store->contacts = (ff_contacts){0};
  store->bookmarks = (ff_bookmarks){0};
  store->after_save = (ff_job_queue){0};
  store->saving = true;
  ff_store_write(world, &b->write);
}

static void on_timer(uv_timer_t *timer) { save(FF_CONTAINER(timer, ff_world, store.timer)); }

void ff_store_soon(ff_world *world) {
  uv_timer_t *timer = &world->store.timer;
  if (world->phase == FF_WORLD_OPEN && !uv_is_active((uv_handle_t *)timer))
    uv_timer_start(timer, on_timer, SAVE_MILLISECONDS, 0);
}

void ff_store_now(ff_world *world, ff_job *job) {
  ff_queue_push(&world->store.after_save, job);
  save(world);
}

void ff_store_contact(ff_world *world, const ff_contact *contact) {
  ff_metric_add(FF_METRIC_CONTACTS, 1);
  if (contact->ghost) ff_metric_add(FF_METRIC_GHOSTS, 1);
  ff_contact kept = *contact;
  char *text = ff_alloc(strlen(kept.who) + strlen(kept.name) + strlen(kept.object_name) + 3, 1);
  const char **fields[] = {&kept.who, &kept.name, &kept.object_name};
  for (size_t i = 0; i < FF_COUNT(fields); i++) {
    const char *original = *fields[i];
    *fields[i] = text;
    text = stpcpy(text, original) + 1;
  }
  keep_contact(&world->store.contacts, kept);
  ff_store_soon(world);
}

void ff_store_bookmark(ff_world *world, const ff_bookmark *bookmark) {
  if (world->store.bookmarks.count < MAX_UNSAVED) FF_PUSH(world->store.bookmarks, *bookmark);
  ff_store_soon(world);
}

void ff_store_free(ff_store *store) {
  free_contacts(&store->contacts);
  free(store->bookmarks.items);
  free(store->path);
}
