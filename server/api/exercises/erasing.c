/* Deleting for good: the rows, their bytes in the file and its journal, and attempts still under way. */
#include <stdio.h>
#include <string.h>

#include "server/api/exercises/handlers.h"

typedef struct {
  ff_inquiry inquiry;
  ff_attempt_filter chosen; /* by one of `id`, `exercise` and `person` */
  ff_id avatar;             /* the person's, if they are here */
  ff_training_totals totals;
} erasure;

static bool is_chosen(const ff_attempt_filter *chosen, const ff_attempt *attempt) {
  return strcmp(chosen->id.text, attempt->id.text) == 0 ||
         strcmp(chosen->exercise.text, attempt->exercise.text) == 0 ||
         ff_same_person(&chosen->person, &attempt->person);
}

static void erase(ff_call *call, ff_db *db) {
  erasure *e = call->state;
  if (*e->chosen.id.text && !ff_inquiry_find_attempt(call, db)) return;
  if (*e->chosen.exercise.text && call->access.role < FF_OWNER &&
      ff_db_get_attempt(db, &e->chosen, &e->inquiry.attempt)) {
    ff_error_set(&call->error, 403,
                 "This exercise has results, which would go with it. Deleting those needs the role owner.");
    return;
  }
  if (*e->chosen.person.text) ff_db_anonymise_contacts(db, e->chosen.person.text, e->avatar.text);
  if (!ff_db_erase_attempts(db, &e->chosen) && *e->chosen.person.text && !*e->avatar.text)
    ff_error_set(&call->error, 404, "`%s` has no records here. They may be deleted already.",
                 e->chosen.person.text);
  ff_db_delete_exercise(db, e->chosen.exercise.text);
  e->totals = ff_db_training_totals(db);
}

static void flush_journal(ff_call *call) { ff_db_flush_journal(call->world->store.path); }

static void flushed(ff_call *call) { ff_answer(call, 204); }

static void erased(ff_call *call) {
  const erasure *e = call->state;
  ff_world *world = call->world;
  ff_class *class = world->exercises;
  class->totals = e->totals;
  /* One that is not yet stored was started after the erasure. */
  for (size_t i = class->lives.count; i-- > 0;)
    if (class->lives.items[i]->is_stored && is_chosen(&e->chosen, &class->lives.items[i]->record))
      ff_live_drop(world, class->lives.items[i]);
  if (*e->chosen.exercise.text) {
    ff_class_put_exercise(world, e->chosen.exercise, NULL);
  } else {
    const ff_person_id *person = *e->chosen.id.text ? &e->inquiry.attempt.person : &e->chosen.person;
    ff_buffer message = {0};
    ff_class_message_begin(&message, "erased");
    ff_json_string(&message, "person", person->text);
    if (*e->chosen.id.text) ff_json_string(&message, "attempt", e->chosen.id.text);
    ff_class_tell(world, &message, person, FF_OWNER);
  }
  ff_call_offload(call, call->host->reading, flush_journal, flushed);
}

static void commit(ff_call *call) { ff_call_commit(call, erase, erased); }

void ff_delete_exercise(ff_call *call) {
  const ff_exercise *exercise = ff_named_exercise(call);
  if (!exercise) return;
  ((erasure *)ff_call_state(call, sizeof(erasure), NULL))->chosen.exercise = exercise->id;
  commit(call);
}

void ff_delete_attempt(ff_call *call) {
  erasure *e = ff_inquiry_begin(call, sizeof *e, NULL);
  if (!e) return;
  snprintf(e->chosen.id.text, sizeof e->chosen.id.text, "%s", call->id);
  commit(call);
}

void ff_delete_trainee(ff_call *call) {
  erasure *e = ff_inquiry_begin(call, sizeof *e, NULL);
  if (!e) return;
  ff_inquiry_choose_person(call, call->id);
  if (ff_refused(call)) return;
  e->chosen.person = e->inquiry.filter.person;
  const ff_occupant *avatar = ff_avatar_of(call->world, &e->chosen.person, NULL);
  if (avatar) e->avatar = avatar->id;
  /* Contacts that are still waiting to be written bear their name too. */
  ff_call_save(call, commit);
}
