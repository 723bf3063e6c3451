#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "db/patients.h"
#include "server/api/handlers.h"
#include "server/world/patients/patients.h"
#include "server/world/quota.h"

/* The objects of one edit. It owns their text until the world does. */
typedef struct {
  ff_object_spec *items;
  size_t count, capacity;
  bool handed_over;
} drafts;

static void clear_drafts(void *state) {
  drafts *list = state;
  for (size_t i = 0; i < list->count && !list->handed_over; i++) ff_object_spec_free(&list->items[i]);
  free(list->items);
}

static void write_object(ff_buffer *out, const ff_object *object) {
  ff_json_open(out, NULL, '{');
  ff_object_write_members(out, object);
  ff_json_close(out, '}');
}

static void answer_with(ff_call *call, const ff_object *object) {
  write_object(&call->out, object);
  ff_call_tag(call, object->spec.version);
}

ff_object *ff_named_object(ff_call *call) {
  ff_object *object = ff_scene_find(&call->world->scene, ff_object_number(call->id));
  if (!object)
    ff_refuse(call, 404, "This world has no object `%.64s`. GET its /objects lists them.", call->id);
  return object;
}

/* The named object, if the caller has seen its present version. */
static const ff_object *object_to_edit(ff_call *call) {
  const ff_object *object = ff_named_object(call);
  if (!object || ff_call_has_seen(call, object->spec.version)) return object;
  ff_refused(call);
  return NULL;
}

static void store_drafts(ff_call *call, ff_db *db) {
  const drafts *list = call->state;
  bool is_array = cJSON_IsArray(call->body);
  ff_buffer definition = {0};
  if (is_array) ff_json_open(&call->out, NULL, '[');
  for (size_t i = 0; i < list->count; i++) {
    const ff_object_spec *spec = &list->items[i];
    ff_buffer_clear(&definition);
    ff_object_write_definition(&definition, spec);
    ff_db_put_object(db, spec->number, spec->version, definition.bytes);
    if (is_array) write_object(&call->out, &(ff_object){.spec = *spec});
  }
  if (is_array) ff_json_close(&call->out, ']');
  ff_buffer_free(&definition);
}

static bool awaits_relaxing(const ff_call *call) {
  const drafts *list = call->state;
  for (const ff_object_spec *spec = list->items; spec < list->items + list->count; spec++) {
    const ff_object *object =
        spec->posed.gave_relax && spec->posed.relax ? ff_scene_find(&call->world->scene, spec->number) : NULL;
    if (object && ff_awaits_relaxing(&object->spec.posed)) return true;
  }
  return false;
}

/* Other edits may have come between, so the answer is the objects as they are now. */
static void answer_once_relaxed(ff_job *job) {
  ff_call *call = FF_CONTAINER(job, ff_call, job);
  const drafts *list = call->state;
  if (call->world->phase != FF_WORLD_OPEN) {
    ff_refuse(call, call->world->deletion ? 404 : 503,
              "The edit was made, but the world closed before the patient was relaxed.");
    return;
  }
  if (awaits_relaxing(call)) {
    ff_patients_await(call->world, job);
    return;
  }
  bool is_array = cJSON_IsArray(call->body);
  ff_buffer_clear(&call->out);
  if (is_array) ff_json_open(&call->out, NULL, '[');
  for (size_t i = 0; i < list->count; i++) {
    const ff_object *object = ff_scene_find(&call->world->scene, list->items[i].number);
    if (!object)
      ff_error_set(&call->error, 404, "Object %s was deleted before the edit was relaxed.",
                   ff_object_id_of(list->items[i].number).text);
    else if (is_array)
      write_object(&call->out, object);
    else
      answer_with(call, object);
  }
  if (is_array) ff_json_close(&call->out, ']');
  ff_answer(call, call->id ? 200 : 201);
}

static void drafts_stored(ff_call *call) {
  drafts *list = call->state;
  ff_world_put_objects(call->world, list->items, list->count);
  list->handed_over = true;
  if (awaits_relaxing(call)) {
    call->has_turn = false;
    ff_world_end_edit(call->world);
    call->job.done = answer_once_relaxed;
    answer_once_relaxed(&call->job);
    return;
  }
  if (!cJSON_IsArray(call->body)) answer_with(call, ff_scene_find(&call->world->scene, list->items->number));
  ff_answer(call, call->id ? 200 : 201);
}

static void prepare_drafts(ff_call *call) {
  const drafts *list = call->state;
  for (size_t i = 0; i < list->count && !call->error.status; i++)
    ff_object_prepare(&list->items[i], &call->error);
}

static void commit_drafts(ff_call *call) { ff_call_commit(call, store_drafts, drafts_stored); }

static void submit_drafts(ff_call *call) {
  const drafts *list = call->state;
  bool is_slow = false;
  for (size_t i = 0; i < list->count; i++) is_slow |= ff_object_needs_preparing(&list->items[i]);
  if (!ff_quota_allows(&call->world->scene, list->items, list->count, &call->error))
    ff_refused(call);
  else if (is_slow)
    ff_call_offload(call, call->host->reading, prepare_drafts, commit_drafts);
  else
    commit_drafts(call);
}

