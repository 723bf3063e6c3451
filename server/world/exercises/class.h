/* A world's exercises, who its avatars are as trainees, and the attempts under way. */
#pragma once
#include "db/training.h"
#include "server/training/run.h"
#include "server/world/exercises/exercise.h"

enum {
  FF_MOST_EXERCISES = 500,
  FF_MOST_LIVE_ATTEMPTS = 256,
  FF_MOST_ATTEMPTS = 200000,
  FF_MOST_STORED_SAMPLES = 200000000,
  FF_MOST_LIVE_SAMPLES = 4000000,
};

typedef FF_LIST(ff_sample) ff_samples;
typedef FF_LIST(ff_exercise *) ff_exercise_list;

typedef struct {
  ff_attempt record;
  ff_exercise *exercise;
  ff_run *run;
  uint64_t clock_origin; /* a high-resolution time; 0 while the clock stands at `clock` */
  double clock;
  double device_time; /* of the latest sample, by its device's clock */
  double aided_at;    /* how far along a trace's path the wall and the guidance stand */
  ff_signal signal;   /* as last sent */
  bool is_signal_due; /* though it has not changed */
  bool is_stored;     /* its row has been committed */
  /* Kept by saving.c. */
  ff_samples unsaved;
  uint32_t saved; /* how many came before them */
  unsigned writes;
  bool has_changed;
} ff_live;

typedef struct {
  ff_person_id person; /* empty unless a key was given */
  bool watching;
} ff_seat;

typedef struct ff_exercises {
  ff_exercise_list list;
  FF_LIST(ff_live *) lives; /* one that is over stays until it is saved */
  FF_LIST(ff_seat) seats;   /* by the avatar's slot */
  ff_training_totals totals;
  ff_error failure; /* of the latest save */
} ff_class;

/* class.c */
ff_class *ff_class_of(ff_world *world);
ff_exercise *ff_find_exercise(const ff_exercise_list *list, const char *id);
/* Adds it, or replaces the one with its id; with no exercise, removes that one. Watchers are told. */
void ff_class_put_exercise(ff_world *world, ff_id id, ff_exercise *exercise);
/* Each holds or releases every exercise of the copy. */
ff_exercise_list ff_copy_exercises(const ff_exercise_list *list);
void ff_free_exercises(ff_exercise_list *list);

/* False, with the error set, if it cannot be a key. */
bool ff_person_of_key(const char *key, ff_person_id *out, ff_error *error);
ff_person_id ff_person_of(const ff_world *world, const ff_occupant *occupant);
bool ff_same_person(const ff_person_id *a, const ff_person_id *b);
ff_seat *ff_seat_of(ff_world *world, const ff_occupant *occupant);
/* One of the person's avatars, other than `except`, or NULL. */
ff_occupant *ff_avatar_of(const ff_world *world, const ff_person_id *person, const ff_occupant *except);
/* With no person, an avatar that has just joined goes back to any attempt that it left. */
void ff_class_identify(ff_world *world, ff_occupant *occupant, const ff_person_id *person);
/* Ends the message, and sends it to the person's avatars and to watchers who have at least this role. */
void ff_class_tell(ff_world *world, ff_buffer *message, const ff_person_id *person, ff_role least_watcher);

/* live.c */
ff_live *ff_live_of(const ff_world *world, const ff_person_id *person);
ff_live *ff_live_named(const ff_world *world, const char *id);
bool ff_class_has_room(const ff_class *class, size_t attempts, size_t samples, ff_error *error);
/* Takes samples from now on; its row is the caller's to commit. The person must have no other. */
ff_live *ff_live_begin(ff_world *world, ff_exercise *exercise, const ff_occupant *occupant,
                       const ff_layout *layout);
ff_live *ff_live_add(ff_world *world, ff_exercise *exercise, const ff_attempt *record);
/* Brings the record's score up to date. */
const ff_attempt *ff_live_record(ff_live *live);
void ff_announce_attempt(ff_world *world, const ff_attempt *attempt, const ff_exercise *exercise);
void ff_live_announce(ff_world *world, ff_live *live);
void ff_live_end(ff_world *world, ff_live *live, ff_attempt_state ending);
/* Forgets it, saved or not. */
void ff_live_drop(ff_world *world, ff_live *live);
void ff_live_free(ff_live *live);
/* The clock stops while a person has no avatar here. */
void ff_live_note_presence(ff_world *world, const ff_person_id *person, const ff_occupant *leaving);
bool ff_live_mark(ff_world *world, const ff_occupant *occupant, ff_error *error);
/* Lets time pass for every attempt. */
void ff_class_advance(ff_world *world);
void ff_attempt_set_score(ff_attempt *attempt, const ff_drill *drill, ff_score score);

/* hidden.c */
/* What a recorded attempt is scored against. */
ff_layout ff_recorded_layout(ff_world *world, const ff_exercise *exercise);
/* Hides things for a live attempt that is about to begin. */
bool ff_live_layout(ff_world *world, const ff_exercise *exercise, ff_layout *out, ff_error *error);
/* Takes the lump out of an organ once nobody is looking for it. */
void ff_review_lump(ff_world *world, uint64_t object);
void ff_send_signal(ff_world *world, ff_live *live);

/* saving.c */
void ff_class_load(ff_world *world, bool foreign, ff_error *error);
void ff_class_save(ff_world *world, bool wholly);
/* Feeds the run an attempt's stored samples, calling `before` (optional) ahead of each. */
bool ff_play_stored(ff_db *db, const ff_attempt *attempt, ff_run *run,
                    void (*before)(void *context, const ff_sample *sample), void *context, ff_error *error);

/* reports.c */
/* Into an open object. */
void ff_attempt_write_members(ff_buffer *out, const ff_attempt *attempt, const ff_exercise *exercise,
                              ff_role reader);
void ff_attempt_write(ff_buffer *out, const char *key, const ff_attempt *attempt, const ff_exercise *exercise,
                      ff_role reader);
void ff_score_write(ff_buffer *out, const char *key, ff_drill_kind kind, const ff_score *score,
                    bool with_secrets);
const char *ff_advice_name(ff_advice advice);
void ff_signal_write_members(ff_buffer *out, const ff_signal *signal, bool with_colour);
void ff_advice_write(ff_buffer *out, ff_advice advice);
/* `tools`, and a board's `pieces`, into an open object. */
void ff_scene_of_run_write(ff_buffer *out, const ff_run *run);
void ff_marks_write(ff_buffer *out, const ff_run *run);
void ff_progress_write(ff_buffer *out, const ff_live *live, ff_role reader);
void ff_class_message_begin(ff_buffer *out, const char *type);
