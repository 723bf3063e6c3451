/* What the server keeps of each script: enough to start it again in a new host. One request is out at a time,
 * and what happens meanwhile waits here, so a slow host makes no queue grow. */
#pragma once
#include "server/base/alloc.h"
#include "server/scripts/child.h"
#include "server/scripts/scripts.h"

typedef struct {
  uint64_t object;
  uint32_t run;     /* 0 in a free slot */
  uint32_t placing; /* counts moves from outside; the host's moves name the last that it knew */
  char *id, *name, *source, *state;
  ff_vec3 position;
  ff_quat rotation;
  ff_buffer events; /* the start of a JSON array */
  unsigned event_count;
  bool hosted; /* the host has something in this slot */
  bool unsent, placed;
} ff_script;

struct ff_scripts {
  ff_script_handlers handlers;
  FF_LIST(ff_script) slots;
  size_t live;
  uint32_t last_run;
  ff_script_child *child;
  uv_timer_t timer;        /* the watchdog while a request is out; otherwise it sends the next */
  uint64_t heard, started; /* loop times */
  unsigned losses;         /* hosts in a row that ended young */
  double seconds;          /* owed to the next tick */
  bool asking, changed, wants_people, closed;
};

/* scripts.c */
void ff_scripts_stop(ff_scripts *scripts, ff_script *script, const char *detail);
void ff_scripts_answered(ff_scripts *scripts);

/* requests.c: each adds lines for the host. */
void ff_scripts_write_changes(ff_scripts *scripts, ff_buffer *out);
void ff_scripts_write_tick(ff_scripts *scripts, const ff_script_person *people, size_t count, ff_buffer *out);
void ff_scripts_write_person(ff_buffer *out, const char *key, const ff_script_person *person);

/* replies.c */
bool ff_scripts_read_frame(void *context, const ff_script_frame *frame, const char *body);
