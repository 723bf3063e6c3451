/* Keeps each crowd's route true to the world's solids. Routes are found on a worker, and swapped in between
 * ticks; until then pedestrians follow the old ones. */
#pragma once
#include "server/base/jobs.h"
#include "server/crowd/crowd.h"
#include "server/world/object.h"

typedef struct ff_world ff_world;

typedef struct {
  ff_terrain *terrain;      /* kept for the next crowd */
  uint64_t signature;       /* of its solids */
  FF_LIST(uint64_t) movers; /* objects that are walked round as they go, not as walls */
  uint64_t motion;          /* the scene's, when last looked at */
  size_t moving;
  bool is_working, is_doubtful;
} ff_ways;

typedef struct {
  ff_collider collider;
  ff_map map;
  bool owns_map;
  uint64_t object;
} ff_copied_solid;

/* The solids that stand still, as of one moment. */
typedef struct {
  FF_LIST(ff_copied_solid) solids;
  bool has_ground;
  uint64_t signature;
  ff_terrain *terrain;
  size_t route_bytes; /* of the routes that will be kept, so far */
} ff_survey;

/* Only during an edit's turn, which must last until the terrain is made: that keeps the assets alive. */
void ff_survey_take(ff_survey *survey, ff_world *world);
/* For workers. NULL, with a 422, if its space is too large or the world's routes have used up their memory.
 */
ff_crowd_route *ff_survey_route(ff_survey *survey, const ff_crowd_spec *spec, ff_error *error);
/* Leaves the terrain with the world, for the next crowd. */
void ff_survey_return(ff_survey *survey, ff_world *world);
void ff_survey_free(ff_survey *survey);

/* Has new routes found for the crowds whose solids have changed. */
void ff_ways_review(ff_world *world);
/* The same, now and then, for what moves without an edit. */
void ff_ways_watch_motion(ff_world *world);
void ff_ways_forget_terrain(ff_ways *ways);
