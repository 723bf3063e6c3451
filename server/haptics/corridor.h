/* The aids that a path gives: walls along it, and a pull towards it. */
#pragma once
#include <stddef.h>

#include "server/haptics/feel.h"

typedef struct {
  ff_vec3 nearest, along; /* the path's point nearest the hand, and its direction there */
  ff_vec3 outward;        /* from that point to the hand; zero on the path */
  double distance, half_width;
} ff_corridor;

/* `count` is at least 2. */
ff_corridor ff_corridor_at(const ff_vec3 *path, size_t count, double width, ff_vec3 hand);
/* The point of the corridor that is nearest the hand. */
ff_vec3 ff_corridor_hold(const ff_corridor *corridor);
/* Adds the wall beside the hand and the one opposite, as far as there is room. */
void ff_corridor_add_walls(const ff_corridor *corridor, double stiffness, ff_feel *feel);
/* `strength` runs from 0 to 1. */
ff_pull ff_corridor_guidance(const ff_corridor *corridor, double strength);
