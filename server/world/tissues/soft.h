/* A world's soft objects, as the tissues' own files see them. The tick orders a frame of each that is awake;
 * a thread of the world's own runs it, and reports back. */
#pragma once
#include "server/bodies/shove.h"
#include "server/tissue/encoder.h"
#include "server/world/tissues/tissues.h"

enum { FF_MOST_OBSTACLES = 128 };

/* Some of an object's triangles. The thread needs its own, as the object may be gone before the frame ends.
 */
typedef struct {
  atomic_uint holders;
  uint64_t object, revision, used_at;
  ff_box region; /* in the object's frame */
  FF_LIST(ff_triangle) triangles;
  ff_map map; /* the thread makes it of them */
} ff_solid_copy;

/* What an obstacle's collider points to. */
typedef struct {
  ff_solid_copy *copy;
  ff_node node; /* of a shape */
  ff_map map;
  ff_opening *openings;
} ff_obstacle_parts;

typedef struct {
  unsigned frames; /* 0 if there is no order */
  bool live, has_tools;
  bool has_bodies, moves_bodies; /* the second if any is awake */
  uint64_t serial, stirs;
  ff_vec3 gravity;
  FF_LIST(ff_obstacle) obstacles;
  FF_LIST(ff_obstacle_parts) parts;
} ff_soft_order;

typedef struct {
  uint64_t object;
  ff_shove shove;
} ff_soft_push;

typedef struct {
  uint64_t serial, stirs; /* of its order */
  ff_tissue_view view;
  ff_tissue_news news;
  double load;         /* the share of a core that it takes */
  bool left_the_world; /* which counts as blowing up */
  FF_LIST(ff_soft_push) pushes;
} ff_soft_report;

/* A rigid body near a tissue. */
typedef struct {
  uint64_t object, tick;
  ff_vec3 velocity, spin; /* at that tick */
  ff_shove next;
  ff_vec3 force, torque; /* that it was last given */
  bool is_touched;
} ff_soft_bearing;

/* The frames that viewers are sent. Kept by the stream. */
typedef struct {
  ff_tissue_encoder encoder;
  ff_tissue_changes changes;
  uint64_t encoded, sequence;
  bool may_advance;
  ff_buffer messages[2][2]; /* by whether whole, and whether binary; empty until needed */
} ff_soft_frames;

typedef struct ff_soft_object {
  uint64_t number;
  uint32_t layout; /* tells it from the others that the object has been */
  ff_tissue_model *model;

  /* The world's. */
  ff_soft_report shown;
  uint64_t showings, ordered, stirs;
  uint64_t solidity, signature; /* of what is around it */
  bool asleep, is_finest;
  uint32_t resets, failures; /* the second since it was last at rest */
  const char *error;
  FF_LIST(ff_soft_bearing) bearings;
  ff_soft_frames frames;

  /* Under the lock. */
  ff_soft_order order;
  ff_soft_report fresh;
  bool has_fresh, has_new_lump, has_new_tools, running, removed;
  ff_lump lump; /* which only the world changes */
  ff_tissue_tool tools[FF_MOST_HANDS];
  ff_tissue_feel feels[FF_MOST_HANDS];
  size_t tool_count, feel_count;

  /* The thread's. */
  ff_tissue *tissue;
  ff_soft_order task;
  ff_soft_report draft;
  double cost, spent; /* in seconds: of a unit of work lately, and of this frame */
} ff_soft_object;

typedef struct {
  uint64_t id;
  ff_vec3 clear;
} ff_known_tool;

typedef struct ff_tissues {
  ff_world *world;
  FF_LIST(ff_known_tool) tools;
  FF_LIST(ff_solid_copy *) copies;
  ff_colliders near;
  bool must_look; /* something was edited since the last tick */
  unsigned beat;  /* kept by the stream */
  uint32_t layouts;

  uv_mutex_t lock;
  uv_cond_t wake;
  uv_thread_t thread;
  FF_LIST(ff_soft_object *) all; /* changed under the lock, and only by the world */
  bool has_thread, has_order, news_is_posted;
  atomic_bool stopping;
  ff_job news, ended;
} ff_tissues;

/* tissues.c */
void ff_soft_stir(ff_tissues *tissues, ff_soft_object *soft);
/* Takes in whatever the thread has reported. */
void ff_tissues_collect(ff_tissues *tissues);
/* Puts it back to rest, as a new one. */
void ff_soft_reset(ff_world *world, ff_object *object);
void ff_soft_free(ff_soft_object *soft);

/* runner.c */
/* Takes over the order. False if there can be no thread. */
bool ff_runner_order(ff_tissues *tissues, ff_soft_object *soft, ff_soft_order *order);
/* The world is held until the thread has ended. */
void ff_runner_stop(ff_tissues *tissues);

/* surroundings.c */
/* Finds what is near, and stirs it if that has changed. */
void ff_soft_look_around(ff_tissues *tissues, ff_soft_object *soft);
/* After that, lists it in the order. */
void ff_soft_list_obstacles(ff_tissues *tissues, ff_soft_object *soft, ff_soft_order *order);
void ff_soft_order_free(ff_soft_order *order);
/* Lets go of the triangles that no frame has needed since this tick. */
void ff_tissues_drop_copies(ff_tissues *tissues, uint64_t since);

/* bearings.c */
/* Gives the obstacle the body's motion, and if it is awake, its mass. */
void ff_soft_bear(ff_world *world, ff_soft_object *soft, const ff_object *body, ff_obstacle *obstacle);
/* Forgets the bodies that this tick has not borne. */
void ff_soft_drop_bearings(const ff_world *world, ff_soft_object *soft);
/* From `shown`. */
void ff_soft_take_pushes(ff_world *world, ff_soft_object *soft);
