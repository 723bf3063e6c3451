/* Starting and stopping live attempts. */
#include <stdlib.h>
#include <string.h>

#include "server/api/exercises/handlers.h"

typedef struct {
  ff_inquiry inquiry;
  bool everyone;
  FF_LIST(ff_person_id) people;
  FF_LIST(ff_attempt) attempts;
  ff_error failure;
} order;

static void clear_order(void *state) {
  order *o = state;
  free(o->people.items);
  free(o->attempts.items);
  ff_inquiry_clear(state);
}

static bool includes(const order *o, const ff_person_id *person) {
  for (size_t i = 0; i < o->people.count; i++)
    if (ff_same_person(&o->people.items[i], person)) return true;
  return false;
}

/* One more than the limit is enough to be refused. */
static void include(order *o, ff_person_id person) {
  if (o->people.count <= FF_MOST_LIVE_ATTEMPTS && !includes(o, &person)) FF_PUSH(o->people, person);
}

static ff_person_id person_named(const ff_call *call, const char *id) {
  const ff_occupants *occupants = &call->world->occupants;
  for (size_t slot = 0; slot < occupants->slots.count; slot++)
    if (occupants->slots.items[slot] && strcmp(occupants->slots.items[slot]->id.text, id) == 0)
      return ff_person_of(call->world, occupants->slots.items[slot]);
  ff_person_id person = {0};
  strncpy(person.text, id, sizeof person.text - 1);
  return strcmp(id, "me") == 0 ? ((const ff_inquiry *)call->state)->self : person;
}

static void read_people(ff_call *call, order *o) {
  ff_fields fields = ff_fields_of(call->body, "", (const char *const[]){"people", NULL}, &call->error);
  const cJSON *people = ff_field(&fields, "people"), *item;
  o->everyone = cJSON_IsString(people) && strcmp(people->valuestring, "all") == 0;
  bool is_list = cJSON_IsArray(people) && cJSON_GetArraySize(people) <= FF_MOST_LIVE_ATTEMPTS;
  if (!people) include(o, o->inquiry.self);
  cJSON_ArrayForEach(item, people) {
    is_list &= cJSON_IsString(item);
    if (is_list) include(o, person_named(call, item->valuestring));
  }
  if (people && !o->everyone && !is_list)
    ff_field_refuse(&fields, "people", "must be \"all\", or a list of up to %d ids of people or avatars.",
                    FF_MOST_LIVE_ATTEMPTS);
  bool has_others = o->everyone || o->people.count > includes(o, &o->inquiry.self);
  if (!call->error.status && has_others && call->access.role < FF_OWNER)
    ff_error_set(&call->error, 403,
                 "Starting or stopping someone else needs the role owner. Leave `people` out.");
}

/* NULL once the call has been refused. */
static order *read_order(ff_call *call) {
  order *o = ff_inquiry_begin(call, sizeof *o, clear_order);
  if (o && ff_inquiry_find_exercise(call, call->id)) read_people(call, o);
  return !o || ff_refused(call) ? NULL : o;
}

static void answer_with_attempts(ff_call *call, int status) {
  const order *o = call->state;
  ff_page_open(call);
  for (size_t i = 0; i < o->attempts.count; i++)
    ff_attempt_write(&call->out, NULL, &o->attempts.items[i], o->inquiry.exercise, call->access.role);
  ff_page_close(call, 0);
  ff_answer(call, status);
}

static void store_attempts(ff_write *write, ff_db *db) {
  order *o = FF_CONTAINER(write, ff_call, write)->state;
  for (size_t i = 0; i < o->attempts.count; i++)
    if (!ff_db_add_attempt(db, &o->attempts.items[i]))
      ff_error_set(&o->failure, 404, "The exercise has just been deleted.");
}

