/* What exercises ask of devices, and what they learn from them. Cheap enough to call for every pose. */
#pragma once
#include "server/world/world.h"

typedef struct {
  double wall, guidance, inertia, viscosity, tremor; /* each from 0, off, to 1 */
} ff_aid_strengths;

/* Good until the next turn of the loop. */
typedef struct {
  bool in_force; /* the avatar has a live attempt */
  ff_aid_strengths strengths;
  /* Only once a trace has been begun: the stretch of its path that the hand has reached, in order. Parts that
   * cross it or pass nearby are left out, so the nearest point of it is the one to be drawn to. */
  const ff_vec3 *path;
  size_t path_count; /* 0, or at least 2 */
  double width;      /* of the corridor, in full */
} ff_exercise_aids;

/* A pose, and how it was answered. */
typedef struct {
  uint32_t seq, buttons;
  int hand;
  ff_vec3 position; /* after the tremor filter */
  ff_quat rotation;
  ff_vec3 proxy, force;
  uint64_t touched;    /* an object, or 0 */
  double tissue_force; /* how hard soft tissue pushes back, whatever the device caps its forces at */
} ff_exercise_pose;

ff_exercise_aids ff_exercises_aids(ff_world *world, const ff_occupant *occupant, int hand);
/* Call before the pose is answered, so that an acknowledged sample is already held. */
void ff_exercises_sample(ff_world *world, const ff_occupant *occupant, const ff_exercise_pose *pose);
/* Whether the avatar's tools are for owners and the same person alone to see, as during an attempt. */
bool ff_exercises_hide_tools(const ff_world *world, const ff_occupant *of, const ff_occupant *from);
/* Whether the avatar is feeling this object for a lump. The contact log would tell others where it was found.
 */
bool ff_exercises_hide_touch(const ff_world *world, const ff_occupant *of, uint64_t object);
