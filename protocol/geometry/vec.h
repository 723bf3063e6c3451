/* Vectors, rotations and boxes. Doubles, because a float is 2 mm coarse at the edge of a world. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef union {
  struct {
    double x, y, z;
  };
  double at[3];
} ff_vec3;

typedef union {
  struct {
    double x, y, z, w;
  };
  double at[4];
} ff_quat;

/* A rotation, as the images of the three axes. */
typedef struct {
  ff_vec3 axis[3];
} ff_basis;

typedef struct {
  ff_vec3 min, max;
} ff_box;

#define FF_FAR 1e30
#define FF_PI 3.14159265358979323846

static inline double ff_min(double a, double b) { return a < b ? a : b; }
static inline double ff_max(double a, double b) { return a > b ? a : b; }
static inline double ff_abs(double a) { return __builtin_fabs(a); }
static inline double ff_sqrt(double a) { return __builtin_sqrt(a); }
static inline double ff_clamp(double a, double low, double high) { return ff_min(ff_max(a, low), high); }

static inline ff_vec3 ff_v3(double x, double y, double z) { return (ff_vec3){{x, y, z}}; }
static inline ff_vec3 ff_splat(double a) { return ff_v3(a, a, a); }
static inline ff_vec3 ff_load(const float *a) { return ff_v3(a[0], a[1], a[2]); }
static inline ff_vec3 ff_add(ff_vec3 a, ff_vec3 b) { return ff_v3(a.x + b.x, a.y + b.y, a.z + b.z); }
static inline ff_vec3 ff_sub(ff_vec3 a, ff_vec3 b) { return ff_v3(a.x - b.x, a.y - b.y, a.z - b.z); }
static inline ff_vec3 ff_mul(ff_vec3 a, ff_vec3 b) { return ff_v3(a.x * b.x, a.y * b.y, a.z * b.z); }
static inline ff_vec3 ff_div(ff_vec3 a, ff_vec3 b) { return ff_v3(a.x / b.x, a.y / b.y, a.z / b.z); }
static inline ff_vec3 ff_scale(ff_vec3 a, double s) { return ff_v3(a.x * s, a.y * s, a.z * s); }
static inline ff_vec3 ff_along(ff_vec3 from, ff_vec3 way, double s) { return ff_add(from, ff_scale(way, s)); }
static inline ff_vec3 ff_lerp(ff_vec3 a, ff_vec3 b, double s) { return ff_along(a, ff_sub(b, a), s); }
static inline ff_vec3 ff_abs3(ff_vec3 a) { return ff_v3(ff_abs(a.x), ff_abs(a.y), ff_abs(a.z)); }
static inline ff_vec3 ff_min3(ff_vec3 a, ff_vec3 b) {
  return ff_v3(ff_min(a.x, b.x), ff_min(a.y, b.y), ff_min(a.z, b.z));
}
static inline ff_vec3 ff_max3(ff_vec3 a, ff_vec3 b) {
  return ff_v3(ff_max(a.x, b.x), ff_max(a.y, b.y), ff_max(a.z, b.z));
}
static inline double ff_largest(ff_vec3 a) { return ff_max(a.x, ff_max(a.y, a.z)); }
static inline double ff_smallest(ff_vec3 a) { return ff_min(a.x, ff_min(a.y, a.z)); }
static inline double ff_dot(ff_vec3 a, ff_vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline double ff_length(ff_vec3 a) { return ff_sqrt(ff_dot(a, a)); }
static inline double ff_distance(ff_vec3 a, ff_vec3 b) { return ff_length(ff_sub(a, b)); }
static inline ff_vec3 ff_level(ff_vec3 a) { return ff_v3(a.x, 0, a.z); }

static inline ff_vec3 ff_cross(ff_vec3 a, ff_vec3 b) {
  return ff_v3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

/* The zero vector stays zero. */
static inline ff_vec3 ff_unit(ff_vec3 a) {
  double length = ff_length(a);
  return length > 0 ? ff_scale(a, 1 / length) : a;
}

/* `q` need not have length 1, but must not be zero. */
static inline ff_basis ff_basis_of(ff_quat q) {
  double s = 2 / (q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w);
  return (ff_basis){{
      ff_v3(1 - s * (q.y * q.y + q.z * q.z), s * (q.x * q.y + q.z * q.w), s * (q.x * q.z - q.y * q.w)),
      ff_v3(s * (q.x * q.y - q.z * q.w), 1 - s * (q.x * q.x + q.z * q.z), s * (q.y * q.z + q.x * q.w)),
      ff_v3(s * (q.x * q.z + q.y * q.w), s * (q.y * q.z - q.x * q.w), 1 - s * (q.x * q.x + q.y * q.y)),
  }};
}

/* `b`, and then `a`. */
static inline ff_quat ff_compose(ff_quat a, ff_quat b) {
  ff_vec3 first = ff_v3(a.x, a.y, a.z), second = ff_v3(b.x, b.y, b.z);
  ff_vec3 axis = ff_along(ff_along(ff_cross(first, second), first, b.w), second, a.w);
  return (ff_quat){{axis.x, axis.y, axis.z, a.w * b.w - ff_dot(first, second)}};
}

static inline ff_vec3 ff_turn(const ff_basis *basis, ff_vec3 a) {
  return ff_along(ff_along(ff_scale(basis->axis[0], a.x), basis->axis[1], a.y), basis->axis[2], a.z);
}

static inline ff_vec3 ff_turn_back(const ff_basis *basis, ff_vec3 a) {
  return ff_v3(ff_dot(basis->axis[0], a), ff_dot(basis->axis[1], a), ff_dot(basis->axis[2], a));
}

static inline ff_box ff_box_empty(void) { return (ff_box){ff_splat(FF_FAR), ff_splat(-FF_FAR)}; }
static inline ff_box ff_box_around(ff_vec3 centre, ff_vec3 half) {
  return (ff_box){ff_sub(centre, half), ff_add(centre, half)};
}
static inline ff_box ff_box_between(ff_vec3 a, ff_vec3 b) { return (ff_box){ff_min3(a, b), ff_max3(a, b)}; }
static inline ff_box ff_box_with(ff_box box, ff_vec3 a) {
  return (ff_box){ff_min3(box.min, a), ff_max3(box.max, a)};
}
static inline ff_box ff_box_join(ff_box a, ff_box b) {
  return (ff_box){ff_min3(a.min, b.min), ff_max3(a.max, b.max)};
}
static inline ff_box ff_box_grown(ff_box box, ff_vec3 by) {
  return (ff_box){ff_sub(box.min, by), ff_add(box.max, by)};
}
static inline ff_vec3 ff_box_centre(ff_box box) { return ff_scale(ff_add(box.min, box.max), 0.5); }
static inline ff_vec3 ff_box_size(ff_box box) { return ff_sub(box.max, box.min); }
static inline ff_vec3 ff_box_clamp(ff_box box, ff_vec3 a) { return ff_min3(ff_max3(a, box.min), box.max); }

static inline bool ff_box_overlaps(ff_box a, ff_box b) {
  return a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.z <= b.max.z && b.min.z <= a.max.z &&
         a.min.y <= b.max.y && b.min.y <= a.max.y;
}

static inline bool ff_box_holds(ff_box outer, ff_box inner) {
  return outer.min.x <= inner.min.x && inner.max.x <= outer.max.x && outer.min.z <= inner.min.z &&
         inner.max.z <= outer.max.z && outer.min.y <= inner.min.y && inner.max.y <= outer.max.y;
}

/* Bit 0 of `index` picks the upper x, bit 1 the upper y, bit 2 the upper z. */
static inline ff_vec3 ff_box_corner(ff_box box, int index) {
  return ff_v3(index & 1 ? box.max.x : box.min.x, index & 2 ? box.max.y : box.min.y,
               index & 4 ? box.max.z : box.min.z);
}
