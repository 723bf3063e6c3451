#include "server/import/child/affine.h"

#include <math.h>

ff_affine ff_affine_multiply(const ff_affine *outer, const ff_affine *inner) {
  ff_affine product = {0};
  for (int row = 0; row < 3; row++) {
    for (int column = 0; column < 4; column++)
      for (int k = 0; k < 3; k++) product.m[row][column] += outer->m[row][k] * inner->m[k][column];
    product.m[row][3] += outer->m[row][3];
  }
  return product;
}

ff_affine ff_affine_scaling(double factor) {
  return (ff_affine){{{factor, 0, 0, 0}, {0, factor, 0, 0}, {0, 0, factor, 0}}};
}

ff_affine ff_affine_translation(const double offset[3]) {
  return (ff_affine){{{1, 0, 0, offset[0]}, {0, 1, 0, offset[1]}, {0, 0, 1, offset[2]}}};
}

ff_affine ff_affine_from_trs(const ff_trs *trs) {
  double x = trs->rotation[0], y = trs->rotation[1], z = trs->rotation[2], w = trs->rotation[3];
  double norm = x * x + y * y + z * z + w * w, k = norm > 0 ? 2 / norm : 0;
  ff_affine affine = {{{1 - k * (y * y + z * z), k * (x * y - z * w), k * (x * z + y * w)},
                       {k * (x * y + z * w), 1 - k * (x * x + z * z), k * (y * z - x * w)},
                       {k * (x * z - y * w), k * (y * z + x * w), 1 - k * (x * x + y * y)}}};
  for (int row = 0; row < 3; row++) {
    for (int column = 0; column < 3; column++) affine.m[row][column] *= trs->scale[column];
    affine.m[row][3] = trs->translation[row];
  }
  return affine;
}

/* Each row of `products` is the quaternion times one of its components; the longest is the most exact. */
static void to_quaternion(const ff_affine *rotation, double out[4]) {
  const double(*r)[4] = rotation->m;
  double xy = r[0][1] + r[1][0], xz = r[0][2] + r[2][0], yz = r[1][2] + r[2][1];
  double xw = r[2][1] - r[1][2], yw = r[0][2] - r[2][0], zw = r[1][0] - r[0][1];
  double products[4][4] = {{1 + r[0][0] - r[1][1] - r[2][2], xy, xz, xw},
                           {xy, 1 - r[0][0] + r[1][1] - r[2][2], yz, yw},
                           {xz, yz, 1 - r[0][0] - r[1][1] + r[2][2], zw},
                           {xw, yw, zw, 1 + r[0][0] + r[1][1] + r[2][2]}};
  int best = 0;
  for (int i = 1; i < 4; i++)
    if (products[i][i] > products[best][best]) best = i;
  const double *q = products[best];
  double length = sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
  for (int i = 0; i < 4; i++) out[i] = q[i] / length;
}

bool ff_affine_to_trs(const ff_affine *affine, ff_trs *trs) {
  const double(*m)[4] = affine->m;
  ff_affine rotation = {0};
  for (int column = 0; column < 3; column++) {
    double scale =
        sqrt(m[0][column] * m[0][column] + m[1][column] * m[1][column] + m[2][column] * m[2][column]);
    if (!(scale > 1e-12)) return false;
    for (int row = 0; row < 3; row++) rotation.m[row][column] = m[row][column] / scale;
    trs->scale[column] = scale;
    trs->translation[column] = m[column][3];
  }
  to_quaternion(&rotation, trs->rotation);
  ff_affine rebuilt = ff_affine_from_trs(trs);
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++)
      if (fabs(rebuilt.m[row][column] - m[row][column]) > 1e-5 * trs->scale[column]) return false;
  return true;
}

static double cofactor(const ff_affine *affine, int row, int column) {
  const double *next = affine->m[(row + 1) % 3], *last = affine->m[(row + 2) % 3];
  return next[(column + 1) % 3] * last[(column + 2) % 3] - next[(column + 2) % 3] * last[(column + 1) % 3];
}

bool ff_affine_mirrors(const ff_affine *affine) {
  double determinant = 0;
  for (int column = 0; column < 3; column++)
    determinant += affine->m[0][column] * cofactor(affine, 0, column);
  return determinant < 0;
}

ff_affine ff_affine_for_normals(const ff_affine *affine) {
  double sign = ff_affine_mirrors(affine) ? -1 : 1;
  ff_affine normals = {0};
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++) normals.m[row][column] = sign * cofactor(affine, row, column);
  return normals;
}

ff_affine ff_affine_transposed(const ff_affine *affine) {
  ff_affine transposed = {0};
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++) transposed.m[row][column] = affine->m[column][row];
  return transposed;
}
