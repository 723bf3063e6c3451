#include "server/bodies/convex.h"

#include <string.h>

static const uint8_t BOX_LOOPS[] = {0, 4, 6, 2, 1, 3, 7, 5, 0, 1, 5, 4, 2, 6, 7, 3, 0, 2, 3, 1, 4, 5, 7, 6};
static const ff_face BOX_FACES[] = {{0x55, 0, 4},  {0xaa, 4, 4},  {0x33, 8, 4},
                                    {0xcc, 12, 4}, {0x0f, 16, 4}, {0xf0, 20, 4}};
static const ff_edge BOX_EDGES[] = {{{0, 1}, {2, 4}}, {{2, 3}, {3, 4}}, {{4, 5}, {2, 5}}, {{6, 7}, {3, 5}},
                                    {{0, 2}, {0, 4}}, {{1, 3}, {1, 4}}, {{4, 6}, {0, 5}}, {{5, 7}, {1, 5}},
                                    {{0, 4}, {0, 2}}, {{1, 5}, {1, 2}}, {{2, 6}, {0, 3}}, {{3, 7}, {1, 3}}};

ff_vec3 ff_convex_support(const void *convex, ff_vec3 direction) {
  const ff_convex *shape = convex;
  int best = 0;
  double farthest = -FF_FAR;
  for (int i = 0; i < shape->corner_count; i++) {
    double reach = ff_dot(shape->corners[i], direction);
    best = reach > farthest ? i : best;
    farthest = ff_max(reach, farthest);
  }
  return shape->corners[best];
}

ff_box ff_convex_bounds(const ff_convex *convex) {
  ff_box box = ff_box_empty();
  for (int i = 0; i < convex->corner_count; i++) box = ff_box_with(box, convex->corners[i]);
  return ff_box_grown(box, ff_splat(convex->radius));
}

static ff_vec3 box_normal(int face) { return ff_scale(FF_WORLD_AXES.axis[face / 2], face % 2 ? 1 : -1); }

ff_convex ff_convex_box(ff_box box, ff_convex_room *room) {
#pragma GCC unroll 8
  for (int i = 0; i < 8; i++) room->corners[i] = ff_box_corner(box, i);
#pragma GCC unroll 6
  for (int i = 0; i < 6; i++)
    room->planes[i] = (ff_plane){box_normal(i), i % 2 ? box.max.at[i / 2] : -box.min.at[i / 2]};
  return (ff_convex){room->corners, room->planes, BOX_FACES, BOX_EDGES, BOX_LOOPS, 8, 6, 12, true, 0};
}

ff_convex ff_convex_round(ff_segment core, double radius, ff_convex_room *room) {
  room->corners[0] = ff_sub(core.centre, core.half);
  room->corners[1] = ff_add(core.centre, core.half);
  return (ff_convex){
      .corners = room->corners, .corner_count = ff_square(core.half) > 1e-12 ? 2 : 1, .radius = radius};
}

static ff_convex housed(ff_convex convex, const ff_convex_room *room) {
  convex.corners = room->corners;
  convex.planes = room->planes;
  return convex;
}

ff_convex ff_convex_posed(const ff_convex *convex, const ff_pose *pose, ff_convex_room *room) {
  const ff_pose to = *pose;
  for (int i = 0; i < convex->corner_count; i++) room->corners[i] = ff_posed(&to, convex->corners[i]);
  for (int i = 0; i < convex->face_count; i++) {
    ff_vec3 normal = ff_turn(&to.basis, convex->planes[i].normal);
    room->planes[i] = (ff_plane){normal, convex->planes[i].offset + ff_dot(normal, to.origin)};
  }
  return housed(*convex, room);
}

ff_convex ff_convex_scaled(const ff_convex *hull, ff_vec3 scale, ff_convex_room *room) {
  for (int i = 0; i < hull->corner_count; i++) room->corners[i] = ff_mul(hull->corners[i], scale);
  for (int i = 0; i < hull->face_count; i++) {
    ff_vec3 normal = ff_div(hull->planes[i].normal, scale);
    room->planes[i] = (ff_plane){ff_unit(normal), hull->planes[i].offset / ff_length(normal)};
  }
  return housed(*hull, room);
}

void ff_hull_clear(ff_hull *hull) {
  hull->convex =
      housed((ff_convex){.faces = hull->faces, .edges = hull->edges, .loops = hull->loops}, &hull->room);
}

void ff_hull_add_face(ff_hull *hull, ff_vec3 normal, const uint8_t *loop, int count) {
  int index = hull->convex.face_count++;
  ff_face face = {.first = index ? hull->faces[index - 1].first + hull->faces[index - 1].count : 0,
                  .count = (uint16_t)count};
  ff_plane plane = {normal, -FF_FAR};
  for (int i = 0; i < count; i++) {
    hull->loops[face.first + i] = loop[i];
    face.corners |= (uint64_t)1 << loop[i];
    plane.offset = ff_max(plane.offset, ff_dot(normal, hull->room.corners[loop[i]]));
  }
  hull->faces[index] = face;
  hull->room.planes[index] = plane;
}

