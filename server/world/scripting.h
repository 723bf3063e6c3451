/* Connects a world's objects with their scripts, which run beside the tick and never in it. */
#pragma once
#include "db/contacts.h"
#include "server/scripts/scripts.h"
#include "server/world/occupants.h"

enum { FF_CONSOLE_LINES = 100 };

typedef struct {
  int64_t time;
  char *level, *text;
} ff_console_line;

/* What an object's script has left behind. */
typedef struct ff_script_record {
  char *state, *error; /* NULL for none */
  bool running, state_unsaved;
  ff_console_line console[FF_CONSOLE_LINES]; /* a ring */
  uint64_t lines;
} ff_script_record;

typedef struct {
  ff_scripts *scripts; /* made with the first */
  uint32_t running;
  uint64_t wanted_until;             /* a loop time: with nobody in the world, scripts run only until then */
  FF_LIST(uint64_t) unsaved, moving; /* object numbers */
  FF_LIST(ff_script_person) people;
} ff_scripting;

/* After an edit or loading: starts, restarts or stops the script, or tells it where its object now is. */
void ff_scripting_put(ff_world *world, ff_object *object, bool restart);
/* Before an object leaves the scene. */
void ff_scripting_remove(ff_world *world, ff_object *object);
void ff_scripting_tick(ff_world *world);
bool ff_scripting_is_active(const ff_world *world);
bool ff_scripting_is_busy(const ff_world *world);
/* A request has come, so someone may be watching the scripts' work. */
void ff_scripting_keep_running(ff_world *world);
bool ff_use(ff_world *world, const ff_occupant *occupant, const ff_object *object, ff_error *error);
void ff_scripting_contact(ff_world *world, const ff_object *object, const ff_contact *contact);
void ff_scripting_close(ff_world *world);
void ff_scripting_free(ff_world *world);

/* Made when first needed. */
ff_script_record *ff_script_record_of(ff_object *object);
void ff_console_line_write_members(ff_buffer *out, const ff_console_line *line);
