/* Transforms in double precision, since survey coordinates run to millions of metres. */
#pragma once
#include <stdbool.h>

typedef struct {
  double m[3][4]; /* rows; the last column is the translation */
} ff_affine;

typedef struct {
  double translation[3], rotation[4], scale[3];
} ff_trs;

#define FF_AFFINE_IDENTITY ((ff_affine){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}})
#define FF_AFFINE_Z_TO_Y_UP ((ff_affine){{{1, 0, 0, 0}, {0, 0, 1, 0}, {0, -1, 0, 0}}})
#define FF_TRS_IDENTITY ((ff_trs){.rotation = {0, 0, 0, 1}, .scale = {1, 1, 1}})

/* `inner` first, then `outer`. */
ff_affine ff_affine_multiply(const ff_affine *outer, const ff_affine *inner);
ff_affine ff_affine_scaling(double factor);
ff_affine ff_affine_translation(const double offset[3]);
ff_affine ff_affine_from_trs(const ff_trs *trs);
/* False if the transform shears, mirrors or flattens. */
bool ff_affine_to_trs(const ff_affine *affine, ff_trs *trs);
bool ff_affine_mirrors(const ff_affine *affine);
/* The transform for normals, up to their length. Of a rotation it is the rotation. */
ff_affine ff_affine_for_normals(const ff_affine *affine);
/* The inverse, if it is a rotation. */
ff_affine ff_affine_transposed(const ff_affine *affine);

static inline void ff_affine_apply_exact(const ff_affine *affine, const double point[3], double out[3]) {
  for (int row = 0; row < 3; row++) {
    const double *m = affine->m[row];
    out[row] = m[0] * point[0] + m[1] * point[1] + m[2] * point[2] + m[3];
  }
}

static inline void ff_affine_apply(const ff_affine *affine, const float point[3], double out[3]) {
  ff_affine_apply_exact(affine, (double[]){point[0], point[1], point[2]}, out);
}

static inline void ff_affine_apply_float(const ff_affine *affine, const float point[3], float out[3]) {
  double exact[3];
  ff_affine_apply(affine, point, exact);
  for (int axis = 0; axis < 3; axis++) out[axis] = (float)exact[axis];
}

/* Twice the triangle's area, along its normal. */
static inline void ff_area_vector(const double a[3], const double b[3], const double c[3], double out[3]) {
  for (int i = 0; i < 3; i++) {
    int j = (i + 1) % 3, k = (i + 2) % 3;
    out[i] = (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j]);
  }
}
