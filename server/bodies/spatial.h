/* What rigid bodies need beyond protocol/geometry/vec.h: turns, poses, tensors and packed floats. */
#pragma once
#include <math.h>

#include "protocol/geometry/vec.h"

typedef float ff_float4 __attribute__((vector_size(16)));

static inline ff_float4 ff_pack(ff_vec3 a, double last) {
  return (ff_float4){(float)a.x, (float)a.y, (float)a.z, (float)last};
}
static inline ff_vec3 ff_unpack(ff_float4 a) { return ff_v3(a[0], a[1], a[2]); }

static inline ff_vec3 ff_negate(ff_vec3 a) { return ff_v3(-a.x, -a.y, -a.z); }
static inline double ff_square(ff_vec3 a) { return ff_dot(a, a); }
static inline bool ff_is_finite(ff_vec3 a) { return isfinite(a.x + a.y + a.z); }
static inline bool ff_same(ff_vec3 a, ff_vec3 b) { return a.x == b.x && a.y == b.y && a.z == b.z; }

static inline ff_vec3 ff_capped(ff_vec3 a, double length) {
  return ff_square(a) > length * length ? ff_scale(ff_unit(a), length) : a;
}

/* Some unit vector at right angles to `a`. */
static inline ff_vec3 ff_perpendicular(ff_vec3 a) {
  return ff_unit(ff_abs(a.x) > ff_abs(a.z) ? ff_v3(-a.y, a.x, 0) : ff_v3(0, -a.z, a.y));
}

static inline ff_vec3 ff_quat_axis(ff_quat q) { return ff_v3(q.x, q.y, q.z); }
static inline ff_quat ff_quat_inverse(ff_quat q) { return (ff_quat){{-q.x, -q.y, -q.z, q.w}}; }

static inline ff_quat ff_quat_unit(ff_quat q) {
  double s = 1 / ff_sqrt(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w);
  return (ff_quat){{q.x * s, q.y * s, q.z * s, q.w * s}};
}

/* `b`, then `a`. */
static inline ff_quat ff_quat_times(ff_quat a, ff_quat b) {
  ff_vec3 u = ff_quat_axis(a), v = ff_quat_axis(b), axis = ff_along(ff_along(ff_cross(u, v), v, a.w), u, b.w);
  return (ff_quat){{axis.x, axis.y, axis.z, a.w * b.w - ff_dot(u, v)}};
}

static inline ff_vec3 ff_rotate(ff_quat q, ff_vec3 a) {
  ff_vec3 twice = ff_scale(ff_cross(ff_quat_axis(q), a), 2);
  return ff_add(ff_along(a, twice, q.w), ff_cross(ff_quat_axis(q), twice));
}

/* The turn about `angle` by its length. */
static inline ff_quat ff_quat_about(ff_vec3 angle) {
  double x = ff_square(angle) / 4, sinc, cosine;
  if (x < 0.04) {
    sinc = 1 - x * (1.0 / 6 - x * (1.0 / 120 - x * (1.0 / 5040)));
    cosine = 1 - x * (0.5 - x * (1.0 / 24 - x * (1.0 / 720)));
  } else {
    sinc = sin(ff_sqrt(x)) / ff_sqrt(x);
    cosine = cos(ff_sqrt(x));
  }
  return (ff_quat){{angle.x * sinc / 2, angle.y * sinc / 2, angle.z * sinc / 2, cosine}};
}

static inline ff_quat ff_quat_turned(ff_quat q, ff_vec3 angle) {
  return ff_quat_unit(ff_quat_times(ff_quat_about(angle), q));
}

typedef struct {
  ff_basis basis;
  ff_vec3 origin;
} ff_pose;

static const ff_basis FF_WORLD_AXES = {{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};

static inline ff_vec3 ff_posed(const ff_pose *pose, ff_vec3 a) {
  return ff_add(pose->origin, ff_turn(&pose->basis, a));
}

/* `pose` as seen from `frame`. */
static inline ff_pose ff_pose_in(const ff_pose *frame, const ff_pose *pose) {
  ff_pose seen = {.origin = ff_turn_back(&frame->basis, ff_sub(pose->origin, frame->origin))};
  for (int i = 0; i < 3; i++) seen.basis.axis[i] = ff_turn_back(&frame->basis, pose->basis.axis[i]);
  return seen;
}

static inline ff_box ff_box_posed(const ff_pose *pose, ff_box box) {
  ff_vec3 half = ff_scale(ff_box_size(box), 0.5), reach = ff_splat(0);
  for (int i = 0; i < 3; i++) reach = ff_along(reach, ff_abs3(pose->basis.axis[i]), half.at[i]);
  return ff_box_around(ff_posed(pose, ff_box_centre(box)), reach);
}

static inline ff_box ff_box_swept(ff_box box, ff_vec3 travel, double margin) {
  ff_box end = {ff_add(box.min, travel), ff_add(box.max, travel)};
  return ff_box_grown(ff_box_join(box, end), ff_splat(margin));
}

/* A symmetric matrix: xx, yy, zz, and yz, zx, xy. */
typedef struct {
  ff_vec3 diagonal, across;
} ff_tensor;

static inline ff_vec3 ff_tensor_times(const ff_tensor *t, ff_vec3 a) {
  return ff_v3(t->diagonal.x * a.x + t->across.z * a.y + t->across.y * a.z,
               t->across.z * a.x + t->diagonal.y * a.y + t->across.x * a.z,
               t->across.y * a.x + t->across.x * a.y + t->diagonal.z * a.z);
}

static inline ff_tensor ff_tensor_scaled(ff_tensor t, double s) {
  return (ff_tensor){ff_scale(t.diagonal, s), ff_scale(t.across, s)};
}

/* Adds `weight` times the outer product of `a` with itself. */
static inline void ff_tensor_add(ff_tensor *t, ff_vec3 a, double weight) {
  t->diagonal = ff_along(t->diagonal, ff_mul(a, a), weight);
  t->across = ff_along(t->across, ff_v3(a.y * a.z, a.z * a.x, a.x * a.y), weight);
}

static inline ff_tensor ff_tensor_inverse(ff_tensor t) {
  ff_vec3 d = t.diagonal, a = t.across;
  ff_tensor minors = {ff_v3(d.y * d.z - a.x * a.x, d.z * d.x - a.y * a.y, d.x * d.y - a.z * a.z),
                      ff_v3(a.y * a.z - d.x * a.x, a.z * a.x - d.y * a.y, a.x * a.y - d.z * a.z)};
  return ff_tensor_scaled(minors,
                          1 / (d.x * minors.diagonal.x + a.z * minors.across.z + a.y * minors.across.y));
}

static inline ff_tensor ff_tensor_turned(const ff_basis *basis, const ff_tensor *t) {
  const ff_vec3 *axis = basis->axis;
  ff_vec3 rows[3], images[3];
  for (int i = 0; i < 3; i++) {
    rows[i] = ff_v3(axis[0].at[i], axis[1].at[i], axis[2].at[i]);
    images[i] = ff_tensor_times(t, rows[i]);
  }
  return (ff_tensor){
      ff_v3(ff_dot(rows[0], images[0]), ff_dot(rows[1], images[1]), ff_dot(rows[2], images[2])),
      ff_v3(ff_dot(rows[1], images[2]), ff_dot(rows[2], images[0]), ff_dot(rows[0], images[1]))};
}
