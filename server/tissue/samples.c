/* The points of the surface that contacts act on: one in each eighth of a cell, however fine the triangles.
 */
#include <stdlib.h>

#include "server/tissue/model.h"

/* A surface where the cells are fuller than this is inside the body. Beyond its cell by more, it is a speck.
 */
static const double BURIED = 0.97, ASTRAY = 0.75;

typedef struct {
  ff_vec3 rest, normal;
  double merit;
} candidate;

typedef struct {
  const ff_tissue_model *model;
  ff_float4 *fills; /* of the points, in the first lane */
  candidate *best;
} search;

/* Corners and ridges come first, since a body rests on them, and then what is central. */
static void offer(const search *s, uint32_t index, ff_vec3 rest, ff_vec3 normal) {
  const ff_tissue_cell *cell = &s->model->cells[index];
  ff_vec3 within = ff_cell_within(s->model, cell, rest);
  ff_mix mix = ff_cell_mix(cell, within);
  double fill = ff_mixed(&mix, s->fills)[0];
  if (fill > BURIED || ff_largest(ff_abs3(ff_sub(within, ff_splat(0.5)))) > 0.5 + ASTRAY) return;
  int eighth = (within.x > 0.5) | (within.y > 0.5) << 1 | (within.z > 0.5) << 2;
  double merit =
      3 - fill - 0.05 * ff_distance(within, ff_along(ff_splat(0.25), ff_corner_offset(eighth), 0.5));
  candidate *best = &s->best[8 * (size_t)index + eighth];
  if (merit > best->merit) *best = (candidate){rest, normal, merit};
}

static void offer_surface(const search *s) {
  const ff_tissue_vertex *vertices = s->model->vertices.items;
  const uint32_t *indices = s->model->indices.items;
  ff_vec3 *normals = ff_alloc(s->model->vertices.count, sizeof *normals);
  for (const uint32_t *at = indices; at < indices + s->model->indices.count; at += 3) {
    ff_float4 a = vertices[at[0]].rest, b = vertices[at[1]].rest, c = vertices[at[2]].rest;
    ff_vec3 normal = ff_unpack(ff_cross4(b - a, c - a));
    ff_float4 places[] = {(a + b + c) / 3, (a + b) / 2, (b + c) / 2, (c + a) / 2};
    for (int i = 0; i < 3; i++) {
      uint32_t cell = vertices[at[i]].cell;
      normals[at[i]] = ff_add(normals[at[i]], normal);
      if (i && cell == vertices[at[i - 1]].cell) continue;
      for (size_t k = 0; k < FF_COUNT(places); k++) {
        ff_vec3 within = ff_cell_within(s->model, &s->model->cells[cell], ff_unpack(places[k]));
        if (ff_smallest(within) > -1e-3 && ff_largest(within) < 1 + 1e-3)
          offer(s, cell, ff_unpack(places[k]), normal);
      }
    }
  }
  for (size_t i = 0; i < s->model->vertices.count; i++)
    offer(s, vertices[i].cell, ff_unpack(vertices[i].rest), normals[i]);
  free(normals);
}

/* Triangles may be wound either way, so the side with less material decides where it can. */
static ff_vec3 outward(const search *s, const ff_tissue_cell *cell, ff_vec3 normal) {
  ff_float4 slope[3];
  ff_cell_gradient(cell, s->fills, slope);
  ff_vec3 inward = ff_mul(ff_v3(slope[0][0], slope[1][0], slope[2][0]), s->model->levels[FF_FINEST].spacing);
  inward = ff_turn(&s->model->axes, inward);
  normal = ff_unit(ff_square(normal) > 0 ? normal : ff_negate(inward));
  return ff_dot(normal, inward) > 0.15 ? ff_negate(normal) : normal;
}

void ff_tissue_make_samples(ff_tissue_model *model) {
  search s = {model, ff_alloc(model->point_count, sizeof *s.fills),
              ff_alloc(model->cell_count, sizeof(candidate[8]))};
  for (uint32_t i = 0; i < model->point_count; i++) s.fills[i][0] = model->points[i].fill;
  offer_surface(&s);
  for (uint32_t i = 0; i < 8 * model->cell_count; i++) {
    const ff_tissue_cell *cell = &model->cells[i / 8];
    const candidate *best = &s.best[i];
    if (best->merit > 0)
      FF_PUSH(model->samples,
              (ff_tissue_sample){ff_cell_mix(cell, ff_cell_within(model, cell, best->rest)),
                                 ff_pack(best->rest, 0), ff_pack(outward(&s, cell, best->normal), 0), i / 8});
  }
  /* Tools look for the nearest, so there must be one. */
  const ff_tissue_vertex *first = model->vertices.items;
  if (!model->samples.count)
    FF_PUSH(model->samples, (ff_tissue_sample){first->mix, first->rest, {0, 1, 0, 0}, first->cell});
  free(s.fills);
  free(s.best);
}
