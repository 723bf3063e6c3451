#include "server/bodies/collide.h"

#include <stddef.h>

enum { MOST_ADVANCES = 8, MOST_CLIPPED = 2 * FF_HULL_CORNERS };
/* Faces are clipped this much wider, so that equal faces in a stack keep their own corners. */
static const double OVERHANG = 2e-4;
static const double LEVEL = 1e-4;

/* Keeps what of a polygon, segment or point lies within the plane. */
static int clip(const ff_vec3 *in, int count, ff_plane plane, ff_vec3 *out) {
  int kept = 0;
  ff_vec3 from = in[count - 1];
  double before = ff_dot(plane.normal, from) - plane.offset;
  for (int i = 0; i < count && kept + 2 <= MOST_CLIPPED; i++) {
    double height = ff_dot(plane.normal, in[i]) - plane.offset;
    if ((before > 0) != (height > 0) && (count > 2 || i == 1))
      out[kept++] = ff_lerp(from, in[i], before / (before - height));
    if (height <= 0) out[kept++] = in[i];
    from = in[i];
    before = height;
  }
  return kept;
}

/* The corners of the face that most opposes `normal`, among those that hold the deepest corner. */
static int facing_corners(const ff_convex *shape, ff_vec3 normal, ff_vec3 *corners) {
  if (ff_is_round(shape)) {
    for (int i = 0; i < shape->corner_count; i++)
      corners[i] = ff_along(shape->corners[i], normal, -shape->radius);
    return shape->corner_count;
  }
  uint64_t deepest = shape->is_box ? UINT64_MAX : 0;
  if (!deepest) {
    double lowest = ff_lowest(shape, normal) + LEVEL;
    for (int i = 0; i < shape->corner_count; i++)
      deepest |= (uint64_t)(ff_dot(shape->corners[i], normal) <= lowest) << i;
  }
  const ff_face *best = shape->faces;
  double least = FF_FAR;
  for (int i = 0; i < shape->face_count; i++) {
    double facing = shape->faces[i].corners & deepest ? ff_dot(shape->planes[i].normal, normal) : FF_FAR;
    best = facing < least ? &shape->faces[i] : best;
    least = ff_min(facing, least);
  }
  for (int i = 0; i < best->count; i++) corners[i] = shape->corners[shape->loops[best->first + i]];
  return best->count;
}

static ff_plane side_of(const ff_convex *owner, int face, int side, double winding) {
  if (owner->is_box) return owner->planes[(face / 2 * 2 + 2 + side) % 6];
  const uint8_t *loop = owner->loops + owner->faces[face].first;
  ff_vec3 from = owner->corners[loop[side ? side - 1 : owner->faces[face].count - 1]];
  ff_vec3 along = ff_sub(owner->corners[loop[side]], from);
  ff_vec3 out = ff_square(along) < 1e-16 ? ff_splat(0) : ff_unit(ff_cross(along, owner->planes[face].normal));
  return (ff_plane){ff_scale(out, winding), ff_dot(out, from) * winding};
}

static double winding_of(const ff_convex *owner, int face) {
  const uint8_t *loop = owner->loops + owner->faces[face].first;
  ff_vec3 first = owner->corners[loop[0]], area = ff_splat(0);
  for (int i = 2; i < owner->faces[face].count && !owner->is_box; i++)
    area = ff_add(
        area, ff_cross(ff_sub(owner->corners[loop[i - 1]], first), ff_sub(owner->corners[loop[i]], first)));
  return copysign(1, ff_dot(area, owner->planes[face].normal));
}

