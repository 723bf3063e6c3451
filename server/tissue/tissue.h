/* A soft body in motion. It moves a frame at a time; the same calls in the same order give the same state. */
#pragma once
#include "server/tissue/model.h"

typedef struct ff_tissue ff_tissue;

enum { FF_MOST_HANDS = 16 };

/* A device's tip. */
typedef struct {
  uint64_t id;
  ff_vec3 position;
  ff_vec3 clear; /* where it last was outside the tissue */
  double radius;
  bool grasping;
} ff_tissue_tool;

typedef struct {
  uint64_t id;
  ff_vec3 position; /* of the tool, as far as the tissue has followed it */
  ff_vec3 proxy, force, normal;
  double stiffness;
  bool holds;
} ff_tissue_feel;

/* What the tissue meets. It follows a copy of it through the frame, and says what it did to that copy. */
typedef struct {
  uint64_t id;
  ff_collider collider; /* with no map, the ground */
  double friction;
  ff_vec3 centre, velocity, spin;
  /* The rest is zero unless the tissue can move it. */
  double inverse_mass;
  ff_tensor inverse_inertia;
  ff_vec3 acceleration, spin_up; /* from everything else */
  ff_vec3 propped;               /* the way up, if it stands on something and so cannot give to a weight */
} ff_obstacle;

typedef struct {
  bool touched;
  ff_vec3 force, torque;               /* the means over the frame */
  ff_vec3 shift, turn, velocity, spin; /* of the copy, at the frame's end */
} ff_reaction;

typedef struct {
  double seconds;
  ff_vec3 gravity;
  const ff_obstacle *obstacles; /* must last until the frame ends */
  size_t obstacle_count;
  bool adaptive;
  int level;     /* the only one in use, unless it is adaptive */
  double budget; /* the steps of a cell, for each second, that refining must stay within */
} ff_tissue_frame;

typedef struct {
  uint32_t tetrahedra, points, ghosts; /* active ones */
  double time_step;
} ff_level_use;

typedef struct {
  bool at_rest, blew_up; /* after the second it must be reset */
  double fastest;        /* of its points */
  double work;           /* steps of a cell in the frame */
  ff_level_use levels[FF_TISSUE_LEVELS];
} ff_tissue_news;

/* How it looks, for other threads. Places are in world axes and counted from the model's centre and `shift`.
 */
typedef struct {
  ff_vec3 shift;
  ff_float4 *moved;   /* each point's displacement */
  ff_float4 *shading; /* each point's strain, and the level that is active there */
  ff_float4 *samples; /* where they are */
  ff_box bounds;      /* in the world */
} ff_tissue_view;

/* Holds the model. `lanes` bounds the kernel's width. */
ff_tissue *ff_tissue_new(ff_tissue_model *model, unsigned lanes);
void ff_tissue_free(ff_tissue *tissue);
/* These two are for between frames. */
void ff_tissue_reset(ff_tissue *tissue);
/* Stiffens a ball, given in the world at rest, in place of any other. A `stiffening` of 1 leaves none. */
void ff_tissue_set_lump(ff_tissue *tissue, ff_vec3 centre, double radius, double stiffening);

/* At any time: the tools that are near it, up to FF_MOST_HANDS. */
void ff_tissue_set_tools(ff_tissue *tissue, const ff_tissue_tool *tools, size_t count);
/* Gives those that touch it, and their number. */
size_t ff_tissue_feel_tools(const ff_tissue *tissue, ff_tissue_feel feels[FF_MOST_HANDS]);

void ff_tissue_begin_frame(ff_tissue *tissue, const ff_tissue_frame *frame);
/* Runs until this share of the frame has passed. */
void ff_tissue_advance(ff_tissue *tissue, double share);
/* Runs the rest. `reactions` gets one for each obstacle, if it is given. */
ff_tissue_news ff_tissue_end_frame(ff_tissue *tissue, ff_reaction *reactions);

/* It starts at rest. */
ff_tissue_view ff_tissue_view_new(const ff_tissue_model *model);
void ff_tissue_view_free(ff_tissue_view *view);
/* Between frames. */
void ff_tissue_show(const ff_tissue *tissue, ff_tissue_view *view);
/* In the world. */
ff_vec3 ff_tissue_vertex_in(const ff_tissue_model *model, const ff_tissue_view *view, size_t vertex);
/* Of the material. */
double ff_tissue_volume_in(const ff_tissue_model *model, const ff_tissue_view *view);

/* What a tool feels at once, with no step taken: the last `feel` carried on to where the tool is now, or with
 * none, the press of a ball on the surface in view. `gap` is how far the tool is from that surface. */
ff_tissue_feel ff_tissue_foresee(const ff_tissue_model *model, const ff_tissue_view *view,
                                 const ff_tissue_feel *feel, const ff_tissue_tool *tool, double *gap);
