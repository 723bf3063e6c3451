#include "server/bodies/collide.h"

/* Faces give steadier contacts than edges, and the second shape's steadier than taking turns. */
static const double FACE_BIAS = 2e-4, EDGE_BIAS = 1e-3;
static const double PARALLEL = 1e-6;

static ff_axis best_face(const ff_convex *owner, const ff_convex *other, double enough) {
  ff_axis best = {.kind = FF_AXIS_FACE_B, .separation = -FF_FAR};
  for (int i = 0; i < owner->face_count && best.separation <= enough; i++) {
    double separation = ff_lowest(other, owner->planes[i].normal) - owner->planes[i].offset;
    if (separation <= best.separation) continue;
    best.separation = separation;
    best.face = i;
  }
  best.normal = owner->planes[best.face].normal;
  return best;
}

static ff_axis swapped(ff_axis axis) {
  if (axis.kind == FF_AXIS_FACE_B) axis.kind = FF_AXIS_FACE_A;
  axis.point = ff_along(axis.point, axis.normal, axis.separation);
  axis.normal = ff_negate(axis.normal);
  return axis;
}

static ff_axis between_edges(const ff_vec3 a[2], const ff_vec3 b[2], ff_vec3 normal, double separation) {
  ff_segment segment = {ff_lerp(a[0], a[1], 0.5), ff_scale(ff_sub(a[1], a[0]), 0.5)};
  return (ff_axis){FF_AXIS_POINT, 0, separation, normal, ff_separate_segment(b[0], b[1], segment).point};
}

/* Of the normals between an edge's two faces, the one at right angles to `across`. False if there is none. */
static inline bool normal_across(const ff_convex *hull, ff_edge edge, ff_vec3 across, ff_vec3 *normal) {
  ff_vec3 first = hull->planes[edge.faces[0]].normal, second = hull->planes[edge.faces[1]].normal;
  double p = ff_dot(first, across), q = ff_dot(second, across);
  if (p * q >= 0) return false;
  *normal = ff_along(ff_scale(first, ff_abs(q)), second, ff_abs(p));
  return true;
}

/* Only edges whose fans of normals cross make a face of the Minkowski difference. */
static ff_axis with_edges(const ff_convex *a, const ff_convex *b, ff_axis best) {
  double to_beat = best.separation + EDGE_BIAS;
  for (const ff_edge *p = a->edges; p < a->edges + a->edge_count; p++) {
    const ff_vec3 ends_a[] = {a->corners[p->ends[0]], a->corners[p->ends[1]]};
    ff_vec3 along_a = ff_sub(ends_a[1], ends_a[0]), out_a, out_b;
    uint8_t faces_ahead[FF_HULL_FACES];
    for (int i = 0; i < b->face_count; i++) faces_ahead[i] = ff_dot(b->planes[i].normal, along_a) > 0;
    for (const ff_edge *q = b->edges; q < b->edges + b->edge_count; q++) {
      if (faces_ahead[q->faces[0]] == faces_ahead[q->faces[1]]) continue;
      const ff_vec3 ends_b[] = {b->corners[q->ends[0]], b->corners[q->ends[1]]};
      ff_vec3 along_b = ff_sub(ends_b[1], ends_b[0]);
      if (!normal_across(a, *p, along_b, &out_a) || !normal_across(b, *q, along_a, &out_b)) continue;
      ff_vec3 normal = ff_cross(along_a, along_b);
      if (ff_dot(out_a, out_b) >= 0 || ff_square(normal) < PARALLEL * ff_square(along_a) * ff_square(along_b))
        continue;
      normal = ff_scale(ff_unit(normal), copysign(1, ff_dot(normal, out_b)));
      if (ff_dot(normal, ff_sub(ends_a[0], ends_b[0])) <= to_beat) continue;
      /* Merged faces are not quite flat, so the corners have the last word. */
      double separation = ff_lowest(a, normal) + ff_lowest(b, ff_negate(normal));
      if (separation > to_beat) best = between_edges(ends_a, ends_b, normal, to_beat = separation);
    }
  }
  return best;
}

static ff_axis between_hulls(const ff_convex *a, const ff_convex *b, double enough) {
  ff_axis best = best_face(b, a, enough);
  if (best.separation > enough) return best;
  ff_axis other = swapped(best_face(a, b, enough));
  if (other.separation > best.separation + FACE_BIAS) best = other;
  return best.separation > enough ? best : with_edges(a, b, best);
}

typedef struct {
  ff_vec3 centre, half;
  ff_basis axes;
} oriented_box;

static inline oriented_box oriented(const ff_convex *box) {
  oriented_box made = {.centre = ff_lerp(box->corners[0], box->corners[7], 0.5)};
  for (int i = 0; i < 3; i++) {
    made.axes.axis[i] = box->planes[2 * i + 1].normal;
    made.half.at[i] = (box->planes[2 * i].offset + box->planes[2 * i + 1].offset) / 2;
  }
  return made;
}

static void edge_towards(const ff_convex *box, int along, ff_vec3 direction, ff_vec3 ends[2]) {
  int corner = 0;
  for (int i = 0; i < 3; i++) corner |= (ff_dot(box->planes[2 * i + 1].normal, direction) > 0) << i;
  ends[0] = box->corners[corner];
  ends[1] = box->corners[corner ^ 1 << along];
}

