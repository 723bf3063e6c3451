/* Shared by learner.c and restore.c alone. */
#pragma once
#include "server/refine/learner.h"

typedef enum { FF_UNTESTED, FF_SURFACE_TIGHT, FF_WHOLLY_TIGHT } ff_tightness;

/* What the learner knows of a node besides its shape. */
typedef struct {
  uint32_t first, count; /* a box's triangles, as a run of `members` */
  uint8_t depth;
  uint8_t tightness; /* a branch has the least of its children's */
} ff_node_notes;

struct ff_learner {
  const ff_map *exact;
  ff_versioned_map learned;
  ff_map_mark published;
  FF_LIST(ff_node_notes) notes;
  uint32_t *members;
  uint32_t boxes;
  ff_fineness fineness;
};
