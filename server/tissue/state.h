/* The state behind tissue.h, and the stages of a frame. docs/tissue.md tells how they fit together. */
#pragma once
#include "server/tissue/tissue.h"

typedef enum {
  FF_POINT_ACTIVE,
  FF_POINT_GHOST,   /* follows the coarser level, and passes its forces up to it */
  FF_POINT_COVERED, /* inactive, within a coarser cell */
  FF_POINT_REFINED, /* inactive, among finer cells */
} ff_point_role;

/* Slots hold the active points and then the ghosts, packed for the steps. Slot 0 takes the idle lanes. */
typedef struct {
  uint32_t active_end, end;
  uint32_t *points;
  uint32_t (*parents)[2];
  ff_float4 *moved, *speed, *impulses;
  ff_float4 *probed; /* a little ahead of `moved`, so that the elements damp the fastest waves */
  ff_float4 *masses; /* from each level's cells; in the last lane, from all */
  ff_float4 *biases; /* from the repose: an active point's acceleration, and a ghost's detail */
  float *mobilities; /* 1 / mass, or 0 if pinned */
  /* A cell's weight acts when its forces do, so that they cancel at rest: by the coarsest level that steps,
   * how many steps of gravity each point gets. */
  float *falls[FF_TISSUE_LEVELS];
} ff_slots;

/* An obstacle or a tool within a frame. */
typedef struct {
  ff_float4 shift, turn, velocity, spin;
  ff_float4 impulse, twist; /* that it has been given */
  ff_float4 turning[3];     /* its inverse inertia */
  float mobility, friction;
  ff_float4 patch; /* sums over this step's pushes: of arm times impulse, and in the last lane, of impulse */
  float spread;    /* and of arm squared times impulse */
  bool moves, touched;
} ff_partner;

enum { FF_TOUCH_SLOTS = 12 };

/* A sample near an obstacle or a tool. */
typedef struct {
  ff_float4 rest;
  ff_float4 normal, arm; /* out of the obstacle, and from its centre; a held sample's arm is from the tool */

  ff_float4 anchor, slid; /* where friction holds it, and how far from there it last was */
  float force;            /* along the normal, in the last step */
  float gap;              /* when it was listed */
  float offset;           /* of the obstacle's face along the normal */
  float mobility;         /* of the sample */
  uint32_t sample, next;  /* the sample's next touch, counted from 1 */
  uint64_t with;
  ff_partner *partner;
  uint8_t level, count;
  bool held, has_ring;
  uint32_t slots[FF_TOUCH_SLOTS];
  float weights[FF_TOUCH_SLOTS];
} ff_touch_point;

typedef FF_LIST(ff_touch_point) ff_touch_points;

/* A tool, as a ball that a spring draws after it. The ball is no smaller than a cell, and stands back from
 * the tool by the difference. */
typedef struct {
  ff_tissue_tool tool;
  ff_partner ball; /* its `shift` is its place */
  ff_float4 goal, back, gathered_at;
  ff_float4 focus; /* the nearest sample, at rest */
  ff_float4 force, normal;
  float radius;
  bool placed, has_touched, holds;
  ff_touch_points touches, earlier;
} ff_hand;

/* How a pinned body rests on the finest level, by point. All zero until it is known. */
typedef struct {
  bool is_known, is_sought;
  ff_vec3 gravity;
  ff_float4 *moved;
  ff_float4 *details; /* beyond the mean of its parents */
  ff_float4 *forces;  /* that its cells and its weight leave unbalanced */
} ff_repose;

struct ff_tissue {
  ff_tissue_model *model;
  ff_element_kernel *kernel;
  ff_vec3 shift; /* taken out of the displacements, so that floats suffice */

  /* By point, cell or sample; true as of the last ff_tissue_unpack. */
  ff_float4 *moved, *speed, *samples, *shading;
  ff_float4 *watched; /* by slot: `moved` at the start of the frame */
  ff_float4 *stayed;  /* `samples`, `stayed_frames` ago */
  uint8_t *roles;
  uint32_t *slot_of;
  bool *split;
  float *stiffening, stiffest; /* the second is the most that it adds to any wave's speed, squared */
  ff_box bounds;
  double fastest;
  float farthest; /* of the displacements */
  ff_repose repose;

  /* Made by ff_tissue_regroup. */
  ff_slots slots;
  FF_LIST(uint32_t) leaves[FF_TISSUE_LEVELS];
  ff_block *blocks[FF_TISSUE_LEVELS];
  char *block_room;
  ff_level_use use[FF_TISSUE_LEVELS];
  int deepest; /* the finest level with active cells */
  bool must_regroup;

  /* A cycle is a step of the coarsest level, and two of the next. */
  ff_tissue_frame frame;
  uint32_t frames, calm_frames, stayed_frames, cycles, cycle, step;
  uint32_t unhandled_frames; /* since it last rested, or a tool moved */
  double seconds;            /* of the deepest level's step */
  double least_budget;
  double stiffness, planned_stiffness, undamped_seconds, work;
  ff_extremes extremes;
  bool blew_up;

