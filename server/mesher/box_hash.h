/* A spatial hash of things with bounding boxes, for finding the nearest to a point. */
#pragma once
#include "server/mesher/mesher.h"

typedef ff_box ff_box_of(const void *context, size_t item);
/* At least the distance to the item's box. */
typedef double ff_distance_to(const void *context, size_t item, ff_vec3 point);

/* Buckets are the cells of the given grid. There must be an item. */
ff_box_hash *ff_box_hash_new(size_t count, ff_box_of *box_of, const void *context, ff_vec3 origin,
                             ff_vec3 spacing);
void ff_box_hash_free(ff_box_hash *hash);
/* The items in the point's bucket, which may hold others' too. */
const uint32_t *ff_box_hash_at(const ff_box_hash *hash, ff_vec3 point, size_t *count);
/* Any item within `near_enough`, or else the nearest. */
uint32_t ff_box_hash_nearest(const ff_box_hash *hash, ff_vec3 point, double near_enough,
                             ff_distance_to *distance_to, const void *context);
