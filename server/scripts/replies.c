/* What the host says. It runs users' code, so all of it is checked. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/json_read.h"
#include "server/base/text.h"
#include "server/scripts/table.h"

/* As in host/wire.ts. */
enum { ALIVE, DONE, MOVE, STATE, STOPPED, LOG, WARN, ERROR, KIND_COUNT };
enum { MAX_STATE_DEPTH = 32 };

static bool read_move(ff_scripts *scripts, ff_script *script, const char *body, size_t size) {
  struct {
    double placing;
    ff_vec3 position;
    ff_quat rotation;
  } move;
  if (size != sizeof move) return false;
  memcpy(&move, body, size);
  double squares = 0;
  for (int i = 0; i < 4; i++) squares += move.rotation.at[i] * move.rotation.at[i];
  if (!(fabs(squares - 1) < 1e-9)) return false;
  for (int i = 0; i < 3; i++)
    if (!isfinite(move.position.at[i])) return false;
  if (move.placing != script->placing) return true;
  script->position = move.position;
  script->rotation = move.rotation;
  scripts->handlers.on_move(scripts->handlers.context, script->object, move.position, move.rotation);
  return true;
}

static void read_state(ff_scripts *scripts, ff_script *script, const char *json) {
  ff_error error = {0};
  cJSON *parsed = ff_json_parse(json, strlen(json), MAX_STATE_DEPTH, &error);
  if (!parsed) {
    ff_error refusal;
    ff_error_set(&refusal, 422, "self.state cannot be stored. %s", error.detail);
    ff_scripts_stop(scripts, script, refusal.detail);
    return;
  }
  cJSON_Delete(parsed);
  free(script->state);
  script->state = ff_strdup(json);
  scripts->handlers.on_state(scripts->handlers.context, script->object, json);
}

static bool read_text(ff_scripts *scripts, ff_script *script, const ff_script_frame *frame,
                      const char *body) {
  static const char *const LEVELS[] = {[LOG] = "log", [WARN] = "warn", [ERROR] = "error"};
  if (memchr(body, 0, frame->size) || !ff_utf8_valid(body, frame->size)) return false;
  char *text = memcpy(ff_alloc(frame->size + 1, 1), body, frame->size);
  if (frame->kind == STATE)
    read_state(scripts, script, text);
  else if (frame->kind == STOPPED)
    ff_scripts_stop(scripts, script, text);
  else
    scripts->handlers.on_log(scripts->handlers.context, script->object, LEVELS[frame->kind], text);
  free(text);
  return true;
}

bool ff_scripts_read_frame(void *context, const ff_script_frame *frame, const char *body) {
  ff_scripts *scripts = context;
  scripts->heard = uv_now(scripts->timer.loop);
  if (frame->kind == ALIVE) return true;
  if (frame->kind == DONE) {
    if (!scripts->asking || frame->size != 1) return false;
    scripts->wants_people = body[0] != 0;
    ff_scripts_answered(scripts);
    return true;
  }
  if (frame->kind >= KIND_COUNT || frame->slot >= scripts->slots.count || !frame->run) return false;
  ff_script *script = &scripts->slots.items[frame->slot];
  if (script->run != frame->run) return true;
  if (frame->kind == MOVE) return read_move(scripts, script, body, frame->size);
  return read_text(scripts, script, frame, body);
}
