/* A bounding volume tree that leaves join and leave one at a time, kept shallow by rotations. */
#pragma once
#include "server/base/alloc.h"
#include "server/bodies/spatial.h"

/* The lower corner and the negated upper one, so that joining two is a single minimum. */
typedef struct {
  ff_float4 min, negated_max;
} ff_bounds;

typedef int32_t ff_int4 __attribute__((vector_size(16)));

static inline bool ff_none(ff_int4 flags) {
  typedef uint64_t halves __attribute__((vector_size(16)));
  return !(((halves)flags)[0] | ((halves)flags)[1]);
}

static inline ff_bounds ff_bounds_of(ff_box box) {
  return (ff_bounds){ff_pack(box.min, 0), ff_pack(ff_negate(box.max), 0)};
}
static inline ff_bounds ff_no_bounds(void) { return ff_bounds_of(ff_box_empty()); }
static inline ff_box ff_bounds_box(ff_bounds b) {
  return (ff_box){ff_unpack(b.min), ff_unpack(-b.negated_max)};
}

static inline bool ff_bounds_overlap(ff_bounds a, ff_bounds b) {
  return ff_none((a.min > -b.negated_max) | (-a.negated_max < b.min));
}

static inline bool ff_bounds_hold(ff_bounds outer, ff_bounds inner) {
  return ff_none((outer.min > inner.min) | (outer.negated_max > inner.negated_max));
}

/* Half its surface. */
static inline float ff_bounds_area(ff_bounds b) {
  ff_float4 size = b.min + b.negated_max, sides = size * __builtin_shufflevector(size, size, 1, 2, 0, 3);
  return sides[0] + sides[1] + sides[2];
}

typedef struct {
  ff_bounds bounds;
  uint32_t parent, children[2]; /* node 0 is none */
  uint32_t item;
} ff_tree_node;

/* Zeroed, it is empty. */
typedef struct {
  FF_LIST(ff_tree_node) nodes;
  FF_LIST(uint32_t) pending, found;
  uint32_t root, spare;
} ff_bounds_tree;

void ff_bounds_tree_free(ff_bounds_tree *tree);
/* Returns the item's leaf. */
uint32_t ff_bounds_tree_insert(ff_bounds_tree *tree, ff_bounds bounds, uint32_t item);
void ff_bounds_tree_remove(ff_bounds_tree *tree, uint32_t leaf);
void ff_bounds_tree_move(ff_bounds_tree *tree, uint32_t leaf, ff_bounds bounds);
/* Fills `found` with the items that overlap `bounds`. */
void ff_bounds_tree_find(ff_bounds_tree *tree, ff_bounds bounds);
