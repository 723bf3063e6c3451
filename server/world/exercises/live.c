/* Attempts under way. Each sample is scored and held before its pose is answered. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/clock.h"
#include "server/training/trail.h"
#include "server/world/devices/devices.h"
#include "server/world/exercises/class.h"

enum { ABANDONED_AFTER_MILLISECONDS = 15 * 60 * 1000, MOST_UNSAVED = 250000 };
/* How far a device's own clock may date a sample back. A board cannot wait as long for late ones. */
static const double LATEST_ARRIVAL = 0.5, BOARD_DELAY = 0.1;
/* How much of the path, each way, the aids know of. */
static const double AIDED_WIDTHS = 2;

ff_live *ff_live_of(const ff_world *world, const ff_person_id *person) {
  for (size_t i = 0; world->exercises && i < world->exercises->lives.count; i++) {
    ff_live *live = world->exercises->lives.items[i];
    if (!ff_attempt_is_over(&live->record) && ff_same_person(&live->record.person, person)) return live;
  }
  return NULL;
}

static ff_live *live_of_avatar(const ff_world *world, const ff_occupant *occupant) {
  if (!world->exercises || !world->exercises->lives.count) return NULL;
  ff_person_id person = ff_person_of(world, occupant);
  return ff_live_of(world, &person);
}

ff_live *ff_live_named(const ff_world *world, const char *id) {
  for (size_t i = 0; i < world->exercises->lives.count; i++)
    if (strcmp(world->exercises->lives.items[i]->record.id.text, id) == 0)
      return world->exercises->lives.items[i];
  return NULL;
}

bool ff_class_has_room(const ff_class *class, size_t attempts, size_t samples, ff_error *error) {
  if (class->totals.attempts + attempts <= FF_MOST_ATTEMPTS &&
      class->totals.samples + samples < FF_MOST_STORED_SAMPLES)
    return true;
  return FF_FAIL(
      error, 429,
      "The world is at its limit of %d attempts or %d samples. An owner can export and delete old ones.",
      FF_MOST_ATTEMPTS, FF_MOST_STORED_SAMPLES);
}

void ff_attempt_set_score(ff_attempt *attempt, const ff_drill *drill, ff_score score) {
  ff_verdict verdict = ff_judge(drill, &score);
  attempt->score = score;
  attempt->passed = verdict.passed && ff_attempt_is_over(attempt);
  attempt->accuracy = verdict.accuracy;
}

const ff_attempt *ff_live_record(ff_live *live) {
  live->record.lead_in = live->run->lead_in;
  ff_attempt_set_score(&live->record, live->run->drill, ff_run_score(live->run));
  return &live->record;
}

void ff_announce_attempt(ff_world *world, const ff_attempt *attempt, const ff_exercise *exercise) {
  ff_buffer message = {0};
  ff_class_message_begin(&message, "attempt");
  ff_attempt_write(&message, "attempt", attempt, exercise, FF_VISITOR);
  ff_class_tell(world, &message, &attempt->person, FF_OWNER);
}

void ff_live_announce(ff_world *world, ff_live *live) {
  if (live->is_stored) ff_announce_attempt(world, ff_live_record(live), live->exercise);
}

static void set_state(ff_world *world, ff_live *live, ff_attempt_state state) {
  if (live->record.state == state) return;
  live->record.state = state;
  live->has_changed = true;
  ff_store_soon(world);
  ff_live_announce(world, live);
}

ff_live *ff_live_add(ff_world *world, ff_exercise *exercise, const ff_attempt *record) {
  ff_live *live = FF_NEW(ff_live);
  live->record = *record;
  live->exercise = ff_exercise_hold(exercise);
  live->run = ff_run_new(&exercise->drill, &record->layout, true);
  live->signal.metal = -1;
  live->device_time = NAN;
  FF_PUSH(ff_class_of(world)->lives, live);
  return live;
}

ff_live *ff_live_begin(ff_world *world, ff_exercise *exercise, const ff_occupant *occupant,
                       const ff_layout *layout) {
  int64_t now = ff_now();
  ff_attempt record = {.id = ff_new_id('t'),
                       .exercise = exercise->id,
                       .avatar = occupant->id,
                       .person = ff_person_of(world, occupant),
                       .live = true,
                       .started = now,
                       .updated = now,
                       .layout = *layout};
  snprintf(record.name, sizeof record.name, "%s", occupant->name);
  world->exercises->totals.attempts++;
  return ff_live_add(world, exercise, &record);
}

