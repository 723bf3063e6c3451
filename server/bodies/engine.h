/* The state behind bodies.h, and the stages of a step. docs/bodies-engine.md tells how they fit together. */
#pragma once
#include "server/bodies/collide.h"
#include "server/bodies/kernel.h"
#include "server/bodies/shape.h"
#include "server/bodies/shove.h"
#include "server/bodies/tree.h"

/* Shapes this near get contacts, beyond what their motion calls for. */
#define FF_CONTACT_MARGIN 0.01
/* A piece that stands out of a surface by less than this is no obstacle on it. */
#define FF_FLUSH 1e-3
#define FF_TOUCHING 2e-3
#define FF_NOBODY UINT32_MAX

typedef enum { FF_BEHIND, FF_UNSEEN, FF_GLIMPSED, FF_WATCHED, FF_ATTENTION_LEVELS } ff_attention;

/* Islands are solved in tiers, each with its own number of substeps. */
enum { FF_TIER_LIGHT, FF_TIER_FULL, FF_TIER_STRAINED, FF_TIER_OVERSTRAINED, FF_TIERS };

enum {
  FF_ASLEEP = 1,
  FF_ACTIVE = 2,
  FF_COASTING = 4, /* in a flight that is known to be clear, and followed in closed form */
  FF_GONE = 8,
  FF_MODES = 15,
  FF_LOOSE = 16, /* out of the tree, so that it meets no other body */
  /* These last for one step. */
  FF_REFITTED = 32,
  FF_LAUNCHED = 64,
};

/* What the loops over all bodies read, apart from the rest. */
typedef struct {
  ff_bounds bounds; /* holds the body through this step, and mostly a few more */
  ff_bounds paired; /* the bounds that its pairs were found for */
  void *owner;

  uint32_t leaf, pair_count;
} ff_proxy;

typedef struct {
  ff_vec3 point, direction;
  double speed, force;
  ff_body_id body;
  bool carries; /* then `point` is the goal */
} ff_grip;

typedef struct {
  ff_shove shove;
  ff_body_id body;
} ff_body_shove_entry;

/* While a body coasts, its motion is as it was at `launched_at`. */
typedef struct {
  ff_pose pose; /* of the centre of mass */
  ff_vec3 velocity, spin;
  ff_quat rotation;
  double odometer; /* no point of it has moved farther than this in all */
  double stride;   /* nor is expected to in this step */
  double sway;     /* the part of that which comes from turning */
  double still_seconds, inverse_mass;
  ff_vec3 still_centre; /* where it was when it became still */
  ff_quat still_rotation;
  float friction, restitution;
  float load, usual_load; /* the most that one contact gave it in this step, and lately, as an acceleration */
  uint32_t generation, mover;
  uint32_t island;      /* active: its parent among the islands; asleep: the next in its island's ring */
  uint32_t joint;       /* its index and 1, or 0 */
  uint32_t launched_at; /* ticks */
  uint32_t may_coast_at;
  uint32_t bystanders; /* its first meeting and 1, or 0 */
  uint16_t joint_ends; /* how many joints hold it */
  uint8_t attention;
  bool may_sleep, collides;
  uint8_t least_tier; /* for what it has borne since it last lay alone */
  uint8_t tier;
  bool gripped, jostled, restless; /* in this step: held; met by a body; kept awake */
  bool shoved;                     /* in this step; unlike a grip, it lets the body sleep */
  struct {
    uint32_t manifolds;
    double good_until; /* by the odometer */
    double clearance;  /* the odometer cannot reach this before it might cross one */
    uint64_t revision, signature;
  } solids;
  ff_shape shape;
} ff_body;

typedef struct {
  uint32_t a, b;
  uint32_t due; /* no tick before this needs to look at it */
  uint32_t manifolds;
  double good_until; /* by the sum of their odometers */
} ff_pair;

enum { FF_JOINT_ROWS = 6, FF_MOST_SPARED = 32 };

/* One direction in which a joint acts: how each side's velocity and spin add to its speed, and answer to it.
 */
typedef struct {
  ff_vec3 linear, lever[2], spin[2];
  double mass, error;
} ff_joint_row;

typedef struct {
  ff_joint_def def;
  uint32_t sides[2];
  ff_vec3 anchors[2]; /* from each side's centre, in its axes; for the world, in the world */
  ff_quat frames[2];  /* likewise; the axis is their x */
  double position;
  ff_joint_row rows[FF_JOINT_ROWS]; /* five that lock, and the free one */
  double forces[FF_JOINT_ROWS - 1], motor, stops[2];
  /* The solids that it stands in at rest. */
  uint64_t spared[FF_MOST_SPARED], spared_revision, spared_signature;
  int spared_count;
  bool has_spared, spares_ground;
} ff_joint;

