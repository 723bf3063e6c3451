/* Density-based clustering (Ester et al., 1996). */
#pragma once
#include "protocol/geometry/vec.h"

enum { FF_NOISE = -1 };

/* A point with `min_points` within `distance`, itself included, is a core. Labels each point with its
 * cluster, counted from 0 in order of first appearance, or FF_NOISE. Returns the number of clusters. */
int32_t ff_dbscan(const ff_vec3 *points, uint32_t count, double distance, uint32_t min_points,
                  int32_t *labels);
