/* Fits the pair of parallel planes that turns a box into a ramp or a slanted wall. */
#include <gsl/gsl_eigen.h>
#include <gsl/gsl_errno.h>
#include <math.h>

#include "server/refine/group.h"

enum { SAMPLED = 256, FACES_TRIED = 4, CANDIDATES = FACES_TRIED + 1 };
/* A slab that keeps more of its box's width than this is not worth testing. */
static const double USEFUL_WIDTH = 0.93;

typedef struct {
  ff_vec3 normal;
  double score;
} candidate;

/* GSL's default is to abort. */
__attribute__((constructor)) static void return_gsl_errors(void) { gsl_set_error_handler_off(); }

static void span_along(ff_group group, uint32_t stride, ff_vec3 normal, double *low, double *high) {
  *low = INFINITY;
  *high = -INFINITY;
  for (uint32_t i = 0; i < group.count; i += stride)
    for (int corner = 0; corner < 3; corner++) {
      double height = ff_dot(normal, ff_load(ff_member(group, i)->corner[corner]));
      *low = ff_min(*low, height);
      *high = ff_max(*high, height);
    }
}

ff_slab ff_slab_along(ff_group group, const float normal[3]) {
  double low, high;
  span_along(group, 1, ff_load(normal), &low, &high);
  /* A flat slab is given some thickness, or rounding could clip it to nothing. */
  double margin = 1e-9 * (1 + ff_length(ff_load(ff_member(group, 0)->corner[0])));
  return (ff_slab){{normal[0], normal[1], normal[2]},
                   nextafterf((float)(low - margin), -INFINITY),
                   nextafterf((float)(high + margin), INFINITY)};
}

/* The direction in which the surface spreads least. Zero if there is none. */
static ff_vec3 thinnest_axis(ff_group group, uint32_t stride, ff_vec3 origin) {
  double moments[9] = {0}, total = 0;
  ff_vec3 sum = ff_splat(0);
  for (uint32_t i = 0; i < group.count; i += stride) {
    double weight = ff_length(ff_triangle_cross(ff_member(group, i)));
    total += 3 * weight;
    for (int corner = 0; corner < 3; corner++) {
      ff_vec3 point = ff_sub(ff_load(ff_member(group, i)->corner[corner]), origin);
      sum = ff_along(sum, point, weight);
      for (int cell = 0; cell < 9; cell++) moments[cell] += weight * point.at[cell / 3] * point.at[cell % 3];
    }
  }
  if (!(total > 1e-30)) return ff_splat(0);
  for (int cell = 0; cell < 9; cell++)
    moments[cell] = (moments[cell] - sum.at[cell / 3] * sum.at[cell % 3] / total) / total;

  double values[3], vectors[9];
  gsl_matrix_view covariance = gsl_matrix_view_array(moments, 3, 3),
                  axes = gsl_matrix_view_array(vectors, 3, 3);
  gsl_vector_view spreads = gsl_vector_view_array(values, 3);
  gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc(3);
  if (!workspace) return ff_splat(0);
  int status = gsl_eigen_symmv(&covariance.matrix, &spreads.vector, &axes.matrix, workspace);
  gsl_eigen_symmv_free(workspace);
  if (status != GSL_SUCCESS) return ff_splat(0);
  size_t least = gsl_vector_min_index(&spreads.vector);
  return ff_v3(vectors[least], vectors[3 + least], vectors[6 + least]);
}

/* Keeps the `room` highest scores in order, and only the best of candidates that face the same way. */
static int rank(candidate *ranked, int count, int room, candidate added) {
  int at = 0;
  while (at < count && ff_abs(ff_dot(ranked[at].normal, added.normal)) < 0.99999) at++;
  if (at == room) at--;
  if (at < count && ranked[at].score >= added.score) return count;
  if (at == count) count++;
  for (; at > 0 && ranked[at - 1].score < added.score; at--) ranked[at] = ranked[at - 1];
  ranked[at] = added;
  return count;
}

int ff_fit_slabs(ff_group group, ff_box box, ff_slab *slabs, int room) {
  uint32_t stride = group.count / SAMPLED | 1;
  /* The largest slanted faces come first: along them a ramp is met exactly. */
  candidate tried[CANDIDATES], best[CANDIDATES];
  int tried_count = 0, count = 0;
  for (uint32_t i = 0; i < group.count; i += stride) {
    ff_vec3 cross = ff_triangle_cross(ff_member(group, i)), normal = ff_unit(cross);
    if (ff_length(cross) > 0 && ff_largest(ff_abs3(normal)) < 1 - 1e-9)
      tried_count = rank(tried, tried_count, FACES_TRIED, (candidate){normal, ff_length(cross)});
  }
  tried[tried_count++].normal = thinnest_axis(group, stride, ff_box_centre(box));

  for (int i = 0; i < tried_count; i++) {
    double low, high, width = ff_dot(ff_abs3(tried[i].normal), ff_box_size(box));
    span_along(group, stride, tried[i].normal, &low, &high);
    if (high - low < USEFUL_WIDTH * width)
      count = rank(best, count, CANDIDATES, (candidate){tried[i].normal, (low - high) / width});
  }
  if (count > room) count = room;
  for (int i = 0; i < count; i++)
    slabs[i] = ff_slab_along(
        group, (float[3]){(float)best[i].normal.x, (float)best[i].normal.y, (float)best[i].normal.z});
  return count;
}
