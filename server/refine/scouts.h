/* Simulated walkers that go over an object before people do. They visit every surface that an avatar could
 * stand on, nearest to people first, and have the map mended around each ghost that they meet. A last pass
 * tests the boxes that only a jump or a fall could reach. */
#pragma once
#include "server/refine/gap.h"

typedef struct ff_scouts ff_scouts;

typedef struct {
  ff_vec3 point, normal; /* in the world */
  double gap;
} ff_scout_ghost;
typedef FF_LIST(ff_scout_ghost) ff_scout_ghosts;

typedef struct {
  const ff_vec3 *people; /* in the world */
  size_t people_count;
  double deadline; /* by `ff_thread_seconds` */
} ff_scout_shift;

ff_scouts *ff_scouts_new(const ff_map *exact, const ff_placement *placement, double tolerance);
void ff_scouts_free(ff_scouts *scouts);
/* Works until the deadline. Returns the share done, which is 1 only at the end. */
double ff_scouts_run(ff_scouts *scouts, ff_learner *learner, const ff_scout_shift *shift,
                     ff_scout_ghosts *ghosts);