  FF_LIST(ff_partner) partners; /* by obstacle */
  FF_LIST(ff_partner) tops;     /* likewise: what a propped one is to the tissue that lies on it */
  ff_touch_points touches, earlier;
  uint32_t *first_touch; /* by sample, in an `earlier` list while its successor is gathered */
  ff_hand hands[FF_MOST_HANDS];
  size_t hand_count;

  /* Scratch. */
  float *urges, *loads;
  uint8_t *counts;
  FF_LIST(uint64_t) order;
};

static inline ff_float4 ff_tissue_local(const ff_tissue *tissue, ff_vec3 world) {
  return ff_pack(ff_sub(ff_sub(world, tissue->model->centre), tissue->shift), 0);
}

static inline ff_vec3 ff_tissue_world(const ff_tissue *tissue, ff_float4 local) {
  return ff_add(ff_add(tissue->model->centre, tissue->shift), ff_unpack(local));
}

static inline ff_float4 ff_spin_from(const ff_partner *partner, ff_float4 twist) {
  return partner->turning[0] * twist[0] + partner->turning[1] * twist[1] + partner->turning[2] * twist[2];
}

static inline float ff_length4(ff_float4 a) { return sqrtf(ff_dot4(a, a)); }

static inline ff_float4 ff_capped4(ff_float4 a, float length) {
  float square = ff_dot4(a, a);
  return square > length * length ? a * (length / sqrtf(square)) : a;
}

/* adapt.c: chooses which cells are split, and sets `must_regroup` if that has changed */
void ff_tissue_adapt(ff_tissue *tissue);

/* regroup.c */
void ff_tissue_regroup(ff_tissue *tissue);
/* Gives the inactive points and ghosts their values from the active ones, plus any `details`. */
void ff_tissue_spread(const ff_tissue *tissue, ff_float4 *values, const ff_float4 *details);
/* Brings `moved`, `samples` and `bounds` up to date. */
void ff_tissue_unpack(ff_tissue *tissue);

/* repose.c */
/* With the finest level active, and at rest. */
void ff_tissue_keep_repose(ff_tissue *tissue);
void ff_tissue_forget_repose(ff_tissue *tissue);
/* Gives the active points their biases. */
void ff_tissue_balance_repose(ff_tissue *tissue);

/* step.c */
/* Adds the impulses of the levels from `coarsest` on, at `probed`. Each acts `ratio` times as long as the
 * next. */
void ff_tissue_push_cells(ff_tissue *tissue, int coarsest, double seconds, int ratio);
void ff_tissue_plan_steps(ff_tissue *tissue);
/* The cycles that the next frame will need. */
double ff_tissue_cycles_needed(const ff_tissue *tissue);

/* loose.c */
void ff_tissue_damp_loose(ff_tissue *tissue, double seconds);

/* contact.c */
/* Moves `now` to `earlier`, and lists that by sample until ff_touches_end. */
void ff_touches_begin(ff_tissue *tissue, ff_touch_points *now, ff_touch_points *earlier);
void ff_touches_end(ff_tissue *tissue, const ff_touch_points *earlier);
/* `from` is the sample, or a place near it. */
ff_touch_point ff_touch_of(const ff_tissue *tissue, uint32_t sample, const ff_tissue_sample *from,
                           ff_partner *partner);
ff_float4 ff_touch_place(const ff_slots *slots, const ff_touch_point *touch);

/* `slid` is how far it has crept from where it stuck. Returns whether it still sticks. */
bool ff_touch_press(ff_slots *slots, ff_touch_point *touch, float gap, ff_float4 slid, float seconds);
void ff_touch_hold(ff_slots *slots, ff_touch_point *touch, ff_float4 error, float seconds);

/* obstacles.c */
void ff_tissue_find_obstacles(ff_tissue *tissue);
/* For the touches whose level steps now. */
void ff_tissue_meet_obstacles(ff_tissue *tissue, int coarsest);

/* partners.c */
void ff_tissue_copy_obstacles(ff_tissue *tissue);
/* The copy of an obstacle that a touch with this normal acts on. */
ff_partner *ff_tissue_partner_for(ff_tissue *tissue, size_t obstacle, ff_vec3 normal);
/* Before and after the touches of a step. */
void ff_tissue_speed_partners(ff_tissue *tissue);
void ff_tissue_move_partners(ff_tissue *tissue);
void ff_partner_note_press(ff_partner *partner, const ff_touch_point *touch, float impulse);
/* At the end of a frame. */
ff_reaction ff_tissue_reaction_of(const ff_tissue *tissue, size_t obstacle);

/* hands.c */
void ff_tissue_aim_hands(ff_tissue *tissue);
void ff_tissue_gather_hands(ff_tissue *tissue);
void ff_tissue_meet_hands(ff_tissue *tissue);
bool ff_tissue_hands_are_still(const ff_tissue *tissue);

/* view.c */
void ff_tissue_shade(ff_tissue *tissue);
/* The images of the lattice's axes. */
void ff_cell_deformation(const ff_tissue_model *model, const ff_tissue_cell *cell, const ff_float4 *moved,
                         ff_float4 columns[3]);
uint32_t ff_nearest_sample(const ff_tissue_model *model, const ff_float4 *samples, ff_float4 place);
ff_float4 ff_sample_normal(const ff_tissue_model *model, const ff_float4 *moved, uint32_t sample);