/* A new joint reads 0 where its two objects are now. */
static void settle_joint(ff_call *call, ff_object_spec *spec, const char *prefix) {
  ff_joint_spec *joint = &spec->dynamic.joint;
  if (!joint->present) return;
  const ff_object *other = joint->to != spec->number ? ff_scene_find(&call->world->scene, joint->to) : NULL;
  if (joint->needs_rest)
    joint->def.rest = (ff_motion){.position = spec->position, .rotation = spec->rotation};
  if (other && joint->needs_rest)
    joint->def.other_rest = (ff_motion){.position = other->spec.position, .rotation = other->spec.rotation};
  if (!other && joint->to && joint->is_newly_joined)
    ff_error_set(&call->error, 422,
                 "`%sjoint.to` must name another object of this world. Make that one first, or give null for "
                 "the world.",
                 prefix);
}

static void add_draft(ff_call *call, const cJSON *json, const ff_object_spec *base, const char *prefix) {
  drafts *list = call->state;
  const ff_world *world = call->world;
  ff_object_spec spec;
  if (!ff_object_read(&spec, base, json,
                      &(ff_object_context){&world->assets, (double)world->options->max_coordinate, prefix},
                      &call->error))
    return;
  if (!base) spec.number = world->last_object + 1 + list->count;
  spec.version++;
  settle_joint(call, &spec, prefix);
  FF_PUSH(*list, spec);
}

void ff_create_objects(ff_call *call) {
  const drafts *list = ff_call_state(call, sizeof *list, clear_drafts);
  bool is_array = cJSON_IsArray(call->body);
  uint64_t most = call->world->options->max_objects;
  if (call->world->scene.objects.count + (is_array ? (size_t)cJSON_GetArraySize(call->body) : 1) > most) {
    ff_refuse(call, 422, "That would pass the limit of %" PRIu64 " objects in a world (--max-objects).",
              most);
    return;
  }
  if (!is_array) add_draft(call, call->body, NULL, "");
  for (const cJSON *item = is_array ? call->body->child : NULL; item && !call->error.status;
       item = item->next) {
    char prefix[24];
    snprintf(prefix, sizeof prefix, "[%zu].", list->count);
    add_draft(call, item, NULL, prefix);
    /* At each doubling, so that a long list of costly objects is refused before it has all been read. */
    if (!call->error.status && !(list->count & (list->count - 1)))
      ff_quota_allows(&call->world->scene, list->items, list->count, &call->error);
  }
  if (!ff_refused(call)) submit_drafts(call);
}

static void list_slice(ff_call *call) {
  const ff_scene *scene = &call->world->scene;
  ff_page *page = call->state;
  ff_slice slice = ff_slice_begin();
  size_t at = ff_scene_seek(scene, page->cursor);
  for (; at < scene->objects.count && page->limit > 0; at++, page->limit--) {
    page->cursor = scene->objects.items[at]->spec.number;
    if (ff_call_yield(call, slice, list_slice)) return;
    write_object(&call->out, scene->objects.items[at]);
  }
  ff_page_close(call, at < scene->objects.count ? scene->objects.items[at]->spec.number : 0);
  ff_answer(call, 200);
}

void ff_list_objects(ff_call *call) {
  *(ff_page *)ff_call_state(call, sizeof(ff_page), NULL) = ff_page_asked(call);
  ff_page_open(call);
  if (!ff_refused(call)) list_slice(call);
}

void ff_get_object(ff_call *call) {
  const ff_object *object = ff_named_object(call);
  if (!object) return;
  answer_with(call, object);
  ff_answer(call, 200);
}

void ff_patch_object(ff_call *call) {
  const ff_object *object = object_to_edit(call);
  if (!object) return;
  ff_call_state(call, sizeof(drafts), clear_drafts);
  add_draft(call, call->body, &object->spec, "");
  if (!ff_refused(call)) submit_drafts(call);
}

static void erase_object(ff_call *call, ff_db *db) {
  ff_db_delete_object(db, ff_object_number(call->id));
  ff_db_delete_relaxed(db, ff_object_number(call->id));
}

static void object_erased(ff_call *call) {
  ff_world_remove_object(call->world, ff_object_number(call->id));
  ff_answer(call, 204);
}

void ff_delete_object(ff_call *call) {
  if (object_to_edit(call)) ff_call_commit(call, erase_object, object_erased);
}

void ff_get_script(ff_call *call) {
  ff_object *object = ff_named_object(call);
  if (!object) return;
  const ff_script_record *record = ff_script_record_of(object);
  ff_buffer *out = &call->out;
  ff_json_open(out, NULL, '{');
  ff_json_raw(out, "state", record->state ? record->state : "null");
  ff_json_string(out, "error", record->error);
  ff_json_open(out, "console", '[');
  for (uint64_t line = record->lines > FF_CONSOLE_LINES ? record->lines - FF_CONSOLE_LINES : 0;
       line < record->lines; line++) {
    ff_json_open(out, NULL, '{');
    ff_console_line_write_members(out, &record->console[line % FF_CONSOLE_LINES]);
    ff_json_close(out, '}');
  }
  ff_json_close(out, ']');
  ff_json_close(out, '}');
  ff_answer(call, 200);
}
