#include "server/bodies/shape.h"

#include <stdlib.h>
#include <string.h>

#include "server/base/alloc.h"

static const double THINNEST = 0.001;
/* In depths: how long a part must be to have tips, and how far inside they lie. */
static const double SLENDER = 2, TIP_DEPTH = 0.7;
enum { MOST_TIPS = 8, INSET_ROUNDS = 4 };
/* A needle is given this share of its inertia about its own length too, or a touch would set it whirling. */
static const double LEAST_INERTIA = 0.002;

/* The integrals of 1, p and p p' over a solid. */
typedef struct {
  double volume;
  ff_vec3 first;
  ff_tensor second;
} moments;

static void add_tetrahedron(moments *sum, const ff_vec3 corners[4]) {
  ff_vec3 base = ff_cross(ff_sub(corners[1], corners[0]), ff_sub(corners[2], corners[0])), all = ff_splat(0);
  double volume = ff_abs(ff_dot(base, ff_sub(corners[3], corners[0]))) / 6;
  for (int i = 0; i < 4; i++) {
    all = ff_add(all, corners[i]);
    ff_tensor_add(&sum->second, corners[i], volume / 20);
  }
  ff_tensor_add(&sum->second, all, volume / 20);
  sum->first = ff_along(sum->first, all, volume / 4);
  sum->volume += volume;
}

/* About `origin`. A round part is upright and centred there. */
static void add_part(moments *sum, const ff_convex *part, ff_vec3 origin) {
  if (ff_is_round(part)) {
    double r = part->radius, h = ff_length(ff_core(part).half);
    double tube = 2 * FF_PI * r * r * h, ball = 4 * FF_PI * r * r * r / 3;
    double across = r * r * (tube / 4 + ball / 5);
    double along = tube * h * h / 3 + ball * (r * r / 5 + h * h + 0.75 * h * r);
    *sum = (moments){.volume = tube + ball, .second.diagonal = ff_v3(across, along, across)};
    return;
  }
  for (int face = 0; face < part->face_count; face++) {
    const uint8_t *loop = part->loops + part->faces[face].first;
    for (int i = 2; i < part->faces[face].count; i++) {
      ff_vec3 corners[] = {part->corners[part->loops[0]], part->corners[loop[0]], part->corners[loop[i - 1]],
                           part->corners[loop[i]]};
      for (int k = 0; k < 4; k++) corners[k] = ff_sub(corners[k], origin);
      add_tetrahedron(sum, corners);
    }
  }
}

static void weigh(ff_shape *shape, const ff_convex *parts) {
  ff_vec3 origin = ff_box_centre(ff_convex_bounds(parts));
  moments sum = {0};
  for (int i = 0; i < shape->part_count; i++) add_part(&sum, &parts[i], origin);
  ff_vec3 centre = ff_scale(sum.first, 1 / sum.volume);
  ff_tensor spread = ff_tensor_scaled(sum.second, 1 / sum.volume);
  ff_tensor_add(&spread, centre, -1);
  double trace = spread.diagonal.x + spread.diagonal.y + spread.diagonal.z;
  ff_tensor inertia = {ff_max3(ff_sub(ff_splat(trace), spread.diagonal), ff_splat(LEAST_INERTIA * trace)),
                       ff_negate(spread.across)};
  double uneven = ff_largest(inertia.diagonal) - ff_smallest(inertia.diagonal) + ff_length(inertia.across);
  shape->spins_evenly = uneven < 1e-6 * trace;
  shape->volume = sum.volume;
  shape->centre = ff_add(origin, centre);
  shape->inertia = inertia;
  shape->inverse_inertia = ff_tensor_inverse(inertia);
}

static double depth_at(const ff_convex *hull, ff_vec3 point) {
  double depth = FF_FAR;
  for (const ff_plane *plane = hull->planes; plane < hull->planes + hull->face_count; plane++)
    depth = ff_min(depth, plane->offset - ff_dot(plane->normal, point));
  return depth;
}

static ff_vec3 inset(const ff_part *part, ff_vec3 corner) {
  const ff_convex *hull = &part->convex;
  for (int round = 0; round < INSET_ROUNDS; round++)
    for (const ff_plane *plane = hull->planes; plane < hull->planes + hull->face_count; plane++) {
      double excess = ff_dot(plane->normal, corner) - plane->offset + TIP_DEPTH * part->depth;
      corner = ff_along(corner, plane->normal, -ff_max(excess, 0));
    }
  /* A sharp corner needs more, which the way to the heart is sure to give. */
  double depth = depth_at(hull, corner), wanted = TIP_DEPTH * part->depth / 2;
  return depth < wanted ? ff_lerp(corner, part->heart, (wanted - depth) / (part->depth - depth)) : corner;
}

