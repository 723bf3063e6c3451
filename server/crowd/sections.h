/* Paris, Pettré and Donikian's prediction, for one pedestrian. The directions that it may take are cut into
 * orientation sections, and each is a vector lane. All is in its own frame: x is where it wants to go. */
#pragma once
#include "server/crowd/flat.h"

enum { FF_SECTIONS = 16, FF_MAX_NEIGHBOURS = 96 };
#define FF_LOOK_AHEAD 2.0f /* m over which density is felt */

/* Straight on, and then 5°, 11°, 19°, 30°, 44°, 62° and 85° to either side; last, 74° to the right. */
static const float FF_SECTION_X[FF_SECTIONS] = {
    1,         0.996195f, 0.996195f, 0.981627f, 0.981627f, 0.945519f, 0.945519f, 0.866025f,
    0.866025f, 0.719340f, 0.719340f, 0.469472f, 0.469472f, 0.087156f, 0.087156f, 0.275637f};
static const float FF_SECTION_Z[FF_SECTIONS] = {
    0,     0.087156f, -0.087156f, 0.190809f, -0.190809f, 0.325568f, -0.325568f, 0.5f,
    -0.5f, 0.694658f, -0.694658f, 0.882948f, -0.882948f, 0.996195f, -0.996195f, 0.961262f};

/* Someone who adds to the density. */
typedef struct {
  ff_flat at;
  float weight;
} ff_presence;

/* Someone who might be walked into. */
typedef struct {
  ff_flat at, velocity;
  float reach;   /* the two radii, and a margin */
  float weight;  /* of its cost */
  float braking; /* how much of the needed slowing is this pedestrian's to do */
} ff_threat;

typedef struct {
  float free_speed, horizon, lane_width, queue_share;
  float per_crowding; /* scales densities so that 1 is halfway to queueing */
  int presence_count, threat_count;
  ff_presence presences[FF_MAX_NEIGHBOURS];
  ff_threat threats[FF_MAX_NEIGHBOURS];
} ff_outlook;

typedef struct {
  float density[FF_SECTIONS];
  float speed[FF_SECTIONS]; /* the best to take in that section */
  float cost[FF_SECTIONS];  /* of the changes of speed that it needs */
} ff_sections;

/* Each gives the same bits. */
typedef void ff_section_kernel(const ff_outlook *outlook, ff_sections *sections);
ff_section_kernel ff_weigh_sections_4, ff_weigh_sections_8, ff_weigh_sections_16;
