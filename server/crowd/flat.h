/* Short vectors on the floor, and the few scalar helpers that go with them. */
#pragma once
#include <stdint.h>

typedef struct {
  float x, z;
} ff_flat;

static inline float ff_minf(float a, float b) { return a < b ? a : b; }
static inline float ff_maxf(float a, float b) { return a > b ? a : b; }
static inline float ff_absf(float a) { return __builtin_fabsf(a); }
static inline float ff_clampf(float a, float low, float high) { return ff_minf(ff_maxf(a, low), high); }

/* Rounds down, without a call to the maths library. */
static inline int32_t ff_floor(double a) {
  int32_t whole = (int32_t)a;
  return whole - (a < whole);
}

static inline ff_flat ff_flat_scale(ff_flat a, float s) { return (ff_flat){a.x * s, a.z * s}; }
static inline ff_flat ff_flat_along(ff_flat from, ff_flat way, float s) {
  return (ff_flat){from.x + way.x * s, from.z + way.z * s};
}
static inline ff_flat ff_flat_sub(ff_flat a, ff_flat b) { return (ff_flat){a.x - b.x, a.z - b.z}; }
static inline float ff_flat_dot(ff_flat a, ff_flat b) { return a.x * b.x + a.z * b.z; }
static inline float ff_flat_length(ff_flat a) { return __builtin_sqrtf(ff_flat_dot(a, a)); }
static inline ff_flat ff_flat_right(ff_flat ahead) { return (ff_flat){-ahead.z, ahead.x}; }

/* `otherwise` stands in for a vector too short to have a direction. */
static inline ff_flat ff_flat_unit(ff_flat a, ff_flat otherwise) {
  float length = ff_flat_length(a);
  return length > 1e-6f ? ff_flat_scale(a, 1 / length) : otherwise;
}

/* Into the frame whose x is the unit vector `ahead` and whose z is to its right, and out again. */
static inline ff_flat ff_flat_into(ff_flat ahead, ff_flat a) {
  return (ff_flat){ff_flat_dot(a, ahead), ff_flat_dot(a, ff_flat_right(ahead))};
}
static inline ff_flat ff_flat_out_of(ff_flat ahead, ff_flat a) {
  return ff_flat_along(ff_flat_scale(ahead, a.x), ff_flat_right(ahead), a.z);
}

/* The `draw`th random number of a seed, by SplitMix64's mixer. */
static inline uint64_t ff_crowd_draw(uint64_t seed, uint64_t draw) {
  uint64_t bits = seed * 0xd1342543de82ef95U + (draw + 1) * 0x9e3779b97f4a7c15U;
  for (int round = 0; round < 2; round++) bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
  return bits ^ bits >> 31;
}