static void attempts_stored(ff_write *write) {
  ff_call *call = FF_CONTAINER(write, ff_call, write);
  const order *o = call->state;
  call->error = write->error.status ? write->error : o->failure;
  for (size_t i = 0; i < o->attempts.count; i++) {
    ff_live *live = ff_live_named(call->world, o->attempts.items[i].id.text);
    if (!live) continue;
    live->is_stored = !call->error.status;
    if (live->is_stored)
      ff_live_announce(call->world, live);
    else
      ff_live_drop(call->world, live);
  }
  answer_with_attempts(call, 201);
}

static bool can_start(ff_call *call, const order *o) {
  const ff_class *class = call->world->exercises;
  size_t going_on = o->people.count;
  for (size_t i = 0; i < class->lives.count; i++) {
    const ff_attempt *other = &class->lives.items[i]->record;
    going_on += !ff_attempt_is_over(other) && !includes(o, &other->person);
  }
  if (going_on > FF_MOST_LIVE_ATTEMPTS || class->lives.count > (size_t)4 * FF_MOST_LIVE_ATTEMPTS)
    return FF_FAIL(&call->error, 429, "The world is at its limit of %d live attempts. Stop some first.",
                   FF_MOST_LIVE_ATTEMPTS);
  for (size_t i = 0; i < o->people.count; i++)
    if (!ff_avatar_of(call->world, &o->people.items[i], NULL))
      return FF_FAIL(&call->error, 409,
                     "`%s` has no avatar in the world, and a live attempt needs one. Join first, and ask "
                     "over that socket or with its `trainee` key.",
                     o->people.items[i].text);
  return ff_class_has_room(class, o->people.count, 0, &call->error);
}

void ff_start_attempts(ff_call *call) {
  order *o = read_order(call);
  if (!o) return;
  ff_world *world = call->world;
  for (size_t slot = 0; o->everyone && slot < world->occupants.slots.count; slot++) {
    const ff_occupant *occupant = world->occupants.slots.items[slot];
    if (occupant && occupant->access.role < FF_OWNER) include(o, ff_person_of(world, occupant));
  }
  can_start(call, o);
  for (size_t i = 0; i < o->people.count && !call->error.status; i++) {
    ff_live *earlier = ff_live_of(world, &o->people.items[i]);
    if (earlier) ff_live_end(world, earlier, FF_ATTEMPT_STOPPED);
  }
  /* If a layout cannot be had, that shows at the first. */
  ff_layout layout;
  for (size_t i = 0; i < o->people.count && !call->error.status &&
                     ff_live_layout(world, o->inquiry.exercise, &layout, &call->error);
       i++) {
    ff_live *live =
        ff_live_begin(world, o->inquiry.exercise, ff_avatar_of(world, &o->people.items[i], NULL), &layout);
    FF_PUSH(o->attempts, *ff_live_record(live));
  }
  if (ff_refused(call)) return;
  /* Not `ff_call_commit`, since a failure must take the attempts back. */
  call->write = (ff_write){.write = store_attempts, .written = attempts_stored};
  ff_store_write(world, &call->write);
}

static void stops_saved(ff_call *call) {
  const order *o = call->state;
  /* One that is over is kept only while it could not be saved. */
  for (size_t i = 0; i < o->attempts.count; i++)
    if (ff_live_named(call->world, o->attempts.items[i].id.text))
      call->error = call->world->exercises->failure;
  answer_with_attempts(call, 200);
}

void ff_stop_attempts(ff_call *call) {
  order *o = read_order(call);
  if (!o) return;
  const ff_class *class = call->world->exercises;
  for (size_t i = 0; i < class->lives.count; i++) {
    ff_live *live = class->lives.items[i];
    if (ff_attempt_is_over(&live->record) || live->exercise != o->inquiry.exercise ||
        !(o->everyone || includes(o, &live->record.person)))
      continue;
    ff_live_end(call->world, live, FF_ATTEMPT_STOPPED);
    FF_PUSH(o->attempts, *ff_live_record(live));
  }
  ff_call_save(call, stops_saved);
}
