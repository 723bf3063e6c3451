/* People, with their totals and their progress. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/api/exercises/handlers.h"
#include "server/base/clock.h"

typedef struct {
  ff_trainee totals;
  const ff_occupant *avatar;
} person;

typedef struct {
  uint32_t attempts, passed;
  double best;
  ff_verdict latest;
} progress;

typedef struct {
  ff_inquiry inquiry;
  ff_page page;
  FF_LIST(person) people;
  progress by_exercise[FF_MOST_EXERCISES];
} roll;

static void clear_roll(void *state) {
  free(((roll *)state)->people.items);
  ff_inquiry_clear(state);
}

static void add_person(void *context, const ff_trainee *trainee) {
  FF_PUSH(((roll *)context)->people, (person){*trainee, NULL});
}

static void read_people(ff_call *call, ff_db *db) {
  roll *r = call->state;
  const ff_attempt_filter *filter = &r->inquiry.filter;
  ff_db_each_trainee(db, filter->person.text, add_person, r);
}

static int by_id(const void *a, const void *b) {
  return strcmp(((const person *)a)->totals.id.text, ((const person *)b)->totals.id.text);
}

/* Adds those who are here now, and makes one entry of each person. */
static void add_present(const ff_world *world, roll *r) {
  const ff_person_id *only = &r->inquiry.filter.person;
  for (size_t slot = 0; slot < world->occupants.slots.count; slot++) {
    const ff_occupant *occupant = world->occupants.slots.items[slot];
    if (!occupant) continue;
    person present = {.totals.id = ff_person_of(world, occupant), .avatar = occupant};
    if (!*only->text || ff_same_person(only, &present.totals.id)) FF_PUSH(r->people, present);
  }
  if (!r->people.count) return;
  qsort(r->people.items, r->people.count, sizeof(person), by_id);
  person *kept = r->people.items;
  for (const person *next = kept + 1; next < r->people.items + r->people.count; next++) {
    if (by_id(kept, next) != 0)
      *++kept = *next;
    else if (!next->avatar)
      kept->totals = next->totals;
    else if (!kept->avatar || next->avatar->serial < kept->avatar->serial)
      kept->avatar = next->avatar;
  }
  r->people.count = (size_t)(kept - r->people.items) + 1;
}

static void write_members(ff_call *call, const person *p) {
  ff_buffer *out = &call->out;
  const ff_live *live = ff_live_of(call->world, &p->totals.id);
  ff_json_string(out, "id", p->totals.id.text);
  ff_json_string(out, "name", p->avatar ? p->avatar->name : p->totals.name);
  ff_json_string(out, "avatar", p->avatar ? p->avatar->id.text : NULL);
  ff_json_string(out, "role", p->avatar ? FF_ROLE_NAMES[p->avatar->access.role] : NULL);
  ff_json_string(out, "attempt", live ? live->record.id.text : NULL);
  ff_json_number(out, "attempts", p->totals.attempts);
  ff_json_number(out, "passed", p->totals.passed);
  ff_json_string(out, "last", p->totals.last ? ff_format_time(p->totals.last).text : NULL);
}

static void write_person(ff_call *call, const void *items, size_t index) {
  ff_json_open(&call->out, NULL, '{');
  write_members(call, (const person *)items + index);
  ff_json_close(&call->out, '}');
}

static void answer_with_people(ff_call *call) {
  roll *r = call->state;
  add_present(call->world, r);
  ff_page_write(call, r->page, r->people.count, write_person, r->people.items);
  ff_answer(call, 200);
}

void ff_list_trainees(ff_call *call) {
  roll *r = ff_inquiry_begin(call, sizeof *r, clear_roll);
  if (!r) return;
  r->page = ff_page_asked(call);
  if (!ff_refused(call)) ff_call_read(call, read_people, answer_with_people);
}

static bool count_attempt(void *context, const ff_attempt *attempt) {
  roll *r = context;
  const ff_exercise_list *list = &r->inquiry.exercises;
  for (size_t i = 0; i < list->count && ff_attempt_is_result(attempt); i++) {
    if (strcmp(list->items[i]->id.text, attempt->exercise.text) != 0) continue;
    progress *p = &r->by_exercise[i];
    p->latest = ff_judge(&list->items[i]->drill, &attempt->score);
    p->attempts++;
    p->passed += p->latest.passed;
    p->best = fmax(p->best, p->latest.accuracy);
  }
  return true;
}

static void read_progress(ff_call *call, ff_db *db) {
  roll *r = call->state;
  read_people(call, db);
  r->inquiry.filter.other_person = r->inquiry.filter.person;
  ff_db_each_attempt(db, &r->inquiry.filter, count_attempt, r);
}

static void answer_with_progress(ff_call *call) {
  roll *r = call->state;
  ff_buffer *out = &call->out;
  const ff_person_id *id = &r->inquiry.filter.person;
  add_present(call->world, r);
  if (!r->people.count && !ff_same_person(id, &r->inquiry.self)) {
    ff_refuse(call, 404, "`%s` has no results, and is not in the world.", id->text);
    return;
  }
  ff_json_open(out, NULL, '{');
  write_members(call, r->people.count ? r->people.items : &(person){.totals.id = *id});
  ff_json_open(out, "progress", '[');
  for (size_t i = 0; i < r->inquiry.exercises.count; i++) {
    const progress *p = &r->by_exercise[i];
    if (!p->attempts) continue;
    ff_json_open(out, NULL, '{');
    ff_json_string(out, "exercise", r->inquiry.exercises.items[i]->id.text);
    ff_json_number(out, "attempts", p->attempts);
    ff_json_number(out, "passed", p->passed);
    ff_json_number(out, "best", p->best);
    ff_json_number(out, "latest", p->latest.accuracy);
    ff_advice_write(out, p->latest.next);
    ff_json_close(out, '}');
  }
  ff_json_close(out, ']');
  ff_json_close(out, '}');
  ff_answer(call, 200);
}

void ff_get_trainee(ff_call *call) {
  if (!ff_inquiry_begin(call, sizeof(roll), clear_roll)) return;
  ff_inquiry_choose_person(call, call->id);
  if (!ff_refused(call)) ff_call_read(call, read_progress, answer_with_progress);
}
