/* A stiff ball hidden in the tissue. */
#include <string.h>

#include "server/tissue/state.h"

/* The tissue over a lump, in its radii. */
static const double COVER = 0.3;
enum { TRIES = 200 };

/* Only the shear modulus grows: tissue is nearly incompressible as it is, and the time step stays long. */
void ff_tissue_set_lump(ff_tissue *t, ff_vec3 centre, double radius, double stiffening) {
  const ff_tissue_model *model = t->model;
  uint32_t finest = model->levels[FF_FINEST].first_cell;
  ff_float4 middle = ff_pack(ff_sub(centre, model->centre), 0);
  /* The share of each cell that it takes. */
  memset(t->stiffening, 0, model->cell_count * sizeof *t->stiffening);
  for (uint32_t i = model->cell_count; i--;) {
    const ff_tissue_cell *cell = &model->cells[i];
    double depth = radius - ff_length4(ff_cell_centre(model, cell) - middle);
    float share =
        i >= finest ? (float)ff_clamp(0.5 + depth / ff_tissue_grain(model), 0, 1) : t->stiffening[i];
    if (i >= model->levels[0].end_cell)
      t->stiffening[cell->parent] +=
          share * ff_cell_fill(cell) / (8 * ff_cell_fill(&model->cells[cell->parent]));
    /* Between the parts' stiffness side by side and end to end. */
    t->stiffening[i] = share > 0 ? powf((float)stiffening, fminf(share, 1)) : 1;
  }
  t->stiffest = (float)((model->lambda + 2 * model->mu * stiffening) / (model->lambda + 2 * model->mu));
  t->must_regroup = true;
}

static uint64_t next_random(uint64_t *state) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return (*state ^ *state >> 29) * 0xbf58476d1ce4e5b9U >> 32;
}

/* 1 for a place that is wholly inside, under an open top, and clear of the pins. */
static double merit_of(const ff_tissue_model *model, const ff_tissue_sample *over, ff_float4 centre,
                       double radius) {
  double room = radius;
  bool is_open = true;
  for (size_t i = 0; i < model->samples.count; i++) {
    ff_float4 rest = model->samples.items[i].rest, above = rest - over->rest;
    room = ff_min(room, ff_length4(rest - centre));
    is_open &= above[1] < 2 * radius || ff_length(ff_level(ff_unpack(above))) > radius;
  }
  double clear = ff_distance(ff_unpack(centre), ff_box_clamp(model->region, ff_unpack(centre)));
  if (model->is_pinned) room = ff_min(room, clear);
  return room / radius * (is_open ? 1 : 0.5) * (over->normal[1] > 0.6F ? 1 : 0.2);
}

ff_vec3 ff_tissue_pick_inside(const ff_tissue_model *model, double radius, uint64_t seed) {
  ff_float4 best = {0};
  double most = 0;
  for (int i = 0; i < TRIES && most < 1; i++) {
    const ff_tissue_sample *over = &model->samples.items[next_random(&seed) % model->samples.count];
    if (over->normal[1] <= 0) continue;
    /* Shallower in the later tries, for a body too thin to hold it. */
    double depth = radius * (1 + COVER) * (i < TRIES / 2 ? 1 : 2 - 2.0 * i / TRIES);
    ff_float4 centre = over->rest - over->normal * (float)depth;
    const ff_tissue_sample *nearest = over;
    for (const ff_tissue_sample *at = model->samples.items; at < model->samples.items + model->samples.count;
         at++)
      if (ff_dot4(at->rest - centre, at->rest - centre) <
          ff_dot4(nearest->rest - centre, nearest->rest - centre))
        nearest = at;
    double merit =
        ff_dot4(centre - nearest->rest, nearest->normal) < 0 ? merit_of(model, over, centre, radius) : 0;
    if (merit > most) most = merit, best = centre;
  }
  return ff_add(model->centre, ff_unpack(best));
}

ff_mix ff_tissue_locate(const ff_tissue_model *model, ff_vec3 place) {
  ff_vec3 rest = ff_sub(place, model->centre);
  const ff_tissue_cell *nearest = &model->cells[model->levels[FF_FINEST].first_cell];
  float least = INFINITY;
  for (const ff_tissue_cell *cell = nearest; cell < model->cells + model->cell_count; cell++) {
    float distance = ff_length4(ff_cell_centre(model, cell) - ff_pack(rest, 0));
    if (distance < least) least = distance, nearest = cell;
  }
  return ff_cell_mix(nearest,
                     ff_box_clamp((ff_box){ff_splat(0), ff_splat(1)}, ff_cell_within(model, nearest, rest)));
}