void ff_live_end(ff_world *world, ff_live *live, ff_attempt_state ending) {
  ff_run_finish(live->run);
  set_state(world, live, live->run->is_complete ? FF_ATTEMPT_FINISHED : ending);
  ff_review_lump(world, live->exercise->object);
}

void ff_live_free(ff_live *live) {
  ff_run_free(live->run);
  ff_exercise_release(live->exercise);
  free(live->unsaved.items);
  free(live);
}

void ff_live_drop(ff_world *world, ff_live *live) {
  ff_class *class = world->exercises;
  if (!ff_attempt_is_over(&live->record)) ff_live_end(world, live, FF_ATTEMPT_ABANDONED);
  size_t kept = 0;
  for (size_t i = 0; i < class->lives.count; i++)
    if (class->lives.items[i] != live) class->lives.items[kept++] = class->lives.items[i];
  class->lives.count = kept;
  ff_live_free(live);
}

static double read_clock(const ff_live *live) {
  return live->clock_origin ? live->clock + floor((double)(uv_hrtime() - live->clock_origin) / 1e3) / 1e6
                            : live->clock;
}

void ff_live_note_presence(ff_world *world, const ff_person_id *person, const ff_occupant *leaving) {
  ff_live *live = ff_live_of(world, person);
  if (!live) return;
  if (ff_avatar_of(world, person, leaving)) {
    set_state(world, live, live->run->scored ? FF_ATTEMPT_RUNNING : FF_ATTEMPT_WAITING);
    return;
  }
  /* A dead link is noticed late, and that time is not the trainee's. */
  live->clock = fmin(read_clock(live), live->run->latest + FF_SETTLING_SECONDS);
  live->clock_origin = 0;
  set_state(world, live, FF_ATTEMPT_AWAY);
}

static bool is_past_limit(const ff_live *live, double time) {
  return live->run->scored && time - live->run->began > live->exercise->drill.limit;
}

/* No sample that is still to come will be dated before this. */
static double settled_time(const ff_live *live, double now) {
  return fmax(live->run->latest,
              now - (live->exercise->drill.kind == FF_DRILL_TRANSFER ? BOARD_DELAY : LATEST_ARRIVAL));
}

/* A network bunches samples. The device's clock spreads them out again, within limits that leave no room to
 * cheat. */
static double date_sample(ff_live *live, double device_time) {
  double now = read_clock(live), claimed = live->run->latest + (device_time - live->device_time);
  live->device_time = device_time;
  return isfinite(claimed) ? ff_clamp(claimed, settled_time(live, now), now) : now;
}

/* `device_time` is NAN if there is none. */
static void take(ff_world *world, ff_live *live, ff_sample sample, double device_time) {
  sample.time = date_sample(live, device_time);
  if (!live->clock_origin) live->clock_origin = uv_hrtime();
  if (is_past_limit(live, sample.time) || !ff_run_accepts(live->run, &sample)) {
    ff_live_end(world, live, FF_ATTEMPT_AT_LIMIT);
    return;
  }
  ff_run_add(live->run, &sample);
  FF_PUSH(live->unsaved, sample);
  live->record.samples++;
  live->record.updated = ff_now();
  live->has_changed = true;
  bool is_full = ++world->exercises->totals.samples >= FF_MOST_STORED_SAMPLES ||
                 live->record.samples >= FF_MOST_LIVE_SAMPLES || live->unsaved.count >= MOST_UNSAVED;
  if (live->run->is_complete || is_full)
    ff_live_end(world, live, FF_ATTEMPT_AT_LIMIT);
  else if (live->run->scored)
    set_state(world, live, FF_ATTEMPT_RUNNING);
}

/* The score picks a hand up wherever it turns up. A wall must not, or pushing into the next lane would open
 * it. */
static void move_aids(ff_live *live, ff_vec3 hand, double step, bool is_put_down) {
  const ff_trace_drill *trace = &live->exercise->drill.trace;
  double at = live->aided_at, reach = AIDED_WIDTHS * trace->width + step;
  bool is_walled = live->exercise->aids.wall > 0 && live->run->scored > 1 && !is_put_down;
  live->aided_at = is_walled ? ff_trail_nearest(trace->line, hand, at - reach, at + reach, at).along
                             : ff_trace_along(live->run);
}

