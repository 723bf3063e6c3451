/* A path to be traced, measured along its length. */
#pragma once
#include <stddef.h>

#include "protocol/geometry/vec.h"

typedef struct ff_trail {
  ff_vec3 *points;
  double *along; /* of each point */
  size_t count;
  double length;
  ff_box *boxes; /* a binary heap over the segments, whose leaves start at `leaves` */
  size_t leaves;
} ff_trail;

typedef struct {
  double along, distance;
} ff_trail_place;

/* Takes over `points`, of which there are at least two. */
ff_trail *ff_trail_new(ff_vec3 *points, size_t count);
void ff_trail_free(ff_trail *line);
/* The nearest place between two lengths along it; of several equally near, the first. `likely` is a length
 * between them to try first. */
ff_trail_place ff_trail_nearest(const ff_trail *line, ff_vec3 point, double from, double to, double likely);
/* The segment that holds a length. */
size_t ff_trail_segment(const ff_trail *line, double along);
