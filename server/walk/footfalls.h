/* Chooses the stride to loop. For cycle.c alone. */
#pragma once
#include "server/walk/landmarks.h"

/* The lower body in one frame: in metres, with Y up. */
typedef struct {
  ff_vec3 pelvis, ahead, knees[2], ankles[2];
} ff_stance;

typedef struct {
  const ff_stance *stances;
  int count;
  double frame_time;
} ff_gait;

typedef struct {
  int first, last; /* frames whose poses are nearly the same */
  int left_fall;   /* between them */
} ff_stride;

/* The steadiest, of those from a foot's fall to its next. */
bool ff_choose_stride(const ff_gait *gait, ff_stride *out);
/* How far a foot is ahead of the pelvis. */
double ff_foot_lead(const ff_gait *gait, int frame, int side);
