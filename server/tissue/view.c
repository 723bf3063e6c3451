/* What a tissue looks like. */
#include <stdlib.h>
#include <string.h>

#include "server/tissue/state.h"

ff_tissue_view ff_tissue_view_new(const ff_tissue_model *model) {
  ff_tissue_view view = {.moved = ff_alloc(model->point_count, sizeof(ff_float4)),
                         .shading = ff_alloc(model->point_count, sizeof(ff_float4)),
                         .samples = ff_alloc(model->samples.count, sizeof(ff_float4)),
                         .bounds = ff_box_empty()};
  for (size_t i = 0; i < model->samples.count; i++) {
    view.samples[i] = model->samples.items[i].rest;
    view.bounds = ff_box_with(view.bounds, ff_add(model->centre, ff_unpack(view.samples[i])));
  }
  return view;
}

void ff_tissue_view_free(ff_tissue_view *view) {
  free(view->moved);
  free(view->shading);
  free(view->samples);
  *view = (ff_tissue_view){0};
}

void ff_cell_deformation(const ff_tissue_model *model, const ff_tissue_cell *cell, const ff_float4 *moved,
                         ff_float4 columns[3]) {
  ff_cell_gradient(cell, moved, columns);
  for (int axis = 0; axis < 3; axis++) columns[axis] += ff_pack(model->axes.axis[axis], 0);
}

/* The norm of Green's strain. */
static float strain_of(const ff_float4 columns[3]) {
  float sum = 0;
  for (int i = 0, k = 2; i < 3; k = i++) {
    float along = ff_dot4(columns[i], columns[i]) - 1, across = ff_dot4(columns[i], columns[k]);
    sum += along * along + 2 * across * across;
  }
  return sqrtf(sum) / 2;
}

void ff_tissue_shade(ff_tissue *t) {
  ff_float4 *shading = t->shading;
  const ff_tissue_model *model = t->model;
  memset(shading, 0, model->point_count * sizeof *shading);
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) {
    for (size_t i = 0; i < t->leaves[level].count; i++) {
      const ff_tissue_cell *cell = &model->cells[t->leaves[level].items[i]];
      ff_float4 columns[3];
      ff_cell_deformation(model, cell, t->moved, columns);
      ff_float4 share = (ff_float4){strain_of(columns), (float)level, 0, 1} * ff_cell_fill(cell);
      for (int k = 0; k < 8; k++) shading[cell->corners[k]] += share;
    }
  }
  for (uint32_t i = t->slots.end; i-- > t->slots.active_end;)
    for (int end = 0; end < 2; end++)
      shading[model->points[t->slots.points[i]].parents[end]] += shading[t->slots.points[i]] / 8;
  for (uint32_t i = 1; i < t->slots.active_end; i++) {
    ff_float4 *sum = &shading[t->slots.points[i]];
    if ((*sum)[3] > 0) *sum /= (*sum)[3];
  }
  ff_tissue_spread(t, shading, NULL);
}

void ff_tissue_show(const ff_tissue *t, ff_tissue_view *view) {
  view->shift = t->shift;
  view->bounds = t->bounds;
  memcpy(view->moved, t->moved, t->model->point_count * sizeof *view->moved);
  memcpy(view->samples, t->samples, t->model->samples.count * sizeof *view->samples);
  memcpy(view->shading, t->shading, t->model->point_count * sizeof *view->shading);
}

ff_vec3 ff_tissue_vertex_in(const ff_tissue_model *model, const ff_tissue_view *view, size_t vertex) {
  const ff_tissue_vertex *at = &model->vertices.items[vertex];
  ff_vec3 rest = ff_add(model->centre, ff_unpack(at->rest));
  return at->pinned ? rest : ff_add(ff_add(rest, view->shift), ff_unpack(ff_mixed(&at->mix, view->moved)));
}

double ff_tissue_volume_in(const ff_tissue_model *model, const ff_tissue_view *view) {
  const ff_tissue_level *finest = &model->levels[FF_FINEST];
  double sum = 0;
  for (uint32_t i = finest->first_cell; i < finest->end_cell; i++) {
    ff_float4 columns[3];
    ff_cell_deformation(model, &model->cells[i], view->moved, columns);
    sum += ff_cell_fill(&model->cells[i]) * ff_dot4(columns[0], ff_cross4(columns[1], columns[2]));
  }
  return sum * finest->spacing.x * finest->spacing.y * finest->spacing.z;
}

uint32_t ff_nearest_sample(const ff_tissue_model *model, const ff_float4 *samples, ff_float4 place) {
  uint32_t nearest = 0;
  float least = INFINITY;
  for (uint32_t i = 0; i < model->samples.count; i++) {
    ff_float4 away = samples[i] - place;
    float square = ff_dot4(away, away);
    if (__builtin_expect(square < least, 0)) least = square, nearest = i;
  }
  return nearest;
}

ff_float4 ff_sample_normal(const ff_tissue_model *model, const ff_float4 *moved, uint32_t sample) {
  const ff_tissue_sample *at = &model->samples.items[sample];
  ff_vec3 rest = ff_turn_back(&model->axes, ff_unpack(at->normal));
  ff_float4 columns[3], normal = {0};
  ff_cell_deformation(model, &model->cells[at->cell], moved, columns);
  for (int i = 0; i < 3; i++)
    normal += ff_cross4(columns[(i + 1) % 3], columns[(i + 2) % 3]) * (float)rest.at[i];
  return ff_pack(ff_unit(ff_unpack(normal)), 0);
}
