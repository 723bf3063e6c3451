/* Bars whose sag is known in closed form, for tests and the benchmark. */
#pragma once
#include "server/tissue/tissue.h"

#define GRAVITY 9.81

/* A box about the origin. */
static inline ff_tissue_model *box_model(ff_vec3 size, ff_material material, const ff_box *pinned,
                                         size_t tetrahedra) {
  static const uint32_t INDICES[] = {0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5, 0, 1, 5, 0, 5, 4,
                                     2, 6, 7, 2, 7, 3, 0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6};
  float corners[8][3];
  for (int i = 0; i < 24; i++) corners[i / 3][i % 3] = (float)(ff_corner_offset(i / 3).at[i % 3] - 0.5);
  ff_error error = {0};
  return ff_tissue_model_new(&(ff_tissue_def){{corners[0], INDICES, 8, 12},
                                              {.scale = size, .rotation = FF_WORLD_AXES},
                                              material,
                                              pinned,
                                              tetrahedra},
                             &error);
}

static inline ff_tissue_news run_to_rest(ff_tissue *tissue, ff_tissue_frame frame) {
  ff_tissue_news news = {0};
  frame.seconds = 1.0 / 60;
  for (int i = 0; i < 600 && !news.at_rest && !news.blew_up; i++) {
    ff_tissue_begin_frame(tissue, &frame);
    news = ff_tissue_end_frame(tissue, NULL);
  }
  return news;
}

/* It lies along x, and is pinned for the first `held` of its length. Gravity pulls along it, or across. */
typedef struct {
  double length, width, held, young, poisson;
  bool hangs;
} bar;

static inline ff_tissue_model *bar_model(bar b, size_t tetrahedra) {
  ff_box pinned = {ff_splat(-100), ff_v3(b.held - b.length / 2, 100, 100)};
  return box_model(ff_v3(b.length, b.width, b.width),
                   (ff_material){FF_LAW_NEO_HOOKEAN, b.young, b.poisson, 1000, 0.8}, &pinned, tetrahedra);
}

/* At `x` from the pins. For a cantilever, Euler and Bernoulli's with Timoshenko's term for shear. */
static inline double closed_form(bar b, double x) {
  double free = b.length - b.held, weight = 1000 * GRAVITY / (2 * b.young),
         stretch = weight * x * (2 * free - x);
  double bend = weight * x * x * (6 * free * free - 4 * free * x + x * x) / (b.width * b.width);
  return b.hangs ? stretch : bend + 2.4 * (1 + b.poisson) * stretch;
}

/* As shares of the closed form's sag at the end. */
typedef struct {
  double end, worst;
} sag_error;

/* On one level alone. */
static inline sag_error sag_error_of(ff_tissue_model *model, bar b, int level) {
  ff_vec3 down = b.hangs ? ff_v3(1, 0, 0) : ff_v3(0, -1, 0);
  ff_tissue *tissue = ff_tissue_new(model, 16);
  ff_tissue_view view = ff_tissue_view_new(model);
  run_to_rest(tissue, (ff_tissue_frame){.gravity = ff_scale(down, GRAVITY), .level = level});
  ff_tissue_show(tissue, &view);
  double sum = 0, count = 0, worst = 0;
  for (size_t i = 0; i < model->vertices.count; i++) {
    ff_vec3 rest = ff_unpack(model->vertices.items[i].rest);
    double sag = ff_dot(ff_sub(ff_tissue_vertex_in(model, &view, i), rest), down);
    double error =
        (sag - closed_form(b, ff_max(0, rest.x + b.length / 2 - b.held))) / closed_form(b, b.length - b.held);
    worst = ff_max(worst, ff_abs(error));
    if (rest.x > 0.4999 * b.length) sum += error, count++;
  }
  ff_tissue_view_free(&view);
  ff_tissue_free(tissue);
  return (sag_error){sum / count, worst};
}
