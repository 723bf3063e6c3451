/* Pedestrians. A terrain is a copy of the world's solids; a route is the way over it to one crowd's goal;
 * the engine walks crowds along their routes. Finding a route is slow and touches no engine, so it can be
 * done on a worker. The same calls in the same order give the same walk, bit for bit. */
#pragma once
#include <stddef.h>

#include "protocol/geometry/collider.h"
#include "server/base/error.h"

#define FF_CROWD_STEP 0.1 /* seconds: six ticks */
#define FF_PEDESTRIAN_RADIUS 0.2
#define FF_PEDESTRIAN_HEIGHT 1.7
#define FF_PEDESTRIAN_SLOWEST 0.1
#define FF_PEDESTRIAN_FASTEST 5.0
enum { FF_CROWD_MAX_GROUP = 16, FF_CROWD_MAX_WALKING = 100000 /* in one engine; the rest wait */ };

typedef struct {
  uint32_t count; /* memory is taken only for those who are walking */
  ff_box from, to;
  double speed_mean, speed_sd; /* of free speeds, which are kept from SLOWEST to FASTEST */
  double rate;                 /* people a second, waiting while the start is full; 0 for all at once */
  uint32_t group_size;         /* 1 to FF_CROWD_MAX_GROUP */
  uint64_t seed;
} ff_crowd_spec;

/* With the calibrated speeds, groups of one, and seed 1. */
ff_crowd_spec ff_crowd_defaults(void);

/* Terrains and routes. One thread at a time may use a terrain. */

typedef struct ff_terrain ff_terrain;
typedef struct ff_crowd_route ff_crowd_route;

ff_terrain *ff_terrain_new(bool has_ground);
/* Copies the collider's surface, less its openings; nothing of it is kept. Contacts give `object` back. */
void ff_terrain_add(ff_terrain *terrain, const ff_collider *collider, uint64_t object);
/* Routes outlive their terrain. */
void ff_terrain_free(ff_terrain *terrain);

/* Slow. The terrain keeps the walkable space that this derives, for its next route. NULL, with a 422, only
 * if the space would be too large. */
ff_crowd_route *ff_route_find(ff_terrain *terrain, const ff_crowd_spec *spec, ff_error *error);
/* For a new crowd: a 422 if a region has no floor, the goal is unreachable or the start is too small. A
 * route that fails can still be walked: those with no way on stand and wait. */
bool ff_route_check(const ff_crowd_route *route, ff_error *error);
/* The share of the start's floor that has no way to the goal. Nobody starts there. */
double ff_route_cut_off(const ff_crowd_route *route);
/* The memory that it keeps alive, counting its space in full even if that is shared. */
size_t ff_route_bytes(const ff_crowd_route *route);
void ff_route_free(ff_crowd_route *route);

/* The engine. */

typedef struct ff_crowds ff_crowds;

typedef struct {
  uint32_t crowd; /* the caller's number for it */
  uint32_t index; /* in its crowd, from 0 in order of release; with the seed, it fixes speed and group */
  ff_vec3 position;
  float velocity[3]; /* over the last step, so `position - velocity * t` is where it was t seconds ago */
  float heading[2];  /* the unit x and z of where it faces, which holds while it stands */
} ff_pedestrian;

typedef struct {
  uint32_t released, walking, arrived;
  uint32_t stranded; /* of those walking, how many have no way to the goal */
} ff_crowd_progress;

/* An avatar, or anything else that moves and is to be walked round. */
typedef struct {
  ff_vec3 feet, velocity;
  double radius, height;
} ff_crowd_obstacle;

typedef enum { FF_BUMP_SOLID, FF_BUMP_OBSTACLE } ff_bump_kind;

/* The start of a touch; each pedestrian reports at most one in two seconds. */
typedef struct {
  uint32_t crowd, index;
  ff_bump_kind kind;
  uint64_t object;             /* as given to `ff_terrain_add`, or the obstacle's place in the step's list */
  ff_vec3 feet, point, normal; /* the normal points at the pedestrian */
} ff_bump;

/* What a step did. It lasts until the next call that changes the engine. */
typedef struct {
  const ff_pedestrian *arrivals; /* as they were on reaching the goal; they have left the engine */
  const ff_bump *bumps;
  size_t arrival_count, bump_count;
} ff_crowd_events;

ff_crowds *ff_crowds_new(void);
void ff_crowds_free(ff_crowds *crowds);

/* Takes over the route, which carries the spec. A crowd without a rate is standing in its start region on
 * return, but for those whose places other crowds hold: they follow as room is made. */
void ff_crowds_add(ff_crowds *crowds, uint32_t crowd, ff_crowd_route *route);
/* The same for a crowd that was under way. Of `walking`, only `index` and `position` are read. */
void ff_crowds_resume(ff_crowds *crowds, uint32_t crowd, ff_crowd_route *route, uint32_t released,
                      const ff_pedestrian *walking, size_t walking_count);
/* Cheap. Takes over a route found with the same spec on a newer terrain. */
void ff_crowds_reroute(ff_crowds *crowds, uint32_t crowd, ff_crowd_route *route);
void ff_crowds_remove(ff_crowds *crowds, uint32_t crowd);

/* Advances by FF_CROWD_STEP. */
ff_crowd_events ff_crowds_step(ff_crowds *crowds, const ff_crowd_obstacle *obstacles, size_t obstacle_count);
/* Does the next step's work up to `share`, from 0 to 1, and moves nobody yet. While the engine is mid-step it
 * must be given the same obstacles. A change to its crowds discards the work. */
void ff_crowds_work_ahead(ff_crowds *crowds, const ff_crowd_obstacle *obstacles, size_t obstacle_count,
                          double share);
bool ff_crowds_are_mid_step(const ff_crowds *crowds);

/* All zero for a crowd that is not there. */
ff_crowd_progress ff_crowds_progress(const ff_crowds *crowds, uint32_t crowd);
/* Nobody is walking or still to come, so steps would change nothing. */
bool ff_crowds_are_done(const ff_crowds *crowds);
size_t ff_crowds_walking(const ff_crowds *crowds);
/* `place` is below `ff_crowds_walking`. Places change with each step. */
ff_pedestrian ff_crowds_pedestrian(const ff_crowds *crowds, size_t place);
