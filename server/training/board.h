/* A peg board with rigid rings and two graspers. Places are in metres from the middle of its top. */
#pragma once
#include "server/training/run.h"

enum { FF_MOST_RINGS = 6, FF_PEGS = 2 * FF_MOST_RINGS, FF_BOARD_RATE = 60 };

typedef struct {
  double size[2];
  double peg_radius, peg_height;
  double inner, outer, height; /* of a ring, which is a hexagon: its apothems */
  ff_vec3 ports[FF_DRILL_HANDS], tips[FF_DRILL_HANDS];
  double reach[2], cone; /* a grasper's insertion, and its widest angle from pointing at the middle */
  double grasp;          /* how near a ring the jaws must close */
  ff_vec3 camera;
  double field_of_view; /* vertical, in degrees */
} ff_board_plan;

extern const ff_board_plan FF_BOARD;

/* The base of a peg. The rings start on the first half; the rest are goals. */
ff_vec3 ff_peg_place(int peg);
/* The nearest place to `wanted` that a grasper's tip can take. */
ff_vec3 ff_grasper_reach(int hand, ff_vec3 wanted);

typedef struct {
  ff_vec3 tip;
  double roll;
  bool closed;
} ff_grasper;

typedef struct {
  ff_vec3 position;
  ff_quat rotation;
  int holder; /* a hand, or -1 */
  bool placed;
} ff_ring;

typedef struct {
  ff_grasper graspers[FF_DRILL_HANDS];
  ff_ring rings[FF_MOST_RINGS];
  uint32_t ring_count, drops;
} ff_board_view;

typedef struct ff_board ff_board;

ff_board *ff_board_new(const ff_transfer_drill *drill);
void ff_board_free(ff_board *board);
void ff_board_steer(ff_board *board, int hand, ff_grasper wanted);
void ff_board_step(ff_board *board);
const ff_board_view *ff_board_look(const ff_board *board);

/* The board of a transfer attempt. */
const ff_board_view *ff_transfer_look(const ff_run *run);
