/* What a hand feels near one place, as a model that the server and a distant device both work out. A device
 * that runs it in its own loop is as stable as if the server were beside it. */
#pragma once
#include "protocol/geometry/vec.h"

enum { FF_MAX_PLANES = 8 };

/* The tip's centre is free where normal . p >= offset. */
typedef struct {
  ff_vec3 normal;
  double offset, stiffness;
} ff_touch_plane;

/* A spring towards a point, or towards the line through it if `along` is not zero. */
typedef struct {
  ff_vec3 point, along;
  double stiffness, most;
} ff_pull;

typedef struct {
  ff_touch_plane planes[FF_MAX_PLANES];
  int plane_count;
  ff_pull pull;
  double viscosity, mass; /* N s/m, and kg dragged on a spring */
} ff_feel;

static inline bool ff_feel_has_aids(const ff_feel *feel) {
  return feel->pull.stiffness > 0 || feel->viscosity > 0 || feel->mass > 0;
}

typedef struct {
  ff_vec3 position, velocity;
  ff_vec3 load, load_velocity; /* of the dragged mass */
} ff_hand_motion;

/* The shortest move that takes `point` to the free side of every plane is the sum of their normals times
 * `pushes`, which this fills. */
ff_vec3 ff_way_out(const ff_touch_plane *planes, int count, ff_vec3 point, double pushes[FF_MAX_PLANES]);
ff_vec3 ff_planes_force(const ff_feel *feel, ff_vec3 position);

static inline ff_hand_motion ff_hand_at(ff_vec3 position) {
  return (ff_hand_motion){.position = position, .load = position};
}
/* Moves the hand on, and gives the force of the pull, the viscosity and the mass. Stable for any step. */
ff_vec3 ff_aids_force(const ff_feel *feel, ff_hand_motion *hand, ff_vec3 position, double seconds);

static inline ff_vec3 ff_at_most(ff_vec3 vector, double most) {
  double length = ff_length(vector);
  return length > most ? ff_scale(vector, most / length) : vector;
}

/* The share of a force that is left after the link has been quiet for so long. */
static inline double ff_fade(double quiet_seconds) { return ff_clamp((0.35 - quiet_seconds) / 0.2, 0, 1); }