static void find_tips(ff_part *part) {
  ff_vec3 half = ff_scale(ff_box_size(part->bounds), 0.5);
  for (int i = 0; i < MOST_TIPS && ff_largest(half) > SLENDER * part->depth; i++) {
    ff_vec3 way = ff_div(ff_box_corner(ff_box_around(ff_splat(0), ff_splat(1)), i), half);
    ff_vec3 tip = inset(part, ff_convex_support(&part->convex, way));
    bool is_new = true;
    for (int k = 0; k < part->tip_count; k++) is_new &= ff_distance(tip, part->tips[k]) > 2 * part->depth;
    if (is_new) part->tips[part->tip_count++] = tip;
  }
}

static void measure_part(ff_shape *shape, ff_part *part) {
  const ff_convex *convex = &part->convex;
  part->bounds = ff_convex_bounds(convex);
  part->heart = ff_box_centre(part->bounds);
  part->depth = convex->radius;
  if (!ff_is_round(convex)) {
    moments own = {0};
    add_part(&own, convex, part->heart);
    part->heart = ff_along(part->heart, own.first, 1 / own.volume);
    part->depth = depth_at(convex, part->heart);
  }
  find_tips(part);
  for (int i = 0; i < convex->corner_count; i++)
    shape->lever = ff_max(shape->lever, ff_length(convex->corners[i]));
  shape->radius = shape->lever + convex->radius;
  shape->depth = ff_min(shape->depth, part->depth);
  shape->bounds = ff_box_join(shape->bounds, part->bounds);
}

/* Copies the parts and their geometry into one allocation, about the centre of mass. */
static void house(ff_shape *shape, const ff_convex *parts) {
  size_t size = 0;
  for (int i = 0; i < shape->part_count; i++)
    size += sizeof(ff_part) + (parts[i].corner_count + MOST_TIPS) * sizeof(ff_vec3) +
            parts[i].face_count * sizeof(ff_plane);
  shape->parts = ff_alloc(size, 1);
  void *next = shape->parts + shape->part_count;
  for (int i = 0; i < shape->part_count; i++) {
    ff_convex convex = parts[i];
    ff_vec3 *corners = next;
    ff_plane *planes = (void *)(corners + convex.corner_count + MOST_TIPS);
    next = planes + convex.face_count;
    for (int k = 0; k < convex.corner_count; k++) corners[k] = ff_sub(convex.corners[k], shape->centre);
    for (int k = 0; k < convex.face_count; k++) {
      planes[k] = convex.planes[k];
      planes[k].offset -= ff_dot(planes[k].normal, shape->centre);
    }
    convex.corners = corners;
    convex.planes = planes;
    shape->parts[i] = (ff_part){.convex = convex, .tips = corners + convex.corner_count};
    measure_part(shape, &shape->parts[i]);
  }
}

static ff_convex primitive(const ff_form *form, ff_shape *shape, ff_convex_room *room) {
  ff_vec3 centre = ff_mul(ff_box_centre(form->bounds), form->scale), size = ff_box_size(form->bounds);
  ff_vec3 half = ff_scale(ff_max3(ff_abs3(ff_mul(size, form->scale)), ff_splat(THINNEST)), 0.5);
  if (form->kind != FF_FORM_SPHERE && form->kind != FF_FORM_CAPSULE)
    return ff_convex_box(ff_box_around(centre, half), room);
  /* Its height in widths, before scaling. */
  double slimness = form->kind == FF_FORM_CAPSULE && size.x > 0 ? ff_max(size.y / size.x, 1) : 1;
  ff_vec3 radii = ff_v3(half.x, half.y / slimness, half.z);
  if (ff_largest(radii) - ff_smallest(radii) < 1e-4 * radii.x)
    return ff_convex_round((ff_segment){centre, ff_v3(0, radii.x * (slimness - 1), 0)}, radii.x, room);
  shape->own_hull = FF_NEW(ff_hull);
  ff_hull_of_stretched(shape->own_hull, 1, slimness - 1, radii);
  return ff_convex_posed(&shape->own_hull->convex, &(ff_pose){FF_WORLD_AXES, centre}, room);
}

ff_shape ff_rigid_shape_of(const ff_form *form) {
  bool has_parts = form->kind == FF_FORM_PARTS && form->parts && form->parts->count;
  ff_shape shape = {
      .part_count = has_parts ? form->parts->count : 1, .depth = FF_FAR, .bounds = ff_box_empty()};
  ff_convex parts[FF_MOST_PARTS] = {0};
  ff_convex_room *rooms = ff_alloc((size_t)shape.part_count, sizeof *rooms);
  for (int i = 0; i < shape.part_count; i++)
    parts[i] = has_parts ? ff_convex_scaled(&form->parts->hulls[i]->convex, form->scale, &rooms[i])
                         : primitive(form, &shape, &rooms[i]);
  weigh(&shape, parts);
  house(&shape, parts);
  shape.is_sphere = parts[0].corner_count == 1;
  shape.rounding = parts[0].radius;
  free(rooms);
  return shape;
}

void ff_rigid_shape_free(ff_shape *shape) {
  free(shape->parts);
  free(shape->own_hull);
  memset(shape, 0, sizeof *shape);
}