/* A patch on its way into a manifold. Its points are in world axes, from the first body's centre. */
typedef struct {
  ff_patch patch;
  const ff_solid *solid;
  ff_vec3 surface_velocity, surface_spin;
  bool approximate, on_bystander, dropped;
  uint32_t first_corner, corner_count; /* of the solid's piece */
  double radius;
} ff_finding;

typedef struct {
  uint32_t bystander, next;
} ff_meeting;

typedef struct {
  uint32_t manifold, a, b;
  uint8_t colour;
} ff_contact;

typedef struct {
  uint32_t size;
  uint8_t attention;
  uint8_t least_tier;
  bool jointed;
  double still_seconds;
  uint32_t last_asleep;
} ff_island;

/* The bodies that share a number of substeps, and their contacts. */
typedef struct {
  FF_LIST(uint32_t) bodies;
  FF_LIST(ff_contact) contacts;
} ff_tier;

struct ff_bodies {
  /* These four go by the body's index. */
  FF_LIST(ff_body) all;
  FF_LIST(ff_proxy) proxies;
  FF_LIST(uint8_t) states;
  FF_LIST(uint32_t) landings;        /* the tick at which its coast ends */
  FF_LIST(uint32_t) vacant, retired; /* a retired index waits until no pair names it */
  uint32_t count, asleep;

  ff_bounds_tree tree;
  FF_LIST(ff_pair) pairs;
  FF_LIST(ff_manifold) manifolds;
  uint32_t spare_manifolds;
  FF_LIST(ff_joint) joints;
  FF_LIST(ff_grip) grips;
  FF_LIST(ff_body_shove_entry) shoves;
  const ff_kernel *kernel;
  uint32_t tick;
  ff_bodies_step_def step; /* the present or last; its pointers are good only within it */
  bool stepping;
  bool suspect; /* a body has been given a motion that is not yet checked */

  /* Scratch, kept so that a step allocates nothing. */
  FF_LIST(uint32_t) active, refitted, dozing;
  FF_LIST(ff_meeting) meetings;
  FF_LIST(ff_solid) solids;
  FF_LIST(ff_finding) findings;
  FF_LIST(ff_vec3) corners;
  FF_LIST(ff_point) points;
  FF_LIST(ff_contact) contacts;
  FF_LIST(ff_island) islands;
  ff_tier tiers[FF_TIERS];
  FF_LIST(ff_mover) movers;
  FF_LIST(ff_mobility) mobilities;
  FF_LIST(uint64_t) colours;
  FF_LIST(ff_manifold *) lanes;
  FF_LIST(ff_joint *) turning;
  FF_LIST(char) batches;
  FF_LIST(void *) moved, failed;
  FF_LIST(ff_body_touch) touches;
};

/* FF_PUSH, without the call while there is room. */
#define FF_APPEND(list, ...)                                                                                 \
  ((list).count == (list).capacity ? (void)FF_RESERVE(list, (list).count + 1) : (void)0,                     \
   (list).items[(list).count++] = (__VA_ARGS__))

static inline bool ff_is(const ff_bodies *bodies, uint32_t index, int states) {
  return bodies->states.items[index] & states;
}

static inline void ff_set_mode(ff_bodies *bodies, uint32_t index, int mode) {
  bodies->states.items[index] = (uint8_t)((bodies->states.items[index] & ~FF_MODES) | mode);
}

/* Ticks wrap around. */
static inline bool ff_has_come(const ff_bodies *bodies, uint32_t tick) {
  return (int32_t)(bodies->tick - tick) >= 0;
}

static inline ff_box ff_body_box(const ff_body *body) {
  ff_box ball = ff_box_around(body->pose.origin, ff_splat(body->shape.radius));
  if (body->shape.is_sphere) return ball;
  ff_box box = ff_box_posed(&body->pose, body->shape.bounds);
  return (ff_box){ff_max3(box.min, ball.min), ff_min3(box.max, ball.max)};
}

/* How far a body may move before its contacts are found afresh. */
static inline double ff_leeway(const ff_body *body) {
  static const double SHARE[FF_ATTENTION_LEVELS] = {0.05, 0.05, 0.01, 0.004};
  return ff_min(SHARE[body->attention] * body->shape.depth, FF_CONTACT_MARGIN / 2);
}

/* bodies.c */
uint32_t ff_rigid_index_of(const ff_bodies *bodies, ff_body_id id);
void ff_rigid_discard(ff_bodies *bodies, uint32_t index);

/* attention.c */
ff_attention ff_rigid_attention_on(const ff_bodies *bodies, uint32_t index);

