/* One hand's force between the server's answers. The caller supplies the time. */
#pragma once
#include "server/haptics/feel.h"

typedef struct {
  ff_feel feel;
  ff_hand_motion motion;
  bool has_moved, has_feel;
  double moved_at, heard_at;
  double held_back; /* newtons of the planes' force that are still to be let in */
  double strength;
} ff_local_force;

void ff_local_force_hear(ff_local_force *local, const ff_feel *feel, double now);
ff_vec3 ff_local_force_at(ff_local_force *local, ff_vec3 position, double max_force, double now);