/* The points of `other` that lie over a face of `owner`, no more than `reach` above it. */
static int over_face(const ff_convex *owner, int face, const ff_convex *other, bool owner_is_a, double reach,
                     ff_point *points) {
  ff_plane plane = owner->planes[face];
  ff_vec3 corners[2][MOST_CLIPPED];
  int count = facing_corners(other, plane.normal, corners[0]), side = 0, kept = 0;
  double winding = winding_of(owner, face);
  for (; side < owner->faces[face].count && count; side++) {
    ff_plane wall = side_of(owner, face, side, winding);
    wall.offset += OVERHANG;
    count = clip(corners[side % 2], count, wall, corners[1 - side % 2]);
  }
  for (const ff_vec3 *corner = corners[side % 2]; corner < corners[side % 2] + count; corner++) {
    double height = ff_dot(plane.normal, *corner) - plane.offset;
    ff_vec3 foot = ff_along(*corner, plane.normal, -height);
    if (height <= reach)
      points[kept++] = owner_is_a ? (ff_point){foot, *corner, height} : (ff_point){*corner, foot, height};
  }
  return kept;
}

static double least_separation(const ff_point *points, int count) {
  double least = FF_FAR;
  for (int i = 0; i < count; i++) least = ff_min(least, points[i].separation);
  return least;
}

/* A round shape that meets a hull all but squarely rests on that face: a capsule with both its ends. */
static int round_on_face(const ff_convex *a, const ff_convex *b, ff_axis *axis, double reach,
                         ff_point *points) {
  bool hull_is_a = !ff_is_round(a);
  const ff_convex *hull = hull_is_a ? a : b, *round = hull_is_a ? b : a;
  double sign = hull_is_a ? -1 : 1, squarely = round->corner_count == 1 ? 1 - 1e-9 : 0.998;
  for (int face = 0; face < hull->face_count; face++) {
    ff_vec3 normal = ff_scale(hull->planes[face].normal, sign);
    if (ff_dot(normal, axis->normal) < squarely) continue;
    int count = over_face(hull, face, round, hull_is_a, reach, points);
    if (ff_abs(least_separation(points, count) - axis->separation) > 10 * LEVEL) continue;
    axis->kind = hull_is_a ? FF_AXIS_FACE_A : FF_AXIS_FACE_B;
    axis->normal = normal;
    return count;
  }
  return 0;
}

/* Capsules that lie side by side touch at both ends of the length that they share. */
static int side_by_side(const ff_convex *a, const ff_convex *b, const ff_axis *axis, ff_point *points) {
  ff_segment core = ff_core(b);
  ff_vec3 along = ff_unit(core.half), ends[2][MOST_CLIPPED];
  if (ff_abs(ff_dot(along, ff_unit(ff_core(a).half))) < 0.995 || ff_abs(ff_dot(along, axis->normal)) > 0.1)
    return 0;
  int count = facing_corners(a, axis->normal, ends[0]);
  count = clip(ends[0], count, (ff_plane){along, ff_dot(along, b->corners[1])}, ends[1]);
  if (count)
    count = clip(ends[1], count, (ff_plane){ff_negate(along), -ff_dot(along, b->corners[0])}, ends[0]);
  for (int i = 0; i < count; i++) {
    ff_vec3 beside = ff_along(core.centre, along, ff_dot(ff_sub(ends[0][i], core.centre), along));
    double height = ff_dot(ff_sub(ends[0][i], beside), axis->normal) - b->radius;
    points[i] = (ff_point){ends[0][i], ff_along(ends[0][i], axis->normal, -height), height};
  }
  return count;
}

