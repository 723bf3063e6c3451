#include "protocol/geometry/piece.h"

void ff_piece_of_leaf(ff_piece *piece, const ff_map *map, const ff_node *leaf, ff_vec3 scale) {
  piece->kind = ff_node_kind_of(leaf);
  piece->box = ff_box_between(ff_mul(ff_load(leaf->min), scale), ff_mul(ff_load(leaf->max), scale));
  piece->has_polytope = piece->is_fragment = false;
  if (piece->kind == FF_NODE_CUT_BOX) {
    const ff_slab *slab = &map->slabs[leaf->first];
    ff_vec3 normal = ff_div(ff_load(slab->normal), scale);
    double shrink = 1 / ff_length(normal);
    piece->slab[0] = (ff_plane){ff_scale(normal, -shrink), -slab->low * shrink};
    piece->slab[1] = (ff_plane){ff_scale(normal, shrink), slab->high * shrink};
  } else if (piece->kind == FF_NODE_ROUND) {
    piece->radius = leaf->max[0];
    piece->half_length = ff_max(0, leaf->max[1] - piece->radius);
    piece->scale = ff_abs3(scale);
  }
}

void ff_piece_of_triangle(ff_piece *piece, const ff_triangle *triangle, ff_vec3 scale) {
  piece->kind = FF_NODE_TRIANGLES;
  for (int i = 0; i < 3; i++) piece->corners[i] = ff_mul(ff_load(triangle->corner[i]), scale);
  piece->box = ff_box_with(ff_box_between(piece->corners[0], piece->corners[1]), piece->corners[2]);
  piece->has_polytope = piece->is_fragment = false;
}

static ff_vec3 round_support(const void *shape, ff_vec3 direction) {
  const ff_piece *piece = shape;
  ff_vec3 point = ff_scale(ff_unit(ff_mul(direction, piece->scale)), piece->radius);
  point.y += direction.y > 0 ? piece->half_length : -piece->half_length;
  return ff_mul(point, piece->scale);
}

static ff_vec3 polytope_support(const void *shape, ff_vec3 direction) {
  const ff_polytope *polytope = shape;
  int best = 0;
  double farthest = ff_dot(polytope->corners[0], direction);
  for (int i = 1; i < polytope->count; i++) {
    double reach = ff_dot(polytope->corners[i], direction);
    best = reach > farthest ? i : best;
    farthest = ff_max(reach, farthest);
  }
  return polytope->corners[best];
}

const ff_polytope *ff_piece_polytope(ff_piece *piece) {
  ff_polytope *polytope = &piece->polytope;
  if (piece->has_polytope) return polytope;
  piece->has_polytope = true;
  if (piece->kind == FF_NODE_TRIANGLES) {
    ff_polytope_triangle(polytope, piece->corners);
    return polytope;
  }
  ff_polytope_box(polytope, piece->box);
  if (piece->kind == FF_NODE_CUT_BOX) {
    ff_polytope_clip(polytope, piece->slab[0]);
    ff_polytope_clip(polytope, piece->slab[1]);
    /* Only a damaged map has a slab that misses its box. */
    if (!polytope->count) ff_polytope_box(polytope, piece->box);
  } else if (piece->kind == FF_NODE_ROUND) {
    for (int i = 0; i < 4; i++) {
      ff_vec3 normal = ff_unit(ff_div(ff_v3(i & 1 ? 1 : -1, 0, i & 2 ? 1 : -1), piece->scale));
      ff_polytope_clip(polytope, (ff_plane){normal, ff_dot(normal, round_support(piece, normal))});
    }
  }
  return polytope;
}

static bool runs_along_an_axis(ff_segment segment) {
  ff_vec3 half = ff_abs3(segment.half);
  return half.x + half.y + half.z - ff_largest(half) < 1e-12;
}

static bool is_within_slab(const ff_piece *piece, ff_vec3 point) {
  return ff_dot(piece->slab[0].normal, point) <= piece->slab[0].offset &&
         ff_dot(piece->slab[1].normal, point) <= piece->slab[1].offset;
}

static bool faces_slab(const ff_piece *piece, ff_segment segment, ff_separation *out) {
  for (int side = 0; side < 2; side++) {
    ff_plane plane = piece->slab[side];
    ff_vec3 lowest = ff_segment_lowest(segment, plane.normal);
    double height = ff_dot(plane.normal, lowest) - plane.offset;
    ff_vec3 foot = ff_along(lowest, plane.normal, -height);
    *out = (ff_separation){height, plane.normal, foot};
    if (height > 0) return ff_box_holds(piece->box, (ff_box){foot, foot});
  }
  return false;
}

static ff_separation separate_round(const ff_piece *piece, ff_segment segment) {
  if (ff_largest(piece->scale) != ff_smallest(piece->scale))
    return ff_separate_convex(round_support, piece, segment);
  double radius = piece->radius * piece->scale.x, half = piece->half_length * piece->scale.x;
  ff_separation core = ff_separate_segment(ff_v3(0, -half, 0), ff_v3(0, half, 0), segment);
  if (core.distance <= radius) return (ff_separation){.point = core.point};
  return (ff_separation){core.distance - radius, core.normal, ff_along(core.point, core.normal, radius)};
}

ff_separation ff_piece_separation(ff_piece *piece, ff_segment segment) {
  if (!piece->is_fragment) {
    if (piece->kind == FF_NODE_TRIANGLES) return ff_separate_triangle(piece->corners, segment);
    if (piece->kind == FF_NODE_ROUND) return separate_round(piece, segment);
    ff_separation found;
    if (runs_along_an_axis(segment)) {
      found = ff_separate_aligned_box(piece->box, segment);
      if (piece->kind == FF_NODE_BOX || is_within_slab(piece, found.point)) return found;
    }
    if (piece->kind == FF_NODE_CUT_BOX && faces_slab(piece, segment, &found)) return found;
  }
  return ff_separate_convex(polytope_support, ff_piece_polytope(piece), segment);
}