void ff_exercises_sample(ff_world *world, const ff_occupant *occupant, const ff_exercise_pose *pose) {
  ff_live *live = live_of_avatar(world, occupant);
  if (!live) return;
  /* A lump is marked on the organ, however deep the hand has gone; and only the organ's push is its force. */
  bool palpates = live->exercise->drill.kind == FF_DRILL_PALPATION;
  double force = !palpates                                 ? ff_length(pose->force)
                 : pose->touched == live->exercise->object ? pose->tissue_force
                                                           : 0;
  double step = ff_distance(pose->position, ff_run_last(live->run)->position);
  const ff_device_pose *heard = &occupant->device->tips[pose->hand].pose;
  live->record.avatar = occupant->id;
  take(world, live,
       (ff_sample){.position = palpates ? pose->proxy : pose->position,
                   .roll = (float)remainder(2 * atan2(pose->rotation.z, pose->rotation.w), 2 * FF_PI),
                   .force = (float)force,
                   .seq = pose->seq,
                   .buttons = (uint16_t)pose->buttons,
                   .hand = pose->hand != 0},
       heard->has_time ? heard->time : NAN);
  if (live->exercise->drill.trace.line && ff_run_heeds(live->run, pose->hand))
    move_aids(live, pose->position, step, heard->lift);
}

bool ff_live_mark(ff_world *world, const ff_occupant *occupant, ff_error *error) {
  ff_live *live = live_of_avatar(world, occupant);
  if (!live || !live->run->scored)
    return FF_FAIL(error, 409, "There is nothing to mark yet. Start an attempt, and send a pose.");
  ff_sample last = *ff_run_last(live->run), marking = last;
  marking.buttons |= FF_SAMPLE_MARKS;
  take(world, live, marking, live->device_time);
  if (!ff_attempt_is_over(&live->record)) take(world, live, last, live->device_time);
  return true;
}

void ff_class_advance(ff_world *world) {
  int64_t now = ff_now();
  for (size_t i = 0; world->exercises && i < world->exercises->lives.count; i++) {
    ff_live *live = world->exercises->lives.items[i];
    if (ff_attempt_is_over(&live->record)) continue;
    double time = read_clock(live);
    ff_run_advance(live->run, settled_time(live, time));
    if (live->run->is_complete || is_past_limit(live, time))
      ff_live_end(world, live, FF_ATTEMPT_AT_LIMIT);
    else if (now - live->record.updated > ABANDONED_AFTER_MILLISECONDS)
      ff_live_end(world, live, FF_ATTEMPT_ABANDONED);
    else if (live->exercise->drill.kind == FF_DRILL_SWEEP)
      ff_send_signal(world, live);
  }
}

ff_exercise_aids ff_exercises_aids(ff_world *world, const ff_occupant *occupant, int hand) {
  const ff_live *live = live_of_avatar(world, occupant);
  if (!live) return (ff_exercise_aids){0};
  ff_exercise_aids aids = {.in_force = true, .strengths = live->exercise->aids};
  const ff_trace_drill *trace = &live->exercise->drill.trace;
  if (!trace->line || !live->run->scored || !ff_run_heeds(live->run, hand)) return aids;
  double reach = AIDED_WIDTHS * trace->width;
  size_t first = ff_trail_segment(trace->line, live->aided_at - reach);
  aids.path = trace->line->points + first;
  aids.path_count = ff_trail_segment(trace->line, live->aided_at + reach) - first + 2;
  aids.width = trace->width;
  return aids;
}

bool ff_exercises_hide_tools(const ff_world *world, const ff_occupant *of, const ff_occupant *from) {
  const ff_live *live = from->access.role < FF_OWNER ? live_of_avatar(world, of) : NULL;
  if (!live) return false;
  ff_person_id viewer = ff_person_of(world, from);
  return !ff_same_person(&viewer, &live->record.person);
}

bool ff_exercises_hide_touch(const ff_world *world, const ff_occupant *of, uint64_t object) {
  const ff_live *live = live_of_avatar(world, of);
  return live && live->exercise->object == object;
}