static int points_on(const ff_convex *a, const ff_convex *b, ff_axis *axis, double reach, ff_point *points) {
  int count = 0;
  if (axis->kind != FF_AXIS_POINT) {
    bool of_a = axis->kind == FF_AXIS_FACE_A;
    const ff_convex *other = of_a ? b : a;
    count = over_face(of_a ? a : b, axis->face, other, of_a, reach, points);
    if (count || axis->separation > -LEVEL) return count;
    /* They overlap beside the face. The deepest corner of the smaller shape stands in. */
    bool a_is_smaller =
        ff_square(ff_box_size(ff_convex_bounds(a))) < ff_square(ff_box_size(ff_convex_bounds(b)));
    axis->point = a_is_smaller ? ff_along(ff_convex_support(a, ff_negate(axis->normal)), axis->normal,
                                          -a->radius - axis->separation)
                               : ff_along(ff_convex_support(b, axis->normal), axis->normal, b->radius);
  } else if (ff_is_round(a) != ff_is_round(b)) {
    count = round_on_face(a, b, axis, reach, points);
  } else if (a->corner_count == 2 && b->corner_count == 2) {
    count = side_by_side(a, b, axis, points);
  }
  if (count) return count;
  points[0] =
      (ff_point){ff_along(axis->point, axis->normal, axis->separation), axis->point, axis->separation};
  return 1;
}

static bool fill_patch(ff_patch *patch, ff_point *points, int count, ff_vec3 advance) {
  patch->count = ff_reduce_points(points, count, patch->normal);
  for (int i = 0; i < patch->count; i++)
    patch->points[i] = (ff_point){ff_sub(points[i].on_a, advance), points[i].on_b,
                                  points[i].separation - ff_dot(advance, patch->normal)};
  if (count) patch->separation = least_separation(patch->points, patch->count);
  return count > 0;
}

bool ff_collide_balls(ff_vec3 to_b, double radius_a, double radius_b, ff_vec3 travel, double margin,
                      ff_patch *patch) {
  double reach = radius_a + radius_b, closing = ff_dot(to_b, travel),
         outside = ff_square(to_b) - reach * reach;
  double time = 0;
  patch->separation = ff_length(to_b) - reach;
  if (patch->separation > 0 && closing > 0) {
    /* When they touch, or else when they are nearest. */
    double square = closing * closing - ff_square(travel) * outside;
    time = ff_min(square > 0 ? outside / (closing + ff_sqrt(square)) : closing / ff_square(travel), 1);
  }
  ff_separation apart = ff_separation_between(to_b, ff_scale(travel, time));
  if (apart.distance - reach > margin) return false;
  ff_vec3 normal = patch->normal = apart.distance > 0 ? apart.normal : ff_v3(0, 1, 0);
  patch->on_face = false;
  patch->count = 1;
  patch->separation = -ff_dot(to_b, normal) - reach;
  patch->points[0] =
      (ff_point){ff_scale(normal, -radius_a), ff_along(to_b, normal, radius_b), patch->separation};
  return true;
}

/* Most often a ball is squarely over one face of a box from the start of its travel to the end. */
static const ff_plane *face_under_ball(const ff_convex *ball, const ff_convex *box, ff_vec3 travel) {
  const ff_plane *under = NULL;
  for (const ff_plane *plane = box->planes; plane < box->planes + 6; plane++) {
    double height = ff_dot(plane->normal, ball->corners[0]) - plane->offset;
    if (height > 0 ? under != NULL : height + ff_dot(plane->normal, travel) > 0) return NULL;
    if (height > 0) under = plane;
  }
  return under;
}

static bool ball_on_plane(const ff_convex *ball, ff_plane plane, ff_vec3 travel, double margin,
                          ff_patch *patch) {
  ff_vec3 lowest = ff_along(ball->corners[0], plane.normal, -ball->radius);
  double height = patch->separation = ff_dot(plane.normal, lowest) - plane.offset;
  patch->normal = plane.normal;
  patch->on_face = true;
  patch->count = height + ff_min(ff_dot(plane.normal, travel), 0) <= margin;
  patch->points[0] = (ff_point){lowest, ff_along(lowest, plane.normal, -height), height};
  return patch->count;
}

