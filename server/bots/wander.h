/* Where a bot walks: straight for a few seconds, turning early when blocked or outside its square. */
#pragma once
#include <stdint.h>

#include "protocol/geometry/vec.h"

typedef struct {
  ff_vec3 centre;
  double side;
} ff_bot_area;

typedef struct {
  uint64_t random;
  double x, z, yaw; /* the heading, as a unit move and as an angle */
  int inputs_made, inputs_planned;
} ff_wander;

ff_vec3 ff_wander_place(ff_wander *wander, ff_bot_area area);
/* Call once for each input, with what the server last said. */
void ff_wander_steer(ff_wander *wander, ff_bot_area area, ff_vec3 position, double speed);
