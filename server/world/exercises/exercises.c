#include "server/world/exercises/exercises.h"

const ff_simulation FF_EXERCISES = {0};

ff_exercise_aids ff_exercises_aids(ff_world *world, const ff_occupant *occupant) {
  (void)world, (void)occupant;
  return (ff_exercise_aids){0};
}

void ff_exercises_sample(ff_world *world, const ff_occupant *occupant, const ff_exercise_pose *pose) {
  (void)world, (void)occupant, (void)pose;
}

bool ff_exercises_hide_tools(const ff_world *world, const ff_occupant *of, const ff_occupant *from) {
  (void)world, (void)of, (void)from;
  return false;
}
