/* One convex solid of a map, scaled to its object's size. */
#pragma once
#include "protocol/geometry/map.h"
#include "protocol/geometry/polytope.h"
#include "protocol/geometry/separation.h"

typedef struct {
  ff_node_kind kind;
  ff_box box;
  ff_plane slab[2];           /* a cut box's lower and upper plane */
  ff_vec3 corners[3];         /* a triangle's */
  double radius, half_length; /* a round piece's, before `scale` */
  ff_vec3 scale;
  bool has_polytope; /* made only once needed */
  bool is_fragment;  /* the polytope alone says what is left of it */
  ff_polytope polytope;
} ff_piece;

/* For any leaf but one of triangles. */
void ff_piece_of_leaf(ff_piece *piece, const ff_map *map, const ff_node *leaf, ff_vec3 scale);
void ff_piece_of_triangle(ff_piece *piece, const ff_triangle *triangle, ff_vec3 scale);
/* A round piece gives a faceted solid just around it. */
const ff_polytope *ff_piece_polytope(ff_piece *piece);
ff_separation ff_piece_separation(ff_piece *piece, ff_segment segment);