bool ff_collide_convex(const ff_convex *a, const ff_convex *b, ff_vec3 travel, double margin,
                       ff_patch *patch) {
  const ff_plane *under = a->corner_count == 1 && b->is_box ? face_under_ball(a, b, travel) : NULL;
  if (under) return ball_on_plane(a, *under, travel, margin, patch);
  ff_convex_room room;
  ff_convex moved = *a;
  ff_axis axis = ff_separating_axis(a, b, margin);
  patch->separation = axis.separation;
  patch->count = 0;
  double time = 0, closing = ff_max(-ff_dot(axis.normal, travel), 0);
  for (int i = 0; axis.separation > margin && i < MOST_ADVANCES; i++) {
    if (axis.separation - closing * (1 - time) >= margin) return false;
    time = ff_min(time + axis.separation / closing, 1);
    moved = ff_convex_posed(a, &(ff_pose){FF_WORLD_AXES, ff_scale(travel, time)}, &room);
    axis = ff_separating_axis(&moved, b, margin);
    closing = ff_max(-ff_dot(axis.normal, travel), 0);
  }
  ff_point points[MOST_CLIPPED];
  int count = points_on(&moved, b, &axis, margin + closing * (1 - time), points);
  if (!count && axis.separation > 0 && closing * (1 - time) > axis.separation) {
    /* Not yet over the face that it is about to meet. */
    time += axis.separation / closing;
    moved = ff_convex_posed(a, &(ff_pose){FF_WORLD_AXES, ff_scale(travel, time)}, &room);
    axis = ff_separating_axis(&moved, b, FF_FAR);
    count = points_on(&moved, b, &axis, margin + closing * (1 - time), points);
  }
  patch->normal = axis.normal;
  patch->on_face = axis.kind == FF_AXIS_FACE_B;
  return fill_patch(patch, points, count, ff_scale(travel, time));
}

bool ff_slide_onto_face(const ff_convex *a, const ff_convex *b, ff_vec3 travel, double tolerance,
                        ff_patch *patch) {
  double closing = -ff_dot(patch->normal, travel);
  if (ff_is_round(a) || closing < patch->separation || closing < tolerance) return true;
  /* Any plane between them will do to stop it, and the one that it reaches last hinders least. */
  double latest = (patch->separation + tolerance) / closing;
  int best = -1;
  for (int face = 0; face < b->face_count; face++) {
    ff_plane plane = b->planes[face];
    if (b->faces[face].count < 3 || ff_dot(plane.normal, patch->normal) > 0.95) continue;
    double room = ff_lowest(a, plane.normal) - plane.offset + tolerance;
    double time = room / ff_max(-ff_dot(plane.normal, travel), 1e-9);
    if (room < 0 || time <= latest) continue;
    latest = time;
    best = face;
  }
  if (best < 0) return true;
  ff_convex_room room;
  ff_convex moved = ff_convex_posed(a, &(ff_pose){FF_WORLD_AXES, travel}, &room);
  ff_point points[MOST_CLIPPED];
  patch->normal = b->planes[best].normal;
  patch->on_face = true;
  return fill_patch(patch, points, over_face(b, best, &moved, false, 10 * tolerance, points), travel);
}

bool ff_collide_ground(const ff_convex *a, double height, ff_vec3 travel, double margin, ff_patch *patch) {
  ff_point points[FF_HULL_CORNERS];
  int count = 0;
  double reach = margin + ff_max(-travel.y, 0), lowest = ff_lowest(a, ff_v3(0, 1, 0)) + height;
  /* One that is buried rises on its underside alone. */
  reach = ff_min(reach, lowest + 2 * reach);
  for (int i = 0; i < a->corner_count; i++) {
    ff_vec3 corner = ff_v3(a->corners[i].x, a->corners[i].y - a->radius, a->corners[i].z);
    if (corner.y + height <= reach)
      points[count++] = (ff_point){corner, ff_v3(corner.x, -height, corner.z), corner.y + height};
  }
  patch->normal = ff_v3(0, 1, 0);
  patch->on_face = true;
  patch->separation = lowest;
  return fill_patch(patch, points, count, ff_splat(0));
}
