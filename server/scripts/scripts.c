#include "server/scripts/scripts.h"

#include <stdlib.h>

#include "server/base/json_write.h"
#include "server/base/log.h"
#include "server/scripts/table.h"

enum {
  MAX_EVENTS = 256,   /* waiting for one script */
  SILENCE_MS = 20000, /* the host stops runaway scripts itself, so this is for a host that is stuck */
  YOUNG_MS = 60000,
  MAX_LOSSES = 3,
};

static void send_changes(uv_timer_t *timer);
static void on_lost(void *context);

static ff_script *find(const ff_scripts *scripts, uint64_t object) {
  for (size_t i = 0; i < scripts->slots.count; i++)
    if (scripts->slots.items[i].object == object && scripts->slots.items[i].run)
      return &scripts->slots.items[i];
  return NULL;
}

static ff_script *free_slot(ff_scripts *scripts) {
  for (size_t i = 0; i < scripts->slots.count; i++)
    if (!scripts->slots.items[i].run) return &scripts->slots.items[i];
  FF_PUSH(scripts->slots, (ff_script){0});
  return &scripts->slots.items[scripts->slots.count - 1];
}

static void vacate(ff_scripts *scripts, ff_script *script) {
  if (script->run) scripts->live--;
  free(script->id);
  free(script->name);
  free(script->source);
  free(script->state);
  ff_buffer_free(&script->events);
  *script = (ff_script){.hosted = script->hosted};
}

static void note_change(ff_scripts *scripts) {
  scripts->changed = true;
  if (!scripts->asking) uv_timer_start(&scripts->timer, send_changes, 0, 0);
}

static void end_child(ff_scripts *scripts) {
  if (scripts->child) ff_script_child_close(scripts->child);
  scripts->child = NULL;
  scripts->asking = scripts->wants_people = false;
  for (size_t i = 0; i < scripts->slots.count; i++) {
    scripts->slots.items[i].hosted = false;
    scripts->slots.items[i].unsent = scripts->slots.items[i].run != 0;
  }
}

static void tell_if_idle(ff_scripts *scripts) {
  if (!scripts->closed && !ff_scripts_busy(scripts)) scripts->handlers.on_idle(scripts->handlers.context);
}

void ff_scripts_stop(ff_scripts *scripts, ff_script *script, const char *detail) {
  uint64_t object = script->object;
  vacate(scripts, script);
  note_change(scripts);
  scripts->handlers.on_error(scripts->handlers.context, object, detail);
}

static void stop_all(ff_scripts *scripts, const char *detail) {
  for (size_t i = 0; i < scripts->slots.count && !scripts->closed; i++)
    if (scripts->slots.items[i].run) ff_scripts_stop(scripts, &scripts->slots.items[i], detail);
}

static void check_silence(uv_timer_t *timer) {
  ff_scripts *scripts = timer->data;
  if (uv_now(timer->loop) - scripts->heard >= SILENCE_MS) on_lost(scripts);
}

static void ask(ff_scripts *scripts, ff_buffer *lines) {
  scripts->asking = true;
  scripts->heard = uv_now(scripts->timer.loop);
  ff_script_child_send(scripts->child, lines);
  uv_timer_start(&scripts->timer, check_silence, SILENCE_MS, SILENCE_MS / 10);
}

void ff_scripts_answered(ff_scripts *scripts) {
  scripts->asking = false;
  uv_timer_stop(&scripts->timer);
  if (scripts->changed) note_change(scripts);
  tell_if_idle(scripts);
}

static void on_lost(void *context) {
  ff_scripts *scripts = context;
  ff_log("The script host ended or stopped answering.");
  end_child(scripts);
  note_change(scripts);
  scripts->losses = uv_now(scripts->timer.loop) - scripts->started < YOUNG_MS ? scripts->losses + 1 : 1;
  if (scripts->losses < MAX_LOSSES) return;
  scripts->losses = 0;
  stop_all(scripts,
           "The script host keeps ending. It needs Node.js 18 or later as `node` in the server's PATH, "
           "and enough memory. Save the script to try again.");
}

