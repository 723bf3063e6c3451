#include "server/mesher/box_hash.h"

#include <math.h>
#include <stdlib.h>

#include "server/base/alloc.h"

/* Points far from everything descend a tree over runs of items instead, which meshes keep close together. */
enum { RUN = 8 };

struct ff_box_hash {
  ff_vec3 origin, spacing;
  size_t count, buckets, runs; /* `runs` is a power of two */
  uint32_t *starts, *items;
  ff_box *tree; /* node n has children 2n and 2n + 1; the leaves begin at `runs` */
};

typedef struct {
  int64_t at[3];
} grid_cell;

static grid_cell cell_of(const ff_box_hash *hash, ff_vec3 point, double shift) {
  grid_cell cell;
  for (int axis = 0; axis < 3; axis++)
    cell.at[axis] = (int64_t)floor(
        ff_clamp((point.at[axis] - hash->origin.at[axis]) / hash->spacing.at[axis] + shift, -1e9, 1e9));
  return cell;
}

static size_t bucket_of(const ff_box_hash *hash, int64_t x, int64_t y, int64_t z) {
  return (size_t)((uint64_t)x + (uint64_t)y * 19349663U + (uint64_t)z * 83492791U) % hash->buckets;
}

/* Counts the item in each bucket that its box reaches into, or once there is room, files it there. */
static void enter(ff_box_hash *hash, ff_box box, uint32_t item) {
  grid_cell low = cell_of(hash, box.min, 1e-6), high = cell_of(hash, box.max, -1e-6);
  for (int64_t z = low.at[2]; z <= high.at[2]; z++)
    for (int64_t y = low.at[1]; y <= high.at[1]; y++)
      for (int64_t x = low.at[0]; x <= high.at[0]; x++) {
        uint32_t *start = &hash->starts[bucket_of(hash, x, y, z)];
        if (hash->items)
          hash->items[--*start] = item;
        else
          ++*start;
      }
}

ff_box_hash *ff_box_hash_new(size_t count, ff_box_of *box_of, const void *context, ff_vec3 origin,
                             ff_vec3 spacing) {
  ff_box_hash *hash = FF_NEW(ff_box_hash);
  *hash = (ff_box_hash){
      .origin = origin, .spacing = spacing, .count = count, .buckets = 2 * count + 1, .runs = 1};
  while (hash->runs * RUN < count) hash->runs *= 2;
  hash->tree = ff_alloc(2 * hash->runs, sizeof(ff_box));
  ff_box *leaves = hash->tree + hash->runs;
  for (size_t i = 0; i < hash->runs; i++) leaves[i] = ff_box_empty();
  hash->starts = ff_alloc(hash->buckets + 1, sizeof(uint32_t));
  for (size_t i = 0; i < count; i++) {
    ff_box box = box_of(context, i);
    enter(hash, box, (uint32_t)i);
    leaves[i / RUN] = ff_box_join(leaves[i / RUN], box);
  }
  for (size_t i = hash->runs; --i;) hash->tree[i] = ff_box_join(hash->tree[2 * i], hash->tree[2 * i + 1]);
  for (size_t i = 0; i < hash->buckets; i++) hash->starts[i + 1] += hash->starts[i];
  hash->items = ff_alloc(hash->starts[hash->buckets], sizeof(uint32_t));
  for (size_t i = count; i-- > 0;) enter(hash, box_of(context, i), (uint32_t)i);
  return hash;
}

void ff_box_hash_free(ff_box_hash *hash) {
  if (!hash) return;
  free(hash->starts);
  free(hash->items);
  free(hash->tree);
  free(hash);
}

const uint32_t *ff_box_hash_at(const ff_box_hash *hash, ff_vec3 point, size_t *count) {
  grid_cell cell = cell_of(hash, point, 0);
  const uint32_t *start = &hash->starts[bucket_of(hash, cell.at[0], cell.at[1], cell.at[2])];
  *count = start[1] - start[0];
  return hash->items + start[0];
}

typedef struct {
  const ff_box_hash *hash;
  ff_distance_to *distance_to;
  const void *context;
  ff_vec3 point;
  double distance;
  uint32_t item;
} search;

static void try_item(search *s, size_t item) {
  double distance = s->distance_to(s->context, item, s->point);
  if (distance < s->distance) s->distance = distance, s->item = (uint32_t)item;
}

static void try_bucket(search *s, ff_vec3 point) {
  size_t count;
  const uint32_t *items = ff_box_hash_at(s->hash, point, &count);
  for (size_t i = 0; i < count; i++) try_item(s, items[i]);
}

static double distance_to_node(const search *s, size_t node) {
  return ff_distance(s->point, ff_box_clamp(s->hash->tree[node], s->point));
}

static void descend(search *s, size_t node) {
  const ff_box_hash *hash = s->hash;
  if (node >= hash->runs) {
    for (size_t i = (node - hash->runs) * RUN, end = i + RUN; i < end && i < hash->count; i++) try_item(s, i);
    return;
  }
  double distances[2] = {distance_to_node(s, 2 * node), distance_to_node(s, 2 * node + 1)};
  int nearer = distances[1] < distances[0];
  if (distances[nearer] < s->distance) descend(s, 2 * node + nearer);
  if (distances[!nearer] < s->distance) descend(s, 2 * node + !nearer);
}

uint32_t ff_box_hash_nearest(const ff_box_hash *hash, ff_vec3 point, double near_enough,
                             ff_distance_to *distance_to, const void *context) {
  search s = {hash, distance_to, context, point, FF_FAR / 2, 0};
  try_bucket(&s, point);
  if (s.distance <= near_enough) return s.item;
  for (int i = 0; i < 27; i++) {
    int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1;
    if (x || y || z) try_bucket(&s, ff_add(point, ff_mul(hash->spacing, ff_v3(x, y, z))));
  }
  if (s.distance > ff_smallest(hash->spacing)) descend(&s, 1);
  return s.item;
}
