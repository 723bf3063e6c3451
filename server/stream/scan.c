#include "server/stream/scan.h"

static void scan_plain(const ff_scan_field *field, const ff_scan_viewer *viewer, ff_scan_word *out) {
  for (size_t word = 0; word < field->words; word++) {
    ff_scan_word bits = {0};
    for (size_t bit = 0, slot = word * 64; bit < 64; bit++, slot++) {
      float x = field->x[slot] - viewer->x, y = field->y[slot] - viewer->y, z = field->z[slot] - viewer->z;
      float squared = x * x + y * y + z * z;
      float felt = x * viewer->facing_x + z * viewer->facing_z < 0 ? squared * FF_BEHIND : squared;
      bits.in_range |= (uint64_t)(squared <= viewer->range) << bit;
      bits.near |= (uint64_t)(squared <= viewer->near) << bit;
      bits.due |= (uint64_t)(felt <= field->turn[slot] * viewer->detail) << bit;
    }
    out[word] = bits;
  }
}

#ifdef __x86_64__
#include <immintrin.h>

__attribute__((target("avx2"))) static inline uint64_t at_most(__m256 a, __m256 b) {
  return (uint64_t)_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LE_OQ));
}

__attribute__((target("avx2"))) static void scan_avx2(const ff_scan_field *field, ff_scan_viewer viewer,
                                                      ff_scan_word *out) {
  for (size_t word = 0; word < field->words; word++) {
    ff_scan_word bits = {0};
#pragma GCC unroll 8
    for (size_t bit = 0; bit < 64; bit += 8) {
      size_t slot = word * 64 + bit;
      __m256 x = _mm256_loadu_ps(field->x + slot) - viewer.x, y = _mm256_loadu_ps(field->y + slot) - viewer.y;
      __m256 z = _mm256_loadu_ps(field->z + slot) - viewer.z, squared = x * x + y * y + z * z;
      __m256 behind =
          _mm256_cmp_ps(x * viewer.facing_x + z * viewer.facing_z, _mm256_setzero_ps(), _CMP_LT_OQ);
      bits.in_range |= at_most(squared, _mm256_set1_ps(viewer.range)) << bit;
      bits.near |= at_most(squared, _mm256_set1_ps(viewer.near)) << bit;
      bits.due |= at_most(_mm256_blendv_ps(squared, squared * FF_BEHIND, behind),
                          _mm256_loadu_ps(field->turn + slot) * viewer.detail)
                  << bit;
    }
    out[word] = bits;
  }
}

__attribute__((target("avx512f"))) static void scan_avx512(const ff_scan_field *field, ff_scan_viewer viewer,
                                                           ff_scan_word *out) {
  for (size_t word = 0; word < field->words; word++) {
    ff_scan_word bits = {0};
#pragma GCC unroll 4
    for (size_t bit = 0; bit < 64; bit += 16) {
      size_t slot = word * 64 + bit;
      __m512 x = _mm512_loadu_ps(field->x + slot) - viewer.x, y = _mm512_loadu_ps(field->y + slot) - viewer.y;
      __m512 z = _mm512_loadu_ps(field->z + slot) - viewer.z, squared = x * x + y * y + z * z;
      __mmask16 behind = _mm512_cmplt_ps_mask(x * viewer.facing_x + z * viewer.facing_z, _mm512_setzero_ps());
      __m512 felt = _mm512_mask_mul_ps(squared, behind, squared, _mm512_set1_ps(FF_BEHIND));
      bits.in_range |= (uint64_t)_mm512_cmple_ps_mask(squared, _mm512_set1_ps(viewer.range)) << bit;
      bits.near |= (uint64_t)_mm512_cmple_ps_mask(squared, _mm512_set1_ps(viewer.near)) << bit;
      bits.due |= (uint64_t)_mm512_cmple_ps_mask(felt, _mm512_loadu_ps(field->turn + slot) * viewer.detail)
                  << bit;
    }
    out[word] = bits;
  }
}
#endif

bool ff_scan_with(int lanes, const ff_scan_field *field, const ff_scan_viewer *viewer, ff_scan_word *out) {
#ifdef __x86_64__
  if (lanes == 16 && __builtin_cpu_supports("avx512f")) {
    scan_avx512(field, *viewer, out);
    return true;
  }
  if (lanes == 8 && __builtin_cpu_supports("avx2")) {
    scan_avx2(field, *viewer, out);
    return true;
  }
#endif
  if (lanes == 1) scan_plain(field, viewer, out);
  return lanes == 1;
}

void ff_scan(const ff_scan_field *field, const ff_scan_viewer *viewer, ff_scan_word *out) {
  if (!ff_scan_with(16, field, viewer, out) && !ff_scan_with(8, field, viewer, out))
    ff_scan_with(1, field, viewer, out);
}
