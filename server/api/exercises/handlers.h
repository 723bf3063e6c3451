/* Shared by the files of this folder alone. */
#pragma once
#include "server/api/handlers.h"
#include "server/world/exercises/class.h"

ff_step ff_list_examples, ff_get_example, ff_create_exercise, ff_list_exercises, ff_get_exercise,
    ff_patch_exercise;
ff_step ff_fit_sound;
ff_step ff_record_attempt, ff_start_attempts, ff_stop_attempts;
ff_step ff_list_attempts, ff_list_exercise_attempts, ff_get_attempt;
ff_step ff_replay_attempt, ff_list_samples, ff_rescore_attempt;
ff_step ff_list_trainees, ff_get_trainee;
ff_step ff_delete_exercise, ff_delete_attempt, ff_delete_trainee;

/* The start of the state of every call that reads or writes results. */
typedef struct {
  ff_person_id self;
  ff_attempt_filter filter;   /* lets through only what the caller may see */
  ff_exercise_list exercises; /* as they were when the call came, for workers */
  ff_attempt attempt;         /* the one that the call is about, and its exercise */
  ff_exercise *exercise;
  int load; /* its share of the server's work on scoring */
} ff_inquiry;

/* Makes the call's state, of which this is the first member. `clear` must call `ff_inquiry_clear`; NULL does
 * only that. NULL once the call has been refused. */
void *ff_inquiry_begin(ff_call *call, size_t size, void (*clear)(void *state));
void ff_inquiry_clear(void *state);
/* Narrows the filter to a person's id, or `me`. False, with the error set, if the caller may not see them. */
bool ff_inquiry_choose_person(ff_call *call, const char *id);
/* Each fills in `exercise`, or sets the call's error. The second is for workers, and fills in `attempt` too.
 */
bool ff_inquiry_find_exercise(ff_call *call, const char *id);
bool ff_inquiry_find_attempt(ff_call *call, ff_db *db);
/* Call before playing through an attempt. False, with the error set, while the server has too many in hand.
 */
bool ff_inquiry_take_load(ff_call *call);

/* The exercise that the path names, or NULL once the call has been refused. */
ff_exercise *ff_named_exercise(ff_call *call);

/* exports.c */
void ff_attempts_csv_header(ff_buffer *out);
void ff_attempt_csv(ff_buffer *out, const ff_attempt *attempt, const ff_exercise *exercise);
void ff_attempt_xapi(ff_buffer *out, const ff_call *call, const ff_attempt *attempt,
                     const ff_exercise *exercise);
