/* Makes one clean stride from a captured walk, after Salut, Jessel and Sanza, "Vers une uniformisation des
 * animations de marche": scaled to a reference body, straightened, centred and looped. */
#pragma once
#include "server/walk/landmarks.h"

enum { FF_CYCLE_FRAMES = 32 };
/* The reference body, in metres. */
#define FF_REFERENCE_LEG 0.84
#define FF_REFERENCE_ANKLE 0.08

/* It walks on the spot, facing -Z with Y up. Frame 0 is the left foot's fall. */
typedef struct {
  ff_bvh skeleton; /* joints only, in metres; its root is the landmarks' `top` */
  ff_landmarks landmarks;
  ff_vec3 positions[FF_CYCLE_FRAMES]; /* of the root */
  ff_quat *rotations;                 /* frame by frame, each joint's relative to its parent */
  double stride, seconds;             /* of the whole loop, which is two steps */
  double scale;                       /* metres for each of the clip's units */
  double heading;                     /* the yaw that it walked along */
  uint32_t first_frame, last_frame;   /* of the clip */
} ff_walk_cycle;

/* A failure says why the clip is no walk. Free the cycle either way. */
bool ff_make_walk_cycle(const ff_bvh *clip, ff_walk_cycle *out, ff_error *error);
void ff_walk_cycle_free(ff_walk_cycle *cycle);
