/* The frequency of a body's slowest swing, which its damping is fitted to. */
#include <stdlib.h>

#include "server/tissue/model.h"

enum { MOST_ROUNDS = 600 };

typedef struct {
  ff_vec3 sag, residual, way, image;
  double mass; /* 0 if it is pinned */
} unknown;

/* Adds a cell's small-strain stiffness times `way` to `image`. */
static void stiffen(const ff_tissue_cell *cell, unknown *all) {
  ff_vec3 edges[3][4], gradient[3] = {0}, means[3] = {0};
  for (int i = 0; i < 12; i++) {
    int axis = i / 4, start = ff_edge_start(axis, i % 4);
    ff_vec3 edge = ff_sub(all[cell->corners[start | 1 << axis]].way, all[cell->corners[start]].way);
    gradient[axis] = ff_along(gradient[axis], edge, cell->weights[axis][i % 4]);
    means[axis] = ff_along(means[axis], edge, 0.25);
    edges[axis][i % 4] = edge;
  }
  for (int i = 0; i < 12; i++) {
    int axis = i / 4, start = ff_edge_start(axis, i % 4);
    ff_vec3 row = ff_v3(gradient[0].at[axis], gradient[1].at[axis], gradient[2].at[axis]);
    ff_vec3 stress = ff_scale(ff_add(gradient[axis], row), cell->shear);
    stress.at[axis] += cell->dilation * (gradient[0].x + gradient[1].y + gradient[2].z);
    ff_vec3 pull = ff_along(ff_scale(stress, cell->weights[axis][i % 4]),
                            ff_sub(edges[axis][i % 4], means[axis]), cell->bending);
    unknown *from = &all[cell->corners[start]], *to = &all[cell->corners[start | 1 << axis]];
    from->image = ff_sub(from->image, pull);
    to->image = ff_add(to->image, pull);
  }
}

/* The sag under a weight is mostly the slowest mode. Conjugate gradients find it on the coarsest level, with
 * every point also on a spring of frequency 1, in case the pins leave the body free to turn. */
static double of_pinned(const ff_tissue_model *model) {
  const ff_vec3 weight = ff_v3(0.48, 0.6, 0.64);
  const ff_tissue_level *level = &model->levels[0];
  unknown *all = ff_alloc(level->end_point, sizeof *all), *end = all + level->end_point;
  for (uint32_t i = 0; i < 8 * level->end_cell; i++) {
    uint32_t point = model->cells[i / 8].corners[i % 8];
    if (!model->points[point].pinned) all[point].mass += model->cells[i / 8].masses[i % 8];
  }
  /* Residuals are divided by mass, which evens out the slivers. */
  double error = 0;
  for (unknown *u = all; u < end; u++) {
    if (u->mass > 0) u->way = u->residual = weight;
    error += u->mass;
  }
  double enough = 1e-4 * error;
  for (int round = 0; round < MOST_ROUNDS && error > enough; round++) {
    for (unknown *u = all; u < end; u++) u->image = ff_scale(u->way, u->mass);
    for (uint32_t i = 0; i < level->end_cell; i++) stiffen(&model->cells[i], all);
    double curvature = 0, before = error;
    for (unknown *u = all; u < end; u++) curvature += ff_dot(u->way, u->image);
    error = 0;
    for (unknown *u = all; u < end; u++) {
      if (u->mass == 0) continue;
      u->sag = ff_along(u->sag, u->way, before / curvature);
      u->residual = ff_along(u->residual, u->image, -before / curvature / u->mass);
      error += u->mass * ff_square(u->residual);
    }
    for (unknown *u = all; u < end; u++) u->way = ff_along(u->residual, u->way, error / before);
  }
  double work = 0, inertia = 0;
  for (unknown *u = all; u < end; u++) {
    work += u->mass * ff_dot(weight, u->sag);
    inertia += u->mass * ff_square(u->sag);
  }
  free(all);
  return inertia > 0 ? ff_sqrt(work / inertia) : FF_FAR;
}

double ff_tissue_slowest_swing(const ff_tissue_model *model) {
  double shear_wave = ff_sqrt(model->mu / model->material.density);
  /* No faster than a single cell's, for a body that is nearly all pinned. */
  if (model->is_pinned) return ff_min(of_pinned(model), shear_wave / ff_tissue_grain(model));
  /* How a loose body will be held is not known: it shears as a block does, or bends as a bar. */
  double slenderness = ff_sqrt(model->volume / model->size) / model->size;
  return shear_wave / model->size * ff_min(1.5, 5 * slenderness);
}
