/* Who is asking, and which results they may see. */
#include <stdio.h>
#include <string.h>

#include "server/api/exercises/handlers.h"

/* A board must be simulated, so it weighs more. */
enum { MOST_LOAD = 256, BOARD_LOAD = 16 };
static atomic_int load;

void ff_inquiry_clear(void *state) {
  ff_inquiry *inquiry = state;
  ff_free_exercises(&inquiry->exercises);
  atomic_fetch_sub(&load, inquiry->load);
}

bool ff_inquiry_take_load(ff_call *call) {
  ff_inquiry *inquiry = call->state;
  inquiry->load = inquiry->exercise->drill.kind == FF_DRILL_TRANSFER ? BOARD_LOAD : 1;
  if (atomic_fetch_add(&load, inquiry->load) + inquiry->load <= MOST_LOAD) return true;
  return FF_FAIL(&call->error, 429,
                 "The server is at its limit of attempts being scored at once: %d, or %d transfers. Try "
                 "again in a moment.",
                 MOST_LOAD, MOST_LOAD / BOARD_LOAD);
}

/* What was posted with a bare token belongs to its invite, and so to anyone who has that and no key. */
static void identify(ff_call *call, ff_inquiry *inquiry) {
  const char *key = ff_query(call, "trainee");
  ff_person_id invite;
  snprintf(invite.text, sizeof invite.text, "%s",
           *call->access.invite.text ? call->access.invite.text : "admin");
  if (key) {
    ff_person_of_key(key, &inquiry->self, &call->error);
  } else if (call->caller) {
    inquiry->self = ff_person_of(call->world, call->caller);
    if (!*ff_seat_of(call->world, call->caller)->person.text) inquiry->filter.other_person = invite;
  } else {
    inquiry->self = invite;
  }
}

void *ff_inquiry_begin(ff_call *call, size_t size, void (*clear)(void *state)) {
  ff_inquiry *inquiry = ff_call_state(call, size, clear ? clear : ff_inquiry_clear);
  inquiry->exercises = ff_copy_exercises(&ff_class_of(call->world)->list);
  identify(call, inquiry);
  if (call->access.role < FF_OWNER) inquiry->filter.person = inquiry->self;
  /* An empty world does not tick, so its attempts may be overdue to end. */
  ff_class_advance(call->world);
  return ff_refused(call) ? NULL : inquiry;
}

bool ff_inquiry_choose_person(ff_call *call, const char *id) {
  ff_inquiry *inquiry = call->state;
  ff_attempt_filter *filter = &inquiry->filter;
  if (strcmp(id, "me") == 0) {
    filter->person = inquiry->self;
    return true;
  }
  if (!*id || strlen(id) >= sizeof filter->person.text)
    return FF_FAIL(&call->error, 404, "`%.64s` is no person's id. The world's /trainees lists them.", id);
  if (call->access.role < FF_OWNER && strcmp(id, inquiry->self.text) != 0 &&
      strcmp(id, filter->other_person.text) != 0)
    return FF_FAIL(&call->error, 403, "Reading someone else's results needs the role owner.");
  snprintf(filter->person.text, sizeof filter->person.text, "%s", id);
  filter->other_person = filter->person;
  return true;
}

static ff_exercise *find_exercise(ff_call *call, const ff_exercise_list *list, const char *id) {
  ff_exercise *exercise = ff_find_exercise(list, id);
  if (!exercise)
    ff_error_set(&call->error, 404, "This world has no exercise `%.64s`. It may have been deleted.", id);
  return exercise;
}

ff_exercise *ff_named_exercise(ff_call *call) {
  ff_exercise *exercise = find_exercise(call, &ff_class_of(call->world)->list, call->id);
  return ff_refused(call) ? NULL : exercise;
}

bool ff_inquiry_find_exercise(ff_call *call, const char *id) {
  ff_inquiry *inquiry = call->state;
  inquiry->exercise = find_exercise(call, &inquiry->exercises, id);
  if (inquiry->exercise) inquiry->filter.exercise = inquiry->exercise->id;
  return inquiry->exercise != NULL;
}

bool ff_inquiry_find_attempt(ff_call *call, ff_db *db) {
  ff_inquiry *inquiry = call->state;
  const char *id = inquiry->exercise ? call->inner_id : call->id;
  snprintf(inquiry->filter.id.text, sizeof inquiry->filter.id.text, "%s", id);
  if (strlen(id) >= FF_ID_SIZE || !ff_db_get_attempt(db, &inquiry->filter, &inquiry->attempt))
    return FF_FAIL(&call->error, 404,
                   "There is no attempt `%.64s` that you may see. Only owners read other people's; for your "
                   "own, give your `trainee` key.",
                   id);
  return ff_inquiry_find_exercise(call, inquiry->attempt.exercise.text);
}
