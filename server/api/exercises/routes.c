#include "server/api/exercises/handlers.h"

#define W FF_WORLD_PATH

const ff_route FF_EXERCISE_ROUTES[] = {
    {"GET", W "/exercise-examples", FF_VISITOR, 0, ff_list_examples, NULL},
    {"GET", W "/exercise-examples/{id}", FF_VISITOR, 0, ff_get_example, NULL},
    {"POST", W "/exercises", FF_EDITOR, FF_EDITS | FF_TAKES_JSON, ff_create_exercise, NULL},
    {"GET", W "/exercises", FF_VISITOR, 0, ff_list_exercises, NULL},
    {"GET", W "/exercises/{id}", FF_VISITOR, 0, ff_get_exercise, NULL},
    {"PATCH", W "/exercises/{id}", FF_EDITOR, FF_EDITS | FF_TAKES_JSON, ff_patch_exercise, NULL},
    {"DELETE", W "/exercises/{id}", FF_EDITOR, FF_EDITS, ff_delete_exercise, NULL},
    {"POST", W "/sound-fits", FF_EDITOR, FF_TAKES_JSON, ff_fit_sound, NULL},

    {"POST", W "/exercises/{id}/attempts", FF_VISITOR, FF_TAKES_JSON, ff_record_attempt, NULL},
    {"GET", W "/exercises/{id}/attempts", FF_VISITOR, 0, ff_list_exercise_attempts, NULL},
    {"GET", W "/exercises/{id}/attempts/{attempt}", FF_VISITOR, 0, ff_get_attempt, NULL},
    {"POST", W "/exercises/{id}/start", FF_VISITOR, FF_TAKES_JSON, ff_start_attempts, NULL},
    {"POST", W "/exercises/{id}/stop", FF_VISITOR, FF_TAKES_JSON, ff_stop_attempts, NULL},

    {"GET", W "/attempts", FF_VISITOR, 0, ff_list_attempts, NULL},
    {"GET", W "/attempts/{id}", FF_VISITOR, 0, ff_get_attempt, NULL},
    {"DELETE", W "/attempts/{id}", FF_OWNER, 0, ff_delete_attempt, NULL},
    {"GET", W "/attempts/{id}/replay", FF_VISITOR, 0, ff_replay_attempt, NULL},
    {"GET", W "/attempts/{id}/samples", FF_VISITOR, 0, ff_list_samples, NULL},
    {"POST", W "/attempts/{id}/rescore", FF_VISITOR, 0, ff_rescore_attempt, NULL},

    {"GET", W "/trainees", FF_VISITOR, 0, ff_list_trainees, NULL},
    {"GET", W "/trainees/{id}", FF_VISITOR, 0, ff_get_trainee, NULL},
    {"DELETE", W "/trainees/{id}", FF_OWNER, 0, ff_delete_trainee, NULL},
    {0},
};
