#include <stdio.h>
#include <string.h>

#include "server/api/exercises/handlers.h"
#include "server/base/clock.h"

static void write_example(ff_call *call, const void *items, size_t index) {
  const ff_example *example = (const ff_example *)items + index;
  ff_json_open(&call->out, NULL, '{');
  ff_json_string(&call->out, "id", example->id);
  ff_json_string(&call->out, "kind", FF_DRILL_NAMES[example->kind]);
  ff_json_string(&call->out, "name", example->name);
  ff_json_string(&call->out, "description", example->description);
  ff_json_close(&call->out, '}');
}

void ff_list_examples(ff_call *call) {
  ff_page_write(call, ff_page_asked(call), FF_EXAMPLE_COUNT, write_example, FF_EXAMPLES);
  ff_answer(call, 200);
}

void ff_get_example(ff_call *call) {
  uint64_t level = ff_query_whole(call, "level", 1, FF_LEVELS, 1);
  if (ff_refused(call)) return;
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "example", call->id);
  cJSON_AddNumberToObject(json, "level", (double)level);
  ff_exercise_context context = {.created = ff_now(), .max_coordinate = FF_FAR};
  ff_exercise *exercise = ff_exercise_read(json, &context, &call->error);
  cJSON_Delete(json);
  if (exercise)
    ff_buffer_text(&call->out, ff_exercise_json(exercise, FF_VISITOR));
  else
    call->error.status = 404;
  ff_exercise_release(exercise);
  ff_answer(call, 200);
}

static void release_state(void *state) { ff_exercise_release(*(ff_exercise **)state); }

static void store_exercise(ff_call *call, ff_db *db) {
  const ff_exercise *exercise = *(ff_exercise **)call->state;
  ff_db_put_exercise(db, exercise->id.text, exercise->created, ff_exercise_json(exercise, FF_OWNER));
}

static void exercise_stored(ff_call *call) {
  ff_exercise *exercise = *(ff_exercise **)call->state;
  ff_class_put_exercise(call->world, exercise->id, exercise);
  ff_buffer_text(&call->out, ff_exercise_json(exercise, call->access.role));
  ff_answer(call, call->id ? 200 : 201);
}

static void put_exercise(ff_call *call, ff_exercise *exercise) {
  if (ff_refused(call)) return;
  *(ff_exercise **)ff_call_state(call, sizeof(ff_exercise *), release_state) = exercise;
  ff_call_commit(call, store_exercise, exercise_stored);
}

void ff_create_exercise(ff_call *call) {
  if (ff_class_of(call->world)->list.count >= FF_MOST_EXERCISES) {
    ff_refuse(call, 429, "The world is at its limit of %d exercises. Delete one first.", FF_MOST_EXERCISES);
    return;
  }
  ff_exercise_context context = {ff_new_id('e'), ff_now(), (double)call->world->options->max_coordinate,
                                 call->world};
  put_exercise(call, ff_exercise_read(call->body, &context, &call->error));
}

/* As a JSON merge patch does, but that nothing is removed. */
static void merge(cJSON *into, const cJSON *changes) {
  for (const cJSON *change = changes->child; change; change = change->next) {
    cJSON *present = ff_json_get(into, change->string);
    if (cJSON_IsObject(present) && cJSON_IsObject(change)) {
      merge(present, change);
      continue;
    }
    cJSON_DeleteItemFromObjectCaseSensitive(into, change->string);
    cJSON_AddItemToObject(into, change->string, cJSON_Duplicate(change, true));
    /* One unknown field is enough to be refused. */
    if (!present) return;
  }
}

void ff_patch_exercise(ff_call *call) {
  const ff_exercise *old = ff_named_exercise(call);
  if (!old) return;
  bool sweeps = old->drill.kind == FF_DRILL_SWEEP;
  ff_fields_of(call->body, "", (const char *const[]){"name", "aids", sweeps ? "colour" : NULL, "sound", NULL},
               &call->error);
  if (call->error.status && cJSON_IsObject(call->body)) {
    size_t used = strlen(call->error.detail);
    snprintf(call->error.detail + used, sizeof call->error.detail - used,
             " Other changes would alter stored scores: make a new exercise.");
  }
  if (ff_refused(call)) return;
  cJSON *json = cJSON_Parse(ff_exercise_json(old, FF_OWNER));
  merge(json, call->body);
  ff_exercise *exercise =
      ff_exercise_read(json, &(ff_exercise_context){old->id, old->created, FF_FAR, NULL}, &call->error);
  cJSON_Delete(json);
  put_exercise(call, exercise);
}

static void write_exercise(ff_call *call, const void *items, size_t index) {
  ff_json_raw(&call->out, NULL, ff_exercise_json(((ff_exercise *const *)items)[index], call->access.role));
}

void ff_list_exercises(ff_call *call) {
  const ff_exercise_list *list = &ff_class_of(call->world)->list;
  ff_page page = ff_page_asked(call);
  /* Long paths make short pages. */
  size_t size = 0, fitting = 0;
  for (size_t i = page.cursor; i < list->count && size < FF_SPOOL_SIZE; i++, fitting++)
    size += list->items[i]->owner_json.size;
  if (fitting < page.limit) page.limit = fitting;
  ff_page_write(call, page, list->count, write_exercise, list->items);
  ff_answer(call, 200);
}

void ff_get_exercise(ff_call *call) {
  ff_exercise *exercise = ff_named_exercise(call);
  if (!exercise) return;
  write_exercise(call, &exercise, 0);
  ff_answer(call, 200);
}
