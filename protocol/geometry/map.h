/* A collision map: a binary tree of boxes in an asset's own frame, whose leaves are the solid pieces.
 * A learned map starts as one box; an exact one has only triangle leaves. The arrays only ever grow. */
#pragma once
#include "protocol/geometry/vec.h"

typedef enum {
  FF_NODE_BRANCH,    /* children `first` and `first + 1` */
  FF_NODE_BOX,       /* the node's box is solid */
  FF_NODE_CUT_BOX,   /* only its part within slab `first` */
  FF_NODE_TRIANGLES, /* `count` triangles from `first` */
  FF_NODE_ROUND,     /* the upright capsule or sphere that fills the box; never sent or stored */
} ff_node_kind;

enum { FF_MAP_MAX_DEPTH = 96 };

typedef struct {
  float min[3], max[3];
  uint32_t first;
  uint32_t info; /* count << 3 | kind */
} ff_node;

/* The points p with low <= normal . p <= high. */
typedef struct {
  float normal[3], low, high;
} ff_slab;

typedef struct {
  float corner[3][3];
} ff_triangle;

typedef struct {
  ff_node *nodes;
  ff_slab *slabs;
  ff_triangle *triangles;
  uint32_t node_count, slab_count, triangle_count;
} ff_map;

static inline ff_node_kind ff_node_kind_of(const ff_node *node) { return (ff_node_kind)(node->info & 7); }
static inline uint32_t ff_node_count(const ff_node *node) { return node->info >> 3; }
static inline uint32_t ff_node_info(ff_node_kind kind, uint32_t count) { return count << 3 | kind; }
static inline ff_box ff_node_box(const ff_node *node) {
  return (ff_box){ff_load(node->min), ff_load(node->max)};
}

static inline bool ff_node_is_box(const ff_node *node) {
  return ff_node_kind_of(node) == FF_NODE_BOX || ff_node_kind_of(node) == FF_NODE_CUT_BOX;
}

static inline ff_box ff_triangle_box(const ff_triangle *triangle) {
  return ff_box_with(ff_box_between(ff_load(triangle->corner[0]), ff_load(triangle->corner[1])),
                     ff_load(triangle->corner[2]));
}

/* Perpendicular to the triangle, and as long as twice its area. */
static inline ff_vec3 ff_triangle_cross(const ff_triangle *triangle) {
  ff_vec3 a = ff_load(triangle->corner[0]);
  return ff_cross(ff_sub(ff_load(triangle->corner[1]), a), ff_sub(ff_load(triangle->corner[2]), a));
}

/* A childless node, with its box rounded to floats. */
ff_node ff_leaf(ff_node_kind kind, ff_box box);

/* Calls `visit` for each leaf whose box overlaps `region`, until it returns false. Then so does this. */
bool ff_map_visit(const ff_map *map, ff_box region, bool (*visit)(void *context, uint32_t node),
                  void *context);
