/* Finds a person's joints from the shape of a skeleton, since every tool names them differently. */
#pragma once
#include "server/walk/bvh.h"

typedef enum {
  FF_HIP,
  FF_KNEE,
  FF_ANKLE,
  FF_TOE,
  FF_SHOULDER,
  FF_ELBOW,
  FF_WRIST,
  FF_LIMB_MARKS
} ff_limb_mark;
enum { FF_LEFT, FF_RIGHT };

/* Joints' indices, or -1. The pelvis and both legs are always there. */
typedef struct {
  int pelvis, chest, head;
  int top; /* all the others descend from it */
  int limbs[2][FF_LIMB_MARKS];
  int up;            /* the clip's upright axis */
  double leg_length; /* from hip to ankle */
} ff_landmarks;

/* False unless it stands on two legs. */
bool ff_find_landmarks(const ff_bvh *clip, ff_landmarks *out);
