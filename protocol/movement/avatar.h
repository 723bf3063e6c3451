/* How an avatar moves. The server decides with this, and browsers predict with it. */
#pragma once
#include "protocol/geometry/query.h"

enum { FF_TICK_RATE = 60, FF_MAX_TOUCHES = 8 };
#define FF_TICK_SECONDS (1.0 / FF_TICK_RATE)
#define FF_AVATAR_RADIUS 0.25
#define FF_AVATAR_HEIGHT 1.8
#define FF_WALK_SPEED 2.0
#define FF_RUN_SPEED 5.0
#define FF_JUMP_SPEED 4.5
#define FF_STEP_HEIGHT 0.35
/* The cosine of 50°, the steepest walkable slope, less a hair so that 50° itself counts. */
#define FF_WALKABLE_NORMAL 0.6427
/* Avatars stop this far from surfaces, so that sliding does not catch on the seams between pieces. */
#define FF_SKIN 0.001

typedef struct {
  ff_vec3 position; /* of the feet */
  ff_vec3 velocity; /* only y carries over to the next step */
  double support;   /* how far above the feet it stands: more than 0 on a slope or the edge of a step */
  bool grounded;
} ff_avatar;

typedef struct {
  double x, z; /* longer than 1 counts as 1 */
  bool run, jump;
  ff_vec3 push; /* a level velocity from outside, such as a neighbour's elbow */
} ff_move;

typedef struct {
  ff_hit hit;
  ff_vec3 feet;
  bool incidental; /* stood on, or met while trying a step: of interest only if it is a ghost */
} ff_touch;

typedef struct {
  ff_touch items[FF_MAX_TOUCHES];
  int count;
  const ff_collider *floor; /* what it ends on; NULL on the ground or in the air */
  bool stuck;               /* inside something with no way out; it has not moved */
} ff_touches;

static inline ff_capsule ff_avatar_capsule(ff_vec3 feet) {
  return (ff_capsule){feet, FF_AVATAR_RADIUS, FF_AVATAR_HEIGHT};
}

/* Whether a dynamic object is small enough to be loose. */
static inline bool ff_is_kickable(ff_box local_bounds, ff_vec3 scale) {
  return ff_length(ff_mul(ff_box_size(local_bounds), scale)) < 1.25;
}

/* Everything that the next step can touch lies within this. */
ff_box ff_avatar_reach(const ff_avatar *avatar, double gravity);

/* Advances one avatar by one tick. Pure. `gravity` is the acceleration along y. */
ff_avatar ff_avatar_step(ff_avatar avatar, ff_move move, const ff_surroundings *near, double gravity,
                         ff_touches *touches);