static void send_changes(uv_timer_t *timer) {
  ff_scripts *scripts = timer->data;
  scripts->changed = false;
  if (!scripts->live) {
    end_child(scripts);
    scripts->seconds = 0;
    tell_if_idle(scripts);
    return;
  }
  if (!scripts->child) {
    ff_error error;
    ff_script_child_handlers handlers = {ff_scripts_read_frame, on_lost, scripts};
    scripts->child = ff_script_child_start(timer->loop, &handlers, &error);
    scripts->started = uv_now(timer->loop);
    if (!scripts->child) {
      stop_all(scripts, error.detail);
      return;
    }
  }
  ff_buffer lines = {0};
  ff_scripts_write_changes(scripts, &lines);
  ask(scripts, &lines);
}

ff_scripts *ff_scripts_new(uv_loop_t *loop, const ff_script_handlers *handlers) {
  ff_scripts *scripts = FF_NEW(ff_scripts);
  scripts->handlers = *handlers;
  uv_timer_init(loop, &scripts->timer);
  scripts->timer.data = scripts;
  return scripts;
}

static void on_closed(uv_handle_t *handle) {
  ff_scripts *scripts = handle->data;
  for (size_t i = 0; i < scripts->slots.count; i++) vacate(scripts, &scripts->slots.items[i]);
  free(scripts->slots.items);
  free(scripts);
}

void ff_scripts_close(ff_scripts *scripts) {
  scripts->closed = true;
  end_child(scripts);
  uv_close((uv_handle_t *)&scripts->timer, on_closed);
}

static char *copy(const char *text) { return text ? ff_strdup(text) : NULL; }

void ff_scripts_put(ff_scripts *scripts, const ff_script_def *def) {
  ff_script *script = find(scripts, def->object);
  if (!script) script = free_slot(scripts);
  vacate(scripts, script);
  *script = (ff_script){.object = def->object,
                        .run = ++scripts->last_run,
                        .id = copy(def->id),
                        .name = copy(def->name),
                        .source = copy(def->source),
                        .state = copy(def->state),
                        .position = def->position,
                        .rotation = def->rotation,
                        .hosted = script->hosted,
                        .unsent = true};
  scripts->live++;
  note_change(scripts);
}

void ff_scripts_remove(ff_scripts *scripts, uint64_t object) {
  ff_script *script = find(scripts, object);
  if (!script) return;
  vacate(scripts, script);
  note_change(scripts);
}

static bool is_at(const ff_script *script, ff_vec3 position, ff_quat rotation) {
  for (int i = 0; i < 4; i++)
    if (ff_abs(script->rotation.at[i] - rotation.at[i]) > 1e-12) return false;
  return ff_distance(script->position, position) == 0;
}

void ff_scripts_place(ff_scripts *scripts, uint64_t object, ff_vec3 position, ff_quat rotation) {
  ff_script *script = find(scripts, object);
  if (!script || is_at(script, position, rotation)) return;
  script->position = position;
  script->rotation = rotation;
  script->placing++;
  script->placed = true;
}

/* Opens an event's JSON object, or gives NULL if there is no script or no room. */
static ff_buffer *begin_event(ff_scripts *scripts, uint64_t object, const char *type) {
  ff_script *script = find(scripts, object);
  if (!script || script->event_count == MAX_EVENTS) return NULL;
  if (!script->event_count++) ff_json_open(&script->events, NULL, '[');
  ff_json_open(&script->events, NULL, '{');
  ff_json_string(&script->events, "type", type);
  return &script->events;
}

void ff_scripts_use(ff_scripts *scripts, uint64_t object, const ff_script_person *who) {
  ff_buffer *event = begin_event(scripts, object, "use");
  if (!event) return;
  ff_scripts_write_person(event, "who", who);
  ff_json_close(event, '}');
}

void ff_scripts_contact(ff_scripts *scripts, uint64_t object, const char *contact) {
  ff_buffer *event = begin_event(scripts, object, "contact");
  if (!event) return;
  ff_json_raw(event, "contact", contact);
  ff_json_close(event, '}');
}

bool ff_scripts_busy(const ff_scripts *scripts) { return scripts->asking || scripts->changed; }

void ff_scripts_tick(ff_scripts *scripts, double seconds, const ff_script_person *people, size_t count) {
  if (!scripts->live) return;
  scripts->seconds += seconds;
  if (ff_scripts_busy(scripts)) return;
  ff_buffer lines = {0};
  ff_scripts_write_tick(scripts, people, count, &lines);
  scripts->seconds = 0;
  ask(scripts, &lines);
}