bool ff_hull_of_polygon(ff_hull *hull, const ff_vec3 *corners, int count) {
  ff_hull_clear(hull);
  ff_vec3 *kept = hull->room.corners, area = ff_splat(0);
  uint8_t loop[FF_POLYTOPE_MAX_CORNERS];
  int sides = 0;
  for (int i = 0; i < count; i++) {
    if (ff_square(ff_sub(corners[i], corners[i ? i - 1 : count - 1])) < 1e-16) continue;
    loop[sides] = (uint8_t)sides;
    kept[sides++] = corners[i];
  }
  for (int i = 2; i < sides; i++)
    area = ff_add(area, ff_cross(ff_sub(kept[i - 1], kept[0]), ff_sub(kept[i], kept[0])));
  if (sides < 3 || ff_square(area) < 1e-24) return false;
  ff_vec3 normal = ff_unit(area);
  hull->convex.corner_count = sides;
  ff_hull_add_face(hull, normal, loop, sides);
  ff_hull_add_face(hull, ff_negate(normal), loop, sides);
  for (int i = 0; i < sides; i++) {
    uint8_t ends[] = {(uint8_t)i, (uint8_t)(i + 1 < sides ? i + 1 : 0)};
    ff_hull_add_face(hull, ff_unit(ff_cross(ff_sub(kept[ends[1]], kept[i]), normal)), ends, 2);
    for (uint8_t face = 0; face < 2; face++)
      hull->edges[hull->convex.edge_count++] = (ff_edge){{ends[0], ends[1]}, {face, (uint8_t)(i + 2)}};
  }
  return true;
}

/* The planes are numbered as ff_piece_polytope adds them. */
static ff_vec3 normal_of(const ff_piece *piece, const ff_plane *cuts, int bit) {
  if (bit < 6) return box_normal(bit);
  if (piece->kind == FF_NODE_CUT_BOX && bit < 8) return piece->slab[bit - 6].normal;
  if (piece->kind == FF_NODE_ROUND && bit < 10)
    return ff_unit(ff_div(ff_v3((bit - 6) & 1 ? 1 : -1, 0, (bit - 6) & 2 ? 1 : -1), piece->scale));
  return cuts[bit].normal;
}

/* Follows the edges around the face on these planes, and returns how many corners it has. */
static int trace_face(const ff_polytope *solid, uint64_t plane, uint8_t *loop) {
  int count = 0;
  uint32_t seen = 0;
  for (int next = 0; next < solid->count; next++) {
    if (seen >> next & 1 || !(solid->planes[next] & plane)) continue;
    if (count && !ff_polytope_has_edge(solid, loop[count - 1], next)) continue;
    loop[count++] = (uint8_t)next;
    seen |= 1U << next;
    next = -1;
  }
  return count;
}

static bool hull_of_polytope(ff_hull *hull, ff_piece *piece, const ff_plane *cuts) {
  const ff_polytope *solid = ff_piece_polytope(piece);
  ff_hull_clear(hull);
  memcpy(hull->room.corners, solid->corners, (size_t)solid->count * sizeof(ff_vec3));
  hull->convex.corner_count = solid->count;
  uint8_t face_of[FF_POLYTOPE_MAX_PLANES] = {0}, loop[FF_POLYTOPE_MAX_CORNERS];
  for (int bit = 0; bit < solid->plane_count; bit++) {
    int count = trace_face(solid, (uint64_t)1 << bit, loop);
    face_of[bit] = (uint8_t)hull->convex.face_count;
    if (count) ff_hull_add_face(hull, normal_of(piece, cuts, bit), loop, count);
  }
  for (int a = 0; a < solid->count; a++)
    for (int b = 0; b < a && hull->convex.edge_count < FF_HULL_EDGES; b++) {
      if (!ff_polytope_has_edge(solid, a, b)) continue;
      uint64_t shared = solid->planes[a] & solid->planes[b];
      hull->edges[hull->convex.edge_count++] =
          (ff_edge){{(uint8_t)a, (uint8_t)b},
                    {face_of[__builtin_ctzll(shared)], face_of[63 - __builtin_clzll(shared)]}};
    }
  return hull->convex.face_count > 0;
}

bool ff_hull_of_piece(ff_hull *hull, ff_piece *piece, const ff_plane *cuts) {
  if (piece->kind == FF_NODE_TRIANGLES) {
    if (!piece->is_fragment) return ff_hull_of_polygon(hull, piece->corners, 3);
    ff_vec3 corners[FF_POLYTOPE_MAX_CORNERS];
    return ff_hull_of_polygon(hull, corners, ff_polytope_feature(&piece->polytope, 0, corners));
  }
  if (piece->is_fragment || piece->kind == FF_NODE_CUT_BOX) return hull_of_polytope(hull, piece, cuts);
  if (piece->kind == FF_NODE_BOX) {
    hull->convex = ff_convex_box(piece->box, &hull->room);
  } else if (ff_largest(piece->scale) == ff_smallest(piece->scale)) {
    ff_segment core = {.half.y = piece->half_length * piece->scale.x};
    hull->convex = ff_convex_round(core, piece->radius * piece->scale.x, &hull->room);
  } else {
    ff_hull_of_stretched(hull, piece->radius, piece->half_length, piece->scale);
  }
  return true;
}
