/* Pinned material holds the nearest point of each level. The cells between held and free points are then made
 * stiffer or softer, to give as the material between the region's real edge and those free points would. */
#include <stdlib.h>

#include "server/tissue/model.h"

static void hold_corner(ff_tissue_model *model, const ff_tissue_cell *cell, ff_vec3 within) {
  int corner = (within.x > 0.5) | (within.y > 0.5) << 1 | (within.z > 0.5) << 2;
  for (int level = FF_FINEST; level >= 0; level--) {
    model->points[cell->corners[corner]].pinned = model->is_pinned = true;
    corner = ff_cell_octant(cell);
    cell = &model->cells[cell->parent];
  }
}

static void hold_material(ff_tissue_model *model, const ff_tissue_cell *cell, uint64_t inside,
                          ff_box region) {
  ff_vec3 spacing = model->levels[FF_FINEST].spacing, lowest = ff_unpack(model->rest[cell->corners[0]]);
  if (!ff_box_overlaps(region, ff_box_around(lowest, ff_splat(ff_length(spacing))))) return;
  for (; inside; inside &= inside - 1) {
    int part = __builtin_ctzll(inside);
    ff_vec3 centre = ff_scale(ff_add(ff_v3(part & 3, part >> 2 & 3, part >> 4), ff_splat(0.5)), 0.25);
    ff_vec3 nearest = ff_box_clamp(region, ff_add(lowest, ff_turn(&model->axes, ff_mul(centre, spacing))));
    ff_vec3 within = ff_cell_within(model, cell, nearest);
    if (ff_largest(ff_abs3(ff_sub(within, centre))) <= 0.125) hold_corner(model, cell, within);
  }
}

/* A body thinner than half a cell would hinge on its one row of held points. So a point that no material is
 * nearest to is held along with its neighbour. */
static void hold_bare_points(ff_tissue_model *model, const ff_lattice *lattice) {
  static const uint64_t FIRST_EIGHTH = 0x330033;
  bool *clad = ff_alloc(model->point_count, sizeof *clad), *held = ff_alloc(model->point_count, sizeof *held);
  for (uint32_t i = model->levels[1].first_cell, finest = model->levels[FF_FINEST].first_cell;
       i < model->cell_count; i++) {
    const ff_tissue_cell *cell = &model->cells[i];
    clad[model->cells[cell->parent].corners[ff_cell_octant(cell)]] = true;
    for (int k = 0; k < 8 && i >= finest; k++)
      clad[cell->corners[k]] |= (lattice->cells[i - finest].inside &
                                 FIRST_EIGHTH << (2 * (k & 1) + 4 * (k & 2) + 8 * (k & 4))) != 0;
  }
  for (int axis = 0; axis < 3; axis++) {
    for (uint32_t i = 0; i < 2 * model->point_count; i++) {
      uint32_t other = model->points[i / 2].neighbours[axis][i % 2];
      held[i / 2] |= !clad[i / 2] && other != FF_NO_POINT && model->points[other].pinned;
    }
    for (uint32_t i = 0; i < model->point_count; i++) model->points[i].pinned |= held[i];
  }
  free(clad);
  free(held);
}

static void correct_stiffness(const ff_tissue_model *model, ff_tissue_cell *cell) {
  double modelled = 0, real = 0;
  cell->pinned = true;
  for (int k = 0; k < 8; k++) {
    if (model->points[cell->corners[k]].pinned) continue;
    cell->pinned = false;
    ff_vec3 loose = ff_unpack(model->rest[cell->corners[k]]);
    ff_vec3 away = ff_sub(loose, ff_box_clamp(model->region, loose));
    for (int axis = 0; axis < 3; axis++) {
      uint32_t other = cell->corners[k ^ 1 << axis];
      if (!model->points[other].pinned) continue;
      /* Where the region lies askew, the edge that points at it counts most. */
      ff_vec3 edge = ff_sub(loose, ff_unpack(model->rest[other]));
      double span = ff_abs(ff_dot(edge, ff_unit(away)));
      modelled += span * span;
      real += span * ff_length(away);
    }
  }
  if (real == 0) return;
  float factor = (float)ff_clamp(modelled / real, 0.6, 2);
  cell->shear *= factor;
  cell->dilation *= factor;
  cell->bending *= factor;
  /* So near the pins, mass changes nothing but the time step. */
  for (int k = 0; k < 8 && factor > 1; k++) cell->masses[k] *= factor;
}

void ff_tissue_pin(ff_tissue_model *model, const ff_lattice *lattice) {
  ff_box region = ff_tissue_pins(model);
  for (size_t i = 0; i < lattice->cell_count; i++)
    hold_material(model, &model->cells[model->levels[FF_FINEST].first_cell + i], lattice->cells[i].inside,
                  region);
  for (size_t i = 0; i < model->vertices.count; i++) {
    ff_tissue_vertex *vertex = &model->vertices.items[i];
    const ff_tissue_cell *cell = &model->cells[vertex->cell];
    ff_vec3 rest = ff_unpack(vertex->rest);
    vertex->pinned = ff_box_holds(region, (ff_box){rest, rest});
    if (vertex->pinned) hold_corner(model, cell, ff_cell_within(model, cell, rest));
  }
  hold_bare_points(model, lattice);
  for (uint32_t i = 0; i < model->cell_count; i++) correct_stiffness(model, &model->cells[i]);
}
