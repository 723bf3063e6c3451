/* The triangles that one box of a learned map stands for. Each triangle belongs to one leaf, whole, so a
 * map never has more pieces than its mesh has triangles. */
#pragma once
#include "protocol/geometry/map.h"

typedef struct {
  const ff_triangle *mesh;
  uint32_t *members; /* indices into `mesh` */
  uint32_t count;
} ff_group;

static inline const ff_triangle *ff_member(ff_group group, uint32_t index) {
  return &group.mesh[group.members[index]];
}

ff_box ff_group_box(ff_group group);

/* Reorders a group of two or more into two, neither empty, and returns the size of the first. Gaps much
 * narrower than `grain` are not worth a cut. */
uint32_t ff_group_cut(ff_group group, double grain);

/* The thinnest slab with this normal that holds the group. */
ff_slab ff_slab_along(ff_group group, const float normal[3]);
/* Up to `room` slabs that hold the group and cut something off its box, best first. Returns how many. */
int ff_fit_slabs(ff_group group, ff_box box, ff_slab *slabs, int room);
