/* Vectors of FF_LANES floats. Only exactly rounded operations, so every width computes the same. */
#pragma once
#include "server/bodies/spatial.h"

#ifdef __SSE__
#include <immintrin.h>
#endif

#if FF_LANES == 1
typedef float wide;
typedef int32_t wide_mask;
#else
typedef float wide __attribute__((vector_size(4 * FF_LANES)));
typedef int32_t wide_mask __attribute__((vector_size(4 * FF_LANES)));
#endif

/* Under the sanitisers, inlining it all takes far longer to compile than it saves. */
#ifdef __SANITIZE_ADDRESS__
#define WIDE static __attribute__((noinline, unused))
#else
#define WIDE static inline __attribute__((always_inline))
#endif

/* QUADS repeats a shuffle of two vectors in each group of four lanes. */
#define QUAD(at, a, b, c, d) (at) + (a), (at) + (b), (at) + (c), (at) + (d)
#if FF_LANES == 4
#define QUADS(...) QUAD(0, __VA_ARGS__)
#define NATIVE(operation) _mm_##operation##_ps
#elif FF_LANES == 8
#define QUADS(...) QUAD(0, __VA_ARGS__), QUAD(4, __VA_ARGS__)
#define NATIVE(operation) _mm256_##operation##_ps
#else
#define QUADS(...) QUAD(0, __VA_ARGS__), QUAD(4, __VA_ARGS__), QUAD(8, __VA_ARGS__), QUAD(12, __VA_ARGS__)
#define NATIVE(operation) _mm512_##operation##_ps
#endif

WIDE wide splat(float a) { return a - (wide){0}; }

#if FF_LANES == 1
WIDE wide pick(wide_mask first, wide a, wide b) { return first ? a : b; }
WIDE bool any(wide_mask mask) { return mask; }
#else
WIDE wide pick(wide_mask first, wide a, wide b) {
  return (wide)((first & (wide_mask)a) | (~first & (wide_mask)b));
}

WIDE bool any(wide_mask mask) {
  int32_t all = 0;
  for (int i = 0; i < FF_LANES; i++) all |= mask[i];
  return all != 0;
}
#endif

#if defined __SSE__ && FF_LANES > 1
WIDE wide lesser(wide a, wide b) { return NATIVE(min)(a, b); }
WIDE wide greater(wide a, wide b) { return NATIVE(max)(a, b); }
WIDE wide root(wide a) { return NATIVE(sqrt)(a); }
#else
WIDE wide lesser(wide a, wide b) { return pick(a < b, a, b); }
WIDE wide greater(wide a, wide b) { return pick(a > b, a, b); }
WIDE wide root(wide a) {
  for (int i = 0; i < FF_LANES; i++) ((float *)&a)[i] = sqrtf(((float *)&a)[i]);
  return a;
}
#endif

WIDE wide positive(wide a) { return greater(a, splat(0)); }
WIDE wide inverse_or_zero(wide a) { return pick(a > 0, 1 / a, splat(0)); }

typedef struct {
  wide x, y, z;
} wide3;

typedef struct {
  wide3 xyz;
  wide last;
} wide4;

WIDE wide3 times(wide3 a, wide s) { return (wide3){a.x * s, a.y * s, a.z * s}; }
WIDE wide3 minus(wide3 a, wide3 b) { return (wide3){a.x - b.x, a.y - b.y, a.z - b.z}; }
WIDE wide3 along(wide3 a, wide3 b, wide s) { return (wide3){a.x + b.x * s, a.y + b.y * s, a.z + b.z * s}; }
WIDE wide dot(wide3 a, wide3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
WIDE wide3 cross(wide3 a, wide3 b) {
  return (wide3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* Where each lane's record is. */
typedef struct {
  char *at[FF_LANES];
} records;

#define FIELD(lane) (*(ff_float4 *)(from->at[lane] + offset))

#if FF_LANES == 1
WIDE wide4 gather(const records *from, size_t offset) {
  return (wide4){{FIELD(0)[0], FIELD(0)[1], FIELD(0)[2]}, FIELD(0)[3]};
}

WIDE void scatter(const records *from, size_t offset, wide3 xyz, wide last) {
  FIELD(0) = (ff_float4){xyz.x, xyz.y, xyz.z, last};
}
#else
/* Transposes each group of four lanes across the four vectors. */
WIDE wide4 transposed(wide a, wide b, wide c, wide d) {
  enum { N = FF_LANES };
  wide ab_low = __builtin_shufflevector(a, b, QUADS(0, N, 1, N + 1));
  wide ab_high = __builtin_shufflevector(a, b, QUADS(2, N + 2, 3, N + 3));
  wide cd_low = __builtin_shufflevector(c, d, QUADS(0, N, 1, N + 1));
  wide cd_high = __builtin_shufflevector(c, d, QUADS(2, N + 2, 3, N + 3));
  return (wide4){{__builtin_shufflevector(ab_low, cd_low, QUADS(0, 1, N, N + 1)),
                  __builtin_shufflevector(ab_low, cd_low, QUADS(2, 3, N + 2, N + 3)),
                  __builtin_shufflevector(ab_high, cd_high, QUADS(0, 1, N, N + 1))},
                 __builtin_shufflevector(ab_high, cd_high, QUADS(2, 3, N + 2, N + 3))};
}

/* The fields of every fourth lane from `first`, side by side. */
WIDE wide load_quads(const records *from, int first, size_t offset) {
#if FF_LANES == 4
  return FIELD(first);
#elif FF_LANES == 8
  return _mm256_set_m128(FIELD(first + 4), FIELD(first));
#else
  wide quads = _mm512_insertf32x4(_mm512_castps128_ps512(FIELD(first)), FIELD(first + 4), 1);
  return _mm512_insertf32x4(_mm512_insertf32x4(quads, FIELD(first + 8), 2), FIELD(first + 12), 3);
#endif
}

WIDE void store_quads(const records *from, int first, size_t offset, wide quads) {
  FIELD(first) = __builtin_shufflevector(quads, quads, 0, 1, 2, 3);
#if FF_LANES > 4
  FIELD(first + 4) = __builtin_shufflevector(quads, quads, 4, 5, 6, 7);
#endif
#if FF_LANES > 8
  FIELD(first + 8) = __builtin_shufflevector(quads, quads, 8, 9, 10, 11);
  FIELD(first + 12) = __builtin_shufflevector(quads, quads, 12, 13, 14, 15);
#endif
}

/* The ff_float4 at `offset` in each record. */
WIDE wide4 gather(const records *from, size_t offset) {
  return transposed(load_quads(from, 0, offset), load_quads(from, 1, offset), load_quads(from, 2, offset),
                    load_quads(from, 3, offset));
}

WIDE void scatter(const records *to, size_t offset, wide3 xyz, wide last) {
  wide4 rows = transposed(xyz.x, xyz.y, xyz.z, last);
  store_quads(to, 0, offset, rows.xyz.x);
  store_quads(to, 1, offset, rows.xyz.y);
  store_quads(to, 2, offset, rows.xyz.z);
  store_quads(to, 3, offset, rows.last);
}
#endif