static ff_axis between_boxes(const ff_convex *box_a, const ff_convex *box_b, double enough) {
  oriented_box a = oriented(box_a), b = oriented(box_b);
  ff_vec3 apart = ff_sub(a.centre, b.centre), in_a = ff_turn_back(&a.axes, apart);
  ff_vec3 in_b = ff_turn_back(&b.axes, apart), turn[3], spread[3], reach_a = ff_splat(0), gaps_a;
  for (int i = 0; i < 3; i++) {
    turn[i] = ff_turn_back(&b.axes, a.axes.axis[i]);
    spread[i] = ff_abs3(turn[i]);
    reach_a = ff_along(reach_a, spread[i], a.half.at[i]);
    gaps_a.at[i] = ff_abs(in_a.at[i]) - a.half.at[i] - ff_dot(spread[i], b.half);
  }
  ff_vec3 gaps_b = ff_sub(ff_sub(ff_abs3(in_b), b.half), reach_a);
  bool of_a = ff_largest(gaps_a) > ff_largest(gaps_b) + FACE_BIAS;
  ff_vec3 gaps = of_a ? gaps_a : gaps_b;
  ff_axis best = {.kind = of_a ? FF_AXIS_FACE_A : FF_AXIS_FACE_B, .separation = ff_largest(gaps)};
  int axis = gaps.x == best.separation ? 0 : gaps.y == best.separation ? 1 : 2;
  best.face = 2 * axis + (of_a ? in_a.at[axis] < 0 : in_b.at[axis] > 0);
  best.normal = of_a ? ff_negate(box_a->planes[best.face].normal) : box_b->planes[best.face].normal;
  if (best.separation > enough) return best;

  double to_beat = best.separation + EDGE_BIAS;
  int edge_a = -1, edge_b = 0;
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++) {
      int i1 = (i + 1) % 3, i2 = (i + 2) % 3, j1 = (j + 1) % 3, j2 = (j + 2) % 3;
      double sine_squared = 1 - turn[i].at[j] * turn[i].at[j];
      if (sine_squared < PARALLEL) continue;
      double gap = ff_abs(in_a.at[i2] * turn[i1].at[j] - in_a.at[i1] * turn[i2].at[j]) -
                   a.half.at[i1] * spread[i2].at[j] - a.half.at[i2] * spread[i1].at[j] -
                   b.half.at[j1] * spread[i].at[j2] - b.half.at[j2] * spread[i].at[j1];
      if (gap * ff_abs(gap) <= to_beat * ff_abs(to_beat) * sine_squared) continue;
      to_beat = gap / ff_sqrt(sine_squared);
      edge_a = i;
      edge_b = j;
    }
  if (edge_a < 0) return best;
  ff_vec3 normal = ff_unit(ff_cross(a.axes.axis[edge_a], b.axes.axis[edge_b])), ends_a[2], ends_b[2];
  normal = ff_scale(normal, copysign(1, ff_dot(normal, apart)));
  edge_towards(box_a, edge_a, ff_negate(normal), ends_a);
  edge_towards(box_b, edge_b, normal, ends_b);
  return between_edges(ends_a, ends_b, normal, to_beat);
}

static ff_separation from_core(ff_segment core, bool is_point, const ff_convex *b) {
  if (is_point && b->corner_count == 1) return ff_separation_between(b->corners[0], core.centre);
  if (ff_is_round(b)) return ff_separate_segment(b->corners[0], b->corners[b->corner_count - 1], core);
  if (b->corner_count == 3) return ff_separate_triangle(b->corners, core);
  if (!is_point || !b->is_box) return ff_separate_convex(ff_convex_support, b, core);
  ff_vec3 nearest = core.centre;
  for (const ff_plane *plane = b->planes; plane < b->planes + 6; plane++)
    nearest = ff_along(nearest, plane->normal, ff_min(plane->offset - ff_dot(plane->normal, core.centre), 0));
  return ff_separation_between(nearest, core.centre);
}

static ff_axis from_round(const ff_convex *round, const ff_convex *b) {
  ff_segment core = ff_core(round);
  ff_separation apart = from_core(core, round->corner_count == 1, b);
  if (apart.distance < 1e-7) {
    if (!ff_is_round(b)) return best_face(b, round, FF_FAR);
    apart.normal = ff_unit(ff_cross(core.half, ff_core(b).half));
    ff_vec3 either = ff_square(core.half) > 0 ? core.half : ff_core(b).half;
    if (ff_square(apart.normal) == 0)
      apart.normal = ff_square(either) > 0 ? ff_perpendicular(either) : ff_v3(0, 1, 0);
  }
  return (ff_axis){FF_AXIS_POINT, 0, apart.distance - round->radius - b->radius, apart.normal,
                   ff_along(apart.point, apart.normal, b->radius)};
}

ff_axis ff_separating_axis(const ff_convex *a, const ff_convex *b, double enough) {
  if (ff_is_round(a)) return from_round(a, b);
  if (ff_is_round(b)) return swapped(from_round(b, a));
  return a->is_box && b->is_box ? between_boxes(a, b, enough) : between_hulls(a, b, enough);
}
