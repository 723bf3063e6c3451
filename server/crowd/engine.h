/* The engine's state. In a step everyone decides from the same picture of the others, `grid`, and changes
 * only their own record, so the order of deciding does not matter. */
#pragma once
#include "server/crowd/model.h"
#include "server/crowd/route.h"
#include "server/crowd/sections.h"

#define FF_DT ((float)FF_CROWD_STEP)
#define FF_BODY ((float)FF_PEDESTRIAN_RADIUS)
#define FF_SAME_FLOOR 1.4f /* m of height within which people meet */
#define FF_NEAREST_SIGHT 1.5f
#define FF_FARTHEST_SIGHT 14.0f

typedef struct {
  uint32_t number;
  ff_crowd_route *route;
  ff_crowd_progress progress;
  double due;        /* people whom the rate lets go */
  size_t next_place; /* to try */
  uint32_t rank;     /* the higher goes first through a passage that both ways want */
} ff_party;

typedef struct {
  ff_flat towards;
  float distance;
  uint32_t solid;
} ff_near_wall;

typedef struct {
  ff_vec3 position;
  ff_near_wall wall;
  const ff_crowd_route *route; /* this step's; NULL with no way on */
  uint32_t crowd;              /* its place in `all` */
  uint32_t index;
  ff_flat walk; /* the velocity that it means to have */
  ff_flat wish; /* the unit vector that it would follow alone */
  ff_flat heading;
  float velocity[3];
  float free_speed, pace; /* its own, and the share of it that keeps its group together */
  float remaining, room;  /* m to the goal, and to a wall */
  float grade;            /* of its last few steps */
  float sight, density;   /* the radius that holds enough neighbours, and how close they are */
  float stalled;          /* s spent face to face */
  float veering;          /* from 0 to 1: how hard it, or someone ahead, is making for the right */
  float hemmed;           /* s spent getting nowhere, with nobody to wait for */
  float yielding;         /* s left of giving way */
  uint8_t quiet;          /* steps before it may report another touch */
  bool is_touching, is_lost, has_arrived;
} ff_person;

/* Someone who has arrived. It walks on unseen for a moment, taking up room but touching nobody, so that the
 * flow through a door does not depend on how far behind it the goal was drawn. */
typedef struct {
  ff_vec3 position;
  ff_flat walk;
  int steps_left;
} ff_leaver;

#define FF_OBSTACLE_BIT 0x80000000U

/* A walker, an obstacle or a leaver, as the others see it. A leaver is an obstacle of no radius. */
typedef struct {
  uint32_t x, z; /* in 16,384ths of a metre, wrapping: differences are exact anywhere in the world */
  float y;
  uint32_t who; /* its place among the walkers, or among the obstacles with FF_OBSTACLE_BIT */
  ff_flat walk, wish;
  float radius, room, remaining, stalled, yielding, veering;
  uint32_t rank;
} ff_figure;

typedef FF_LIST(ff_figure) ff_figures;

/* Figures sorted into 1 m cells, row by row. The grid wraps, so its size follows the head count. */
typedef struct {
  ff_figures unsorted, figures;
  FF_LIST(uint32_t) starts;
  uint32_t width, depth; /* powers of two */
  size_t walkers;        /* how many it was built from */
} ff_people_grid;

typedef struct {
  const ff_figure *figure;
  ff_flat at;
} ff_neighbour;

typedef struct {
  uint64_t key;
  uint32_t leader; /* its place, plus one */
  float rearmost;
} ff_huddle;

struct ff_crowds {
  ff_crowd_model model;
  ff_section_kernel *weigh;
  uint64_t steps;
  FF_LIST(ff_party) all;
  FF_LIST(ff_person) walkers;
  bool is_mid_step;
  FF_LIST(ff_person) before; /* the walkers as they were, while a step is worked ahead */
  size_t figures_walked;     /* in this step */
  FF_LIST(ff_leaver) leavers;
  ff_people_grid grid;
  FF_LIST(ff_huddle) groups;
  FF_LIST(ff_pedestrian) arrivals;
  FF_LIST(ff_bump) bumps;
};

/* For calibration and tests: other parameters, and vectors no wider than `lanes`. */
void ff_crowds_tune(ff_crowds *crowds, ff_crowd_model model, int lanes);

/* grid.c */
void ff_people_grid_build(ff_crowds *crowds, const ff_crowd_obstacle *obstacles, size_t obstacle_count);
/* Up to FF_MAX_NEIGHBOURS figures within `radius` of `feet + shift`, placed relative to `feet`. */
int ff_people_near(const ff_people_grid *grid, ff_vec3 feet, ff_flat shift, float radius, ff_neighbour *near);

/* release.c */
void ff_crowds_enter(ff_crowds *crowds, uint32_t crowd, uint32_t index, ff_vec3 position);
/* Needs a grid that is up to date. */
void ff_crowds_release(ff_crowds *crowds, uint32_t slot);

/* groups.c */
void ff_crowds_gather_groups(ff_crowds *crowds);

/* steer.c: sets `walk`, and gives the displacement for this step, pushes included. */
ff_flat ff_person_steer(ff_crowds *crowds, ff_person *walker, const ff_figure *self,
                        const ff_figure **touched);

/* move.c */
/* Reads the route where it stands: sets `route`, `wish`, `wall`, `remaining` and `room`. */
void ff_person_orient(ff_person *walker, ff_crowd_route *route);
/* How far it could walk along the unit vector `way`, up to `limit`. */
float ff_person_free_run(const ff_person *walker, ff_flat way, float limit);
/* From 0 in a passage that shoulders can swing in, to 1 in one that they brush. */
float ff_person_tightness(const ff_person *walker);
/* Slides along walls. True if it touched one, which `bump` then describes. */
bool ff_person_move(ff_person *walker, ff_flat by, ff_bump *bump);
