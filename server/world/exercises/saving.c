/* Live attempts are written behind the tick, and taken up again when their world is next opened. */
#include <stdlib.h>
#include <string.h>

#include "server/base/log.h"
#include "server/world/exercises/class.h"

typedef struct {
  ff_attempt record;
  uint32_t first;
  ff_samples samples;
} update;

typedef struct {
  ff_write write;
  FF_LIST(update) updates;
} batch;

static void write_batch(ff_write *write, ff_db *db) {
  const batch *b = FF_CONTAINER(write, batch, write);
  for (const update *u = b->updates.items; u < b->updates.items + b->updates.count; u++) {
    ff_db_update_attempt(db, &u->record);
    ff_db_add_samples(db, u->record.id.text, u->first, u->samples.items, u->samples.count);
  }
}

/* Samples are let go only once they are in the file. */
static void settle(ff_world *world, ff_live *live, const update *u, bool failed) {
  if (!failed) {
    size_t written = u->record.samples - live->saved;
    live->unsaved.count -= written;
    if (written)
      memmove(live->unsaved.items, live->unsaved.items + written, live->unsaved.count * sizeof(ff_sample));
    live->saved = u->record.samples;
  }
  live->has_changed |= failed;
  if (--live->writes) return;
  if (live->has_changed)
    ff_store_soon(world);
  else if (ff_attempt_is_over(&live->record))
    ff_live_drop(world, live);
}

static void batch_written(ff_write *write) {
  batch *b = FF_CONTAINER(write, batch, write);
  write->world->exercises->failure = write->error;
  for (const update *u = b->updates.items; u < b->updates.items + b->updates.count; u++) {
    ff_live *live = ff_live_named(write->world, u->record.id.text);
    if (live) settle(write->world, live, u, write->error.status != 0);
    free(u->samples.items);
  }
  free(b->updates.items);
  free(b);
}

void ff_class_save(ff_world *world, bool wholly) {
  batch *b = NULL;
  for (size_t i = 0; world->exercises && i < world->exercises->lives.count; i++) {
    ff_live *live = world->exercises->lives.items[i];
    if (!live->has_changed || (live->writes && !wholly)) continue;
    if (!b) b = FF_NEW(batch);
    /* It repeats what is still on its way, in case that fails. */
    ff_samples samples = {.count = live->unsaved.count};
    if (samples.count) samples.items = ff_memdup(live->unsaved.items, samples.count * sizeof(ff_sample));
    FF_PUSH(b->updates, (update){*ff_live_record(live), live->saved, samples});
    live->has_changed = false;
    live->writes++;
  }
  if (!b) return;
  b->write = (ff_write){.write = write_batch, .written = batch_written};
  ff_store_write(world, &b->write);
}

typedef struct {
  ff_run *run;
  void (*before)(void *context, const ff_sample *sample);
  void *context;
  uint32_t count;
  bool is_damaged;
} playing;

static bool play_sample(void *context, const ff_sample *sample) {
  playing *p = context;
  p->is_damaged = p->count == FF_MOST_LIVE_SAMPLES || !ff_run_accepts(p->run, sample);
  if (p->is_damaged) return false;
  if (p->before) p->before(p->context, sample);
  ff_run_add(p->run, sample);
  p->count++;
  return true;
}

bool ff_play_stored(ff_db *db, const ff_attempt *attempt, ff_run *run,
                    void (*before)(void *context, const ff_sample *sample), void *context, ff_error *error) {
  playing p = {run, before, context, 0, false};
  ff_db_each_sample(db, attempt->id.text, 0, play_sample, &p);
  if (!p.is_damaged && p.count == attempt->samples) return true;
  return FF_FAIL(error, 422, "The samples of attempt `%s` are damaged in the world's file. Delete it.",
                 attempt->id.text);
}

typedef struct {
  ff_world *world;
  bool foreign;
  ff_error *error;
} loading;

static bool load_exercise(void *context, const char *id, int64_t created, const char *definition) {
  const loading *l = context;
  ff_exercise_list *list = &ff_class_of(l->world)->list;
  ff_exercise_context origin = {.created = created,
                                .max_coordinate =
                                    l->foreign ? (double)l->world->options->max_coordinate + 20 : 1e8};
  strncpy(origin.id.text, id, sizeof origin.id.text - 1);
  ff_error cause = {0};
  cJSON *json =
      ff_json_parse(definition, strlen(definition), (int)l->world->options->max_nesting + 4, &cause);
  if (list->count == FF_MOST_EXERCISES)
    ff_error_set(&cause, 422, "There are more than %d.", FF_MOST_EXERCISES);
  ff_exercise *exercise = cause.status ? NULL : ff_exercise_read(json, &origin, &cause);
  cJSON_Delete(json);
  if (exercise)
    FF_PUSH(*list, exercise);
  else if (l->foreign)
    return FF_FAIL(l->error, 500, "Exercise %s cannot be used: %s", origin.id.text, cause.detail);
  else
    ff_log("%s: exercise %s is left out: %s", l->world->name, origin.id.text, cause.detail);
  return true;
}

static bool load_live(void *context, const ff_attempt *attempt) {
  ff_world *world = ((const loading *)context)->world;
  ff_exercise *exercise = ff_find_exercise(&world->exercises->list, attempt->exercise.text);
  if (!exercise) return true;
  ff_live *live = ff_live_add(world, exercise, attempt);
  ff_error damage = {0};
  /* A lump is not kept with its organ. */
  bool can_go_on =
      ff_play_stored(world->store.db, attempt, live->run, NULL, NULL, &damage) && !exercise->object;
  if (!can_go_on) ff_run_finish(live->run);
  live->record.state = can_go_on ? FF_ATTEMPT_AWAY : FF_ATTEMPT_ABANDONED;
  live->clock = live->run->latest;
  if (exercise->drill.trace.line) live->aided_at = ff_trace_along(live->run);
  live->saved = attempt->samples;
  live->is_stored = live->has_changed = true;
  return world->exercises->lives.count < FF_MOST_LIVE_ATTEMPTS;
}

void ff_class_load(ff_world *world, bool foreign, ff_error *error) {
  loading l = {world, foreign, error};
  ff_db_each_exercise(world->store.db, load_exercise, &l);
  if (!world->exercises || error->status) return;
  world->exercises->totals = ff_db_training_totals(world->store.db);
  ff_db_each_attempt(world->store.db, &(ff_attempt_filter){.only_unfinished = true}, load_live, &l);
}
