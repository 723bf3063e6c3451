/* Bounding volume hierarchies by the surface area heuristic, in the form of a map. */
#pragma once
#include "protocol/geometry/map.h"

/* Grown by more than rounding to floats can take away. */
ff_node ff_leaf_around(ff_box box);
/* A tree over `count` boxes. Its leaves name runs of `order`, which it fills with the boxes' indices. */
ff_map ff_box_tree(const ff_box *boxes, uint32_t count, uint32_t *order);
/* The exact map of a mesh. It takes over `triangles`, and reorders them. */
ff_map ff_exact_map(ff_triangle *triangles, uint32_t count);
void ff_map_free(ff_map *map);
