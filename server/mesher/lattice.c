#include <math.h>
#include <stdlib.h>

#include "server/base/alloc.h"
#include "server/mesher/box_hash.h"
#include "server/mesher/cells.h"
#include "server/mesher/shell.h"

enum { MAX_ACROSS = 4096, MAX_BOXES = 40000000, AMPLE_SAMPLES = 2000000, MOST_SAMPLES = 64000000 };

/* A corner's tetrahedron begins with that corner. */
const uint8_t FF_CELL_CUT[2][FF_CELL_TETS][4] = {
    {{0, 1, 2, 4}, {3, 2, 1, 7}, {5, 4, 7, 1}, {6, 7, 4, 2}, {1, 2, 4, 7}},
    {{1, 3, 0, 5}, {2, 0, 3, 6}, {4, 6, 5, 0}, {7, 5, 6, 3}, {0, 5, 3, 6}},
};

static double box_count(const ff_lattice *lattice) {
  return (double)lattice->size[0] * lattice->size[1] * lattice->size[2];
}

static uint32_t samples_across(double boxes) {
  uint32_t across = FF_MAX_SAMPLES_ACROSS;
  while (across > 2 && boxes * across * across * across > (across > 4 ? AMPLE_SAMPLES : MOST_SAMPLES))
    across /= 2;
  return across;
}

static bool lay_out(ff_lattice *lattice, ff_box bounds, ff_lattice_size size, ff_error *error) {
  ff_vec3 extent = ff_box_size(bounds);
  *lattice = (ff_lattice){.origin = bounds.min};
  bool fits = true;
  for (int axis = 0; axis < 3; axis++) {
    double count = size.cells[axis] ? size.cells[axis] : ff_max(1, round(extent.at[axis] / size.spacing));
    fits &= count <= MAX_ACROSS;
    lattice->size[axis] = (uint32_t)ff_min(count, MAX_ACROSS);
    lattice->spacing.at[axis] = extent.at[axis] / count;
  }
  if (fits && box_count(lattice) <= MAX_BOXES) return true;
  return FF_FAIL(error, 422,
                 "The surface is too thin or too spread out for this resolution: a lattice spans at most %d "
                 "cells along an axis and %d in all. Choose a lower resolution.",
                 MAX_ACROSS, MAX_BOXES);
}

static bool encloses_nothing(ff_error *error) {
  return FF_FAIL(error, 422,
                 "The surface encloses no volume. It must be roughly closed, and neither flat nor far "
                 "thinner than it is long.");
}

static bool find_cells(ff_lattice *lattice, ff_shell shell, ff_error *error) {
  uint32_t across = samples_across(box_count(lattice));
  ff_samples samples = {.step = ff_scale(lattice->spacing, 1.0 / across)};
  samples.origin = ff_along(lattice->origin, samples.step, 0.5);
  for (int axis = 0; axis < 3; axis++) samples.size[axis] = lattice->size[axis] * across;
  lattice->grain = ff_largest(samples.step);
  if (!ff_samples_take(&samples, shell, error)) return false;
  size_t held = 0, total = (size_t)box_count(lattice) * across * across * across;
  for (size_t i = 0; i < total; i++) held += samples.marks[i] != 0;
  bool is_bounded = held / across / across / across * FF_CELL_TETS <= FF_MAX_TETS;
  if (is_bounded) ff_cells_gather(lattice, &samples, across);
  ff_samples_free(&samples);
  if (!is_bounded || lattice->tet_count > FF_MAX_TETS)
    return FF_FAIL(error, 422, "A lattice may have at most %d tetrahedra. Choose a lower resolution.",
                   FF_MAX_TETS);
  double sixth = lattice->spacing.x * lattice->spacing.y * lattice->spacing.z / 6;
  for (size_t i = 0; i < lattice->tet_count; i++)
    lattice->volume += lattice->fill[i] * (i % FF_CELL_TETS == FF_CELL_TETS - 1 ? 2 * sixth : sixth);
  return lattice->cell_count || encloses_nothing(error);
}