/* coast.c */
bool ff_rigid_try_coast(ff_bodies *bodies, uint32_t index);
bool ff_rigid_coast_is_clear(ff_bodies *bodies, uint32_t index);
/* Where its centre is and how fast it goes now, coasting or not. */
void ff_rigid_present_path(const ff_bodies *bodies, uint32_t index, ff_vec3 *centre, ff_vec3 *velocity);
ff_quat ff_rigid_present_rotation(const ff_bodies *bodies, uint32_t index);
void ff_rigid_land(ff_bodies *bodies, uint32_t index);
/* For how many ticks, from this one on, two bodies stay apart if both fly freely. */
uint32_t ff_rigid_ticks_apart(const ff_bodies *bodies, uint32_t a, uint32_t b);

/* flight.c */
void ff_rigid_set_rotation(ff_body *body, ff_quat rotation);
/* Moves a body that nothing touches. */
void ff_rigid_fly(ff_body *body, ff_vec3 gravity, double seconds);
/* Gives a spin what the body's own turning will do to it. */
void ff_rigid_precess(ff_body *body, double seconds);

/* step.c */
/* Makes a body that sleeps or coasts active, in a step or between two. */
void ff_rigid_rouse(ff_bodies *bodies, uint32_t index);
void ff_rigid_activate(ff_bodies *bodies, uint32_t index);

/* pairs.c */
void ff_rigid_set_bounds(ff_bodies *bodies, uint32_t index, ff_box box);
void ff_rigid_let_loose(ff_bodies *bodies, uint32_t index);
void ff_rigid_refit(ff_bodies *bodies, uint32_t index);
void ff_rigid_find_pairs(ff_bodies *bodies);
void ff_rigid_collide_pairs(ff_bodies *bodies);

/* solids.c */
/* Fills `solids`, and returns a number that changes when any of them does. */
uint64_t ff_rigid_gather_solids(ff_bodies *bodies, ff_box region);
bool ff_rigid_is_spared(const ff_bodies *bodies, const ff_body *body, uint64_t solid);
void ff_rigid_collide_solids(ff_bodies *bodies, uint32_t index);
void ff_rigid_find_spared(ff_bodies *bodies, ff_joint *joint);

static inline bool ff_solid_moves(const ff_solid *solid) {
  return ff_square(solid->velocity) + ff_square(solid->spin) > 0;
}

/* seams.c */
/* Over the findings from `first`, which are those of one part. `turned` is that part, in world axes. */
void ff_rigid_drop_inner_edges(ff_bodies *bodies, size_t first, const ff_convex *turned, double depth);

/* touches.c */
void ff_rigid_report_touches(ff_bodies *bodies, uint32_t index);

/* guard.c */
/* Takes back any part of the move from this pose that went through something static. */
void ff_rigid_guard(ff_bodies *bodies, ff_body *body, ff_vec3 centre, ff_quat rotation);

/* manifold.c */
/* Replaces a list of manifolds by what `findings` holds, handing on its forces. `to_b` is the other centre.
 */
uint32_t ff_rigid_renew_manifolds(ff_bodies *bodies, uint32_t old, ff_vec3 to_b, float friction,
                                  float restitution);
void ff_rigid_free_manifolds(ff_bodies *bodies, uint32_t first);
void ff_rigid_list_contacts(ff_bodies *bodies, uint32_t first, uint32_t a, uint32_t b);

/* islands.c */
void ff_rigid_find_islands(ff_bodies *bodies);
void ff_rigid_sleep_islands(ff_bodies *bodies);
void ff_rigid_wake_island(ff_bodies *bodies, uint32_t index);

/* solver.c */
/* Leaves each body's new velocity and its movement in its mover. */
void ff_rigid_solve(ff_bodies *bodies, int level, int substeps);

/* joint.c */
void ff_rigid_remove_joint(ff_bodies *bodies, uint32_t joint);
bool ff_rigid_are_joined(const ff_bodies *bodies, uint32_t a, uint32_t b);
bool ff_rigid_joint_is_busy(const ff_joint *joint);
/* Lays the rows for where the bodies have got to. */
void ff_rigid_aim_joint(ff_bodies *bodies, ff_joint *joint);
void ff_rigid_warm_joint(ff_bodies *bodies, ff_joint *joint, double seconds);
void ff_rigid_solve_joint(ff_bodies *bodies, ff_joint *joint, double seconds, bool pushing);

/* grip.c */
void ff_rigid_apply_grips(ff_bodies *bodies, int tier, double seconds);

/* shove.c */
void ff_rigid_apply_shoves(ff_bodies *bodies, int tier, int substeps);

static inline ff_tensor ff_mobility_tensor(const ff_mobility *mobility) {
  return (ff_tensor){ff_unpack(mobility->diagonal), ff_unpack(mobility->across)};
}
