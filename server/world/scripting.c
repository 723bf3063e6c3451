#include <stdlib.h>

#include "server/base/clock.h"
#include "server/base/json_write.h"
#include "server/world/world.h"

enum { UNWATCHED_MILLISECONDS = 60000, STILL_TICKS = 20 };
static const double USE_REACH = 4;

ff_script_record *ff_script_record_of(ff_object *object) {
  if (!object->script) object->script = FF_NEW(ff_script_record);
  return object->script;
}

static void free_record(ff_object *object) {
  ff_script_record *record = object->script;
  if (!record) return;
  for (int i = 0; i < FF_CONSOLE_LINES; i++) {
    free(record->console[i].level);
    free(record->console[i].text);
  }
  free(record->state);
  free(record->error);
  free(record);
  object->script = NULL;
  object->script_error = NULL;
}

static bool is_running(const ff_object *object) {
  return object && object->script && object->script->running;
}

static void set_running(ff_world *world, ff_object *object, bool running, const char *error) {
  ff_script_record *record = ff_script_record_of(object);
  world->scripting.running += running - record->running;
  record->running = running;
  free(record->error);
  object->script_error = record->error = error ? ff_strdup(error) : NULL;
}

void ff_console_line_write_members(ff_buffer *out, const ff_console_line *line) {
  ff_json_string(out, "level", line->level);
  ff_json_string(out, "text", line->text);
  ff_json_string(out, "time", ff_format_time(line->time).text);
}

static void on_log(void *context, uint64_t number, const char *level, const char *text) {
  ff_world *world = context;
  ff_object *object = ff_scene_find(&world->scene, number);
  if (!is_running(object)) return;
  ff_console_line *line = &object->script->console[object->script->lines++ % FF_CONSOLE_LINES];
  free(line->level);
  free(line->text);
  *line = (ff_console_line){ff_now(), ff_strdup(level), ff_strdup(text)};
  if (world->observer) world->observer->on_console(world, number, line);
}

static void on_error(void *context, uint64_t number, const char *detail) {
  ff_world *world = context;
  ff_object *object = ff_scene_find(&world->scene, number);
  if (!is_running(object)) return;
  on_log(world, number, "error", detail);
  set_running(world, object, false, detail);
  ff_world_object_changed(world, object);
}

static void on_move(void *context, uint64_t number, ff_vec3 position, ff_quat rotation) {
  ff_world *world = context;
  ff_object *object = ff_scene_find(&world->scene, number);
  if (!is_running(object)) return;
  if (ff_largest(ff_abs3(position)) > (double)world->options->max_coordinate) {
    ff_scripts_remove(world->scripting.scripts, number);
    on_error(world, number, "It moved the object past the coordinate limit (--max-coordinate).");
    return;
  }
  if (object->spec.body != FF_BODY_DYNAMIC && !object->moving) FF_PUSH(world->scripting.moving, number);
  ff_dynamics_drive(world, object, position, rotation);
  ff_store_soon(world);
}

static void on_state(void *context, uint64_t number, const char *json) {
  ff_world *world = context;
  ff_object *object = ff_scene_find(&world->scene, number);
  if (!is_running(object)) return;
  free(object->script->state);
  object->script->state = ff_strdup(json);
  if (!object->script->state_unsaved) FF_PUSH(world->scripting.unsaved, number);
  object->script->state_unsaved = true;
  ff_store_soon(world);
}

static void on_idle(void *context) { ff_world_note_quiet(context); }

void ff_scripting_put(ff_world *world, ff_object *object, bool restart) {
  ff_scripting *scripting = &world->scripting;
  const ff_object_spec *spec = &object->spec;
  if (world->phase != FF_WORLD_OPEN) return;
  if (!spec->script) {
    if (object->script_error || is_running(object)) {
      ff_scripts_remove(scripting->scripts, spec->number);
      set_running(world, object, false, NULL);
    }
  } else if (restart) {
    if (!scripting->scripts)
      scripting->scripts = ff_scripts_new(
          &world->shard->loop, &(ff_script_handlers){on_move, on_state, on_log, on_error, on_idle, world});
    set_running(world, object, true, NULL);
    ff_scripts_put(scripting->scripts,
                   &(ff_script_def){spec->number, ff_object_id_of(spec->number).text, spec->name,
                                    spec->script, object->script->state, spec->position, spec->rotation});
  } else if (is_running(object)) {
    ff_scripts_place(scripting->scripts, spec->number, spec->position, spec->rotation);
  }
}

