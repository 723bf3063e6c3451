/* One world's object scripts, run in QuickJS in a Node child process. Nothing here waits: calls queue
 * messages, and the handlers are called on a later turn of the loop. */
#pragma once
#include <stddef.h>
#include <uv.h>

#include "protocol/geometry/vec.h"

typedef struct ff_scripts ff_scripts;

/* None is called for a script that has since been replaced or removed. Text lasts until they return. */
typedef struct {
  /* Its script assigned `self.position` or `self.rotation`. Both are finite, and the rotation has length 1.
   */
  void (*on_move)(void *context, uint64_t object, ff_vec3 position, ff_quat rotation);
  /* Its stored state has changed; at most a few times a second. */
  void (*on_state)(void *context, uint64_t object, const char *json);
  /* `level` is "log", "warn" or "error". A script that floods is cut short, and says so. */
  void (*on_log)(void *context, uint64_t object, const char *level, const char *text);
  /* It has been stopped, and stays so until it is put again. With no Node, every script gets this. */
  void (*on_error)(void *context, uint64_t object, const char *detail);
  /* `ff_scripts_busy` has become false. */
  void (*on_idle)(void *context);
  void *context;
} ff_script_handlers;

typedef struct {
  uint64_t object;
  const char *id, *name, *source;
  const char *state; /* JSON, or NULL */
  ff_vec3 position;
  ff_quat rotation;
} ff_script_def;

/* Someone who can set off a trigger region. */
typedef struct {
  const char *id, *name;
  ff_vec3 position; /* of the feet */
} ff_script_person;

/* The child starts with the first script. */
ff_scripts *ff_scripts_new(uv_loop_t *loop, const ff_script_handlers *handlers);
/* Ends the child and frees itself later. No handler is called after this. */
void ff_scripts_close(ff_scripts *scripts);

/* Starts the script, or starts it afresh. Its top level runs at once, without waiting for a tick. */
void ff_scripts_put(ff_scripts *scripts, const ff_script_def *def);
void ff_scripts_remove(ff_scripts *scripts, uint64_t object);
/* Something else has moved the object. Moves that its script made before it knew are dropped. */
void ff_scripts_place(ff_scripts *scripts, uint64_t object, ff_vec3 position, ff_quat rotation);
/* For the next tick. `contact` is a JSON object. */
void ff_scripts_use(ff_scripts *scripts, uint64_t object, const ff_script_person *who);
void ff_scripts_contact(ff_scripts *scripts, uint64_t object, const char *contact);

/* Whether the last tick, or a put, is still unanswered. Never for good: a stuck or dead child is replaced. */
bool ff_scripts_busy(const ff_scripts *scripts);
/* Runs events, timers and `onTick`. While busy it only adds `seconds` to the next tick's. */
void ff_scripts_tick(ff_scripts *scripts, double seconds, const ff_script_person *people, size_t count);