/* A coarse trial gives the volume, and how many more cells the surface takes up by filling them in part. */
static bool choose_spacing(ff_shell shell, ff_box bounds, ff_lattice_size *size, ff_error *error) {
  ff_vec3 extent = ff_box_size(bounds);
  double coarse = ff_max(cbrt(extent.x * extent.y * extent.z / 12000), ff_largest(extent) / 200);
  ff_lattice trial;
  bool found = lay_out(&trial, bounds, (ff_lattice_size){.spacing = coarse}, error) &&
               find_cells(&trial, shell, error);
  double volume = trial.volume, cell = trial.spacing.x * trial.spacing.y * trial.spacing.z;
  double rind = ff_max(0, (double)trial.cell_count * cell - volume) / cbrt(cell) /
                (1 - trial.grain / ff_largest(trial.spacing));
  ff_lattice_free(&trial);
  if (!found) return false;
  double cells = ff_max(1, (double)size->tetrahedra / FF_CELL_TETS), spacing = cbrt(volume / cells);
  for (int round = 0; round < 8; round++) {
    double seen = 1 - 1.0 / samples_across(extent.x * extent.y * extent.z / pow(spacing, 3));
    spacing = cbrt((volume + rind * seen * spacing) / cells);
  }
  size->spacing = spacing;
  return true;
}

static ff_box box_of_cell(const void *context, size_t index) {
  const ff_lattice *lattice = context;
  const uint32_t *corners = lattice->cells[index].corners;
  return (ff_box){lattice->nodes[corners[0]], lattice->nodes[corners[7]]};
}

static void cut_cells(ff_lattice *lattice) {
  lattice->nodes = ff_alloc(lattice->node_count, sizeof(ff_vec3));
  lattice->tets = ff_alloc(lattice->tet_count, sizeof(ff_tet));
  for (size_t i = 0; i < lattice->cell_count; i++) {
    const ff_cell *cell = &lattice->cells[i];
    for (int k = 0; k < 8; k++) {
      ff_vec3 at = ff_v3(cell->at[0] + (k & 1), cell->at[1] + (k >> 1 & 1), cell->at[2] + (k >> 2));
      lattice->nodes[cell->corners[k]] = ff_add(lattice->origin, ff_mul(at, lattice->spacing));
    }
    for (int tet = 0; tet < FF_CELL_TETS; tet++)
      for (int k = 0; k < 4; k++)
        lattice->tets[FF_CELL_TETS * i + tet].nodes[k] =
            cell->corners[FF_CELL_CUT[ff_cell_parity(cell)][tet][k]];
  }
  lattice->hash =
      ff_box_hash_new(lattice->cell_count, box_of_cell, lattice, lattice->origin, lattice->spacing);
}

bool ff_lattice_build(ff_lattice *lattice, ff_shell shell, ff_lattice_size size, ff_error *error) {
  *lattice = (ff_lattice){0};
  ff_box bounds = ff_shell_bounds(shell);
  ff_vec3 extent = ff_box_size(bounds);
  if (!(ff_smallest(extent) > 1e-5 * ff_largest(extent) && ff_smallest(extent) > 1e-9 &&
        ff_largest(extent) < FF_FAR))
    return encloses_nothing(error);
  if (!size.cells[0] && !(size.spacing > 0) && !choose_spacing(shell, bounds, &size, error)) return false;
  if (!lay_out(lattice, bounds, size, error) || !find_cells(lattice, shell, error)) {
    ff_lattice_free(lattice);
    return false;
  }
  cut_cells(lattice);
  return true;
}

void ff_lattice_free(ff_lattice *lattice) {
  free(lattice->nodes);
  free(lattice->cells);
  free(lattice->tets);
  free(lattice->fill);
  ff_box_hash_free(lattice->hash);
  *lattice = (ff_lattice){0};
}