void ff_scripting_remove(ff_world *world, ff_object *object) {
  if (is_running(object)) {
    ff_scripts_remove(world->scripting.scripts, object->spec.number);
    world->scripting.running--;
  }
  free_record(object);
}

static ff_script_person person_of(const ff_occupant *occupant) {
  return (ff_script_person){occupant->id.text, occupant->name, occupant->body.position};
}

static void rest_still_objects(ff_world *world) {
  ff_scripting *scripting = &world->scripting;
  size_t kept = 0;
  for (size_t i = 0; i < scripting->moving.count; i++) {
    ff_object *object = ff_scene_find(&world->scene, scripting->moving.items[i]);
    if (!object || !object->moving || object->body) continue;
    if (world->tick - object->hopped_at < STILL_TICKS)
      scripting->moving.items[kept++] = object->spec.number;
    else
      ff_dynamics_rest(world, object);
  }
  scripting->moving.count = kept;
}

void ff_scripting_tick(ff_world *world) {
  ff_scripting *scripting = &world->scripting;
  rest_still_objects(world);
  if (!scripting->running) return;
  scripting->people.count = 0;
  for (size_t slot = 0; slot < world->occupants.slots.count; slot++) {
    const ff_occupant *occupant = world->occupants.slots.items[slot];
    if (occupant && occupant->visible) FF_PUSH(scripting->people, person_of(occupant));
  }
  ff_scripts_tick(scripting->scripts, FF_TICK_SECONDS, scripting->people.items, scripting->people.count);
}

bool ff_scripting_is_active(const ff_world *world) {
  return world->scripting.running && uv_now(&world->shard->loop) < world->scripting.wanted_until;
}

bool ff_scripting_is_busy(const ff_world *world) {
  return world->scripting.scripts && ff_scripts_busy(world->scripting.scripts);
}

void ff_scripting_keep_running(ff_world *world) {
  world->scripting.wanted_until = uv_now(&world->shard->loop) + UNWATCHED_MILLISECONDS;
  if (world->scripting.running) ff_tick_reschedule(world);
}

bool ff_use(ff_world *world, const ff_occupant *occupant, const ff_object *object, ff_error *error) {
  if (!is_running(object))
    return FF_FAIL(error, 422, "The object has no running script, so using it does nothing.");
  ff_vec3 middle = ff_box_centre(ff_capsule_box(ff_avatar_capsule(occupant->body.position)));
  if (ff_distance(middle, ff_box_clamp(object->solid.bounds, middle)) > USE_REACH)
    return FF_FAIL(error, 422, "It is out of reach. Go within %g m of it.", USE_REACH);
  ff_script_person who = person_of(occupant);
  ff_scripts_use(world->scripting.scripts, object->spec.number, &who);
  return true;
}

void ff_scripting_contact(ff_world *world, const ff_object *object, const ff_contact *contact) {
  if (!is_running(object)) return;
  ff_buffer json = {0};
  ff_json_open(&json, NULL, '{');
  ff_contact_write_members(&json, contact);
  ff_json_close(&json, '}');
  ff_scripts_contact(world->scripting.scripts, object->spec.number, json.bytes);
  ff_buffer_free(&json);
}

void ff_scripting_close(ff_world *world) {
  for (size_t i = 0; i < world->scene.objects.count; i++)
    if (world->scene.objects.items[i]->script) world->scene.objects.items[i]->script->running = false;
  if (world->scripting.scripts) ff_scripts_close(world->scripting.scripts);
  world->scripting.scripts = NULL;
  world->scripting.running = 0;
  ff_world_note_quiet(world);
}

void ff_scripting_free(ff_world *world) {
  for (size_t i = 0; i < world->scene.objects.count; i++) free_record(world->scene.objects.items[i]);
  free(world->scripting.unsaved.items);
  free(world->scripting.moving.items);
  free(world->scripting.people.items);
}
