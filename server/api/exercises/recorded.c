/* Attempts that were recorded elsewhere, and are sent whole. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/api/exercises/handlers.h"
#include "server/base/clock.h"

enum { TIME, X, Y, Z, BUTTONS, HAND, ROLL, FORCE, SEQ, COLUMNS };
enum { MOST_SAMPLES = 500000 };
static const double LARGEST_FORCE = 1e6;

typedef struct {
  ff_inquiry inquiry;
  const cJSON *rows;
  ff_samples samples;
} recording;

static void clear_recording(void *state) {
  free(((recording *)state)->samples.items);
  ff_inquiry_clear(state);
}

static bool is_whole(double value, double most) {
  return value >= 0 && value <= most && value == floor(value);
}

/* Returns what is wrong with the row, or NULL. */
static const char *read_row(const cJSON *row, double max_coordinate, ff_sample *out) {
  double cells[COLUMNS] = {0};
  int count = 0;
  const cJSON *cell = cJSON_IsArray(row) ? row->child : NULL;
  for (; cell && cJSON_IsNumber(cell) && count < COLUMNS; cell = cell->next)
    cells[count++] = cell->valuedouble;
  if (cell || count <= Z)
    return "must be numbers: [t, x, y, z], and then if needed buttons, hand, roll and force";
  ff_vec3 position = ff_v3(cells[X], cells[Y], cells[Z]);
  if (ff_largest(ff_abs3(position)) > max_coordinate)
    return "is past the coordinate limit (--max-coordinate)";
  if (!is_whole(cells[BUTTONS], UINT16_MAX)) return "must have as its buttons a whole number from 0 to 65535";
  if (!is_whole(cells[HAND], FF_DRILL_HANDS - 1)) return "must have as its hand 0 or 1";
  if (cells[FORCE] < 0 || cells[FORCE] > LARGEST_FORCE) return "must have as its force a size in newtons";
  if (!is_whole(cells[SEQ], UINT32_MAX)) return "must have as its seq a whole number";
  *out = (ff_sample){cells[TIME],
                     position,
                     (float)remainder(cells[ROLL], 2 * FF_PI),
                     (float)cells[FORCE],
                     (uint32_t)cells[SEQ],
                     (uint16_t)cells[BUTTONS],
                     (uint16_t)cells[HAND]};
  return NULL;
}

static bool read_samples(ff_call *call, recording *r) {
  double began = 0, latest = 0;
  for (const cJSON *row = r->rows->child; row; row = row->next) {
    if (r->samples.count == MOST_SAMPLES)
      return FF_FAIL(&call->error, 422, "`samples` is past the limit of %d. Thin them out.", MOST_SAMPLES);
    ff_sample sample = {0};
    const char *fault = read_row(row, (double)call->host->options->max_coordinate, &sample);
    if (!r->samples.count) began = sample.time;
    sample.time -= began;
    if (!fault && sample.time < latest) fault = "is earlier than the one before it. Times must not go back";
    if (!fault && sample.time > FF_LONGEST_ATTEMPT)
      fault = "is past the limit of a day from the first. Times are in seconds";
    if (fault) return FF_FAIL(&call->error, 422, "`samples[%zu]` %s.", r->samples.count, fault);
    latest = sample.time;
    FF_PUSH(r->samples, sample);
  }
  return true;
}

static void score(ff_call *call) {
  recording *r = call->state;
  if (!read_samples(call, r)) return;
  ff_attempt *attempt = &r->inquiry.attempt;
  ff_run *run = ff_run_new(&r->inquiry.exercise->drill, &attempt->layout, false);
  for (size_t i = 0; i < r->samples.count; i++) ff_run_add(run, &r->samples.items[i]);
  attempt->samples = (uint32_t)r->samples.count;
  ff_attempt_set_score(attempt, run->drill, ff_run_finish(run));
  ff_run_free(run);
}

static void store(ff_call *call, ff_db *db) {
  const recording *r = call->state;
  if (ff_db_add_attempt(db, &r->inquiry.attempt))
    ff_db_add_samples(db, r->inquiry.attempt.id.text, 0, r->samples.items, r->samples.count);
  else
    ff_error_set(&call->error, 404, "The exercise was deleted while this attempt was being scored.");
}

static void stored(ff_call *call) {
  const ff_inquiry *inquiry = call->state;
  ff_training_totals *totals = &call->world->exercises->totals;
  totals->attempts++;
  totals->samples += inquiry->attempt.samples;
  ff_announce_attempt(call->world, &inquiry->attempt, inquiry->exercise);
  ff_attempt_write(&call->out, NULL, &inquiry->attempt, inquiry->exercise, call->access.role);
  ff_answer(call, 201);
}

static void scored(ff_call *call) {
  ff_class_has_room(call->world->exercises, 1, ((const recording *)call->state)->samples.count, &call->error);
  if (!ff_refused(call)) ff_call_commit(call, store, stored);
}

/* The name given, or else the avatar's, or the invite's label. */
static void read_name(ff_call *call, const ff_fields *fields, ff_attempt *attempt) {
  const char *name = call->caller ? call->caller->name : "API";
  ff_invites invites =
      call->caller ? (ff_invites){0} : ff_directory_invites(call->host->directory, call->world->name);
  for (size_t i = 0; i < invites.count; i++)
    if (strcmp(invites.items[i].id.text, call->access.invite.text) == 0 && *invites.items[i].label)
      name = invites.items[i].label;
  if (ff_field_text(fields, "name", FF_AVATAR_NAME_CHARACTERS, &name) && !*name)
    ff_field_refuse(fields, "name", "must not be empty.");
  snprintf(attempt->name, sizeof attempt->name, "%.*s", (int)sizeof attempt->name - 1, name);
  free(invites.items);
}

void ff_record_attempt(ff_call *call) {
  recording *r = ff_inquiry_begin(call, sizeof *r, clear_recording);
  if (!r) return;
  ff_inquiry *inquiry = &r->inquiry;
  ff_inquiry_find_exercise(call, call->id);
  ff_fields fields =
      ff_fields_of(call->body, "", (const char *const[]){"samples", "name", NULL}, &call->error);
  r->rows = ff_field(&fields, "samples");
  if (!cJSON_IsArray(r->rows) || !r->rows->child)
    ff_field_refuse(&fields, "samples", "must be a list of [t, x, y, z], with at least one.");
  ff_attempt *attempt = &inquiry->attempt;
  *attempt = (ff_attempt){
      .id = ff_new_id('t'), .person = inquiry->self, .state = FF_ATTEMPT_FINISHED, .started = ff_now()};
  read_name(call, &fields, attempt);
  if (!call->error.status) ff_inquiry_take_load(call);
  if (ff_refused(call)) return;
  attempt->exercise = inquiry->exercise->id;
  attempt->updated = attempt->started;
  attempt->layout = ff_recorded_layout(call->world, inquiry->exercise);
  if (call->caller) attempt->avatar = call->caller->id;
  ff_call_offload(call, call->host->reading, score, scored);
}
