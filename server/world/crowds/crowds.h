/* A world's crowds: their life, and what the API and the stream read of them. */
#pragma once
#include "server/world/crowds/ids.h"
#include "server/world/crowds/plan.h"
#include "server/world/crowds/recording.h"
#include "server/world/crowds/ways.h"
#include "server/world/world.h"

enum { FF_CROWD_TICKS = 6, FF_CROWD_FRAME_RATE = FF_TICK_RATE / FF_CROWD_TICKS };
enum { FF_MAX_CROWDS = 1000, FF_MAX_CROWDS_UNDER_WAY = 256 };

typedef struct ff_crowd {
  uint32_t number;
  ff_crowd_plan plan;
  ff_crowd_progress progress;
  uint32_t frame;   /* steps since it began */
  uint64_t step;    /* that frame, on the world's `clock` */
  bool in_engine;   /* false once it is over, and after a restart until it has a route */
  uint64_t terrain; /* the signature of the solids that its route was found on */
  size_t route_bytes;
  size_t first, size; /* its part of the roster */
  ff_recording recording;
} ff_crowd;

typedef struct {
  ff_pedestrian person;
  bool has_arrived; /* so this is its last frame */
} ff_walker;

typedef struct ff_world_crowds {
  FF_LIST(ff_crowd *) all;        /* oldest first */
  FF_LIST(ff_crowd *) under_way;  /* the same */
  FF_LIST(ff_walker) roster;      /* by crowd and index, as of the latest step */
  FF_LIST(uint64_t) order, spare; /* for sorting it */
  ff_crowds *engine;              /* NULL while no crowd is in it */
  uint64_t clock, stepped_at;     /* counts steps; the world's tick at the latest */
  uint64_t revision;              /* counts changes to the roster */
  unsigned ticks_since_step, steps_without_news;
  FF_LIST(ff_crowd_obstacle) obstacles;
  FF_LIST(uint64_t) obstacle_objects; /* 0 for an avatar */
  ff_ways ways;
  ff_archive archive;
  struct ff_crowd_broadcast *broadcast; /* kept by stream/ */
} ff_world_crowds;

/* Made when first needed. */
ff_world_crowds *ff_crowds_of(ff_world *world);
ff_crowd *ff_crowd_find(const ff_world_crowds *crowds, uint64_t number);
uint32_t ff_pedestrian_count(const ff_world *world);

static inline bool ff_crowd_is_over(const ff_crowd *crowd) {
  return crowd->progress.arrived == crowd->plan.spec.count;
}

static inline ff_crowd_moment ff_crowd_now(const ff_crowd *crowd) {
  return (ff_crowd_moment){
      crowd->number, crowd->step, crowd->frame, crowd->progress.released, crowd->progress.arrived, NULL, 0};
}

/* These apply an edit that has been committed. */
ff_crowd *ff_world_add_crowd(ff_world *world, uint32_t number, const ff_crowd_plan *plan,
                             ff_crowd_route *route, uint64_t terrain);
void ff_world_remove_crowd(ff_world *world, ff_crowd *crowd);
/* Takes over a route for a crowd that is under way. After a restart, that sets it walking again. */
void ff_crowd_take_route(ff_world *world, ff_crowd *crowd, ff_crowd_route *route);

/* roster.c */
void ff_call_roll(ff_world_crowds *crowds, const ff_crowd_events *events);
/* The crowd's members, in these units. */
void ff_crowd_track(const ff_world_crowds *crowds, const ff_crowd *crowd, double units_a_metre,
                    bool with_arrived, ff_track *out);
double ff_pedestrian_yaw(const ff_pedestrian *person);
/* Such as c2p17: the crowd's id, and the person's in its trajectories. */
ff_object_id ff_pedestrian_id(uint32_t crowd, uint32_t index);

/* meetings.c */
void ff_gather_crowd_obstacles(ff_world *world);
void ff_log_crowd_contacts(ff_world *world, const ff_crowd_events *events);
