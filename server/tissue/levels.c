/* The levels, from the mesher's lattice. Cells are cut about their diagonal, because that cut nests: each
 * tetrahedron lies within one of the coarser level, and each point halves a coarser edge or ends one. */
#include <stdlib.h>
#include <string.h>

#include "server/mesher/sets.h"
#include "server/tissue/model.h"

/* A tetrahedron leads from corner 0 to corner 7 along the axes in one of these orders. */
static const int ORDERS[FF_TISSUE_CELL_TETS][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                                   {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
/* Of a full cell's, so that the thinnest slivers keep their shape. */
static const double LEAST_BENDING = 0.5;

/* A level while it is made, with numbers of its own. */
typedef struct {
  ff_tissue_cell *cells;
  uint32_t cell_count, point_count;
} draft;

static int tetrahedron_at(ff_vec3 within) {
  for (int tet = 0; tet < FF_TISSUE_CELL_TETS - 1; tet++) {
    const int *order = ORDERS[tet];
    if (within.at[order[0]] >= within.at[order[1]] && within.at[order[1]] >= within.at[order[2]]) return tet;
  }
  return FF_TISSUE_CELL_TETS - 1;
}

static ff_vec3 centre_of_tetrahedron(int tet) {
  ff_vec3 centre;
  for (int i = 0; i < 3; i++) centre.at[ORDERS[tet][i]] = 0.75 - 0.25 * i;
  return centre;
}

ff_mix ff_cell_mix(const ff_tissue_cell *cell, ff_vec3 within) {
  const int *order = ORDERS[tetrahedron_at(within)];
  ff_mix mix;
  double left = 1;
  for (int i = 0, corner = 0; i < 4; i++) {
    double onward = i < 3 ? within.at[order[i]] : 0;
    mix.points[i] = cell->corners[corner];
    mix.weights[i] = (float)(left - onward);
    left = onward;
    if (i < 3) corner |= 1 << order[i];
  }
  return mix;
}

ff_vec3 ff_cell_within(const ff_tissue_model *model, const ff_tissue_cell *finest, ff_vec3 rest) {
  ff_vec3 along = ff_turn_back(&model->axes, ff_sub(rest, model->corner));
  return ff_sub(ff_div(along, model->levels[FF_FINEST].spacing),
                ff_v3(finest->at[0], finest->at[1], finest->at[2]));
}

void ff_cell_gradient(const ff_tissue_cell *cell, const ff_float4 *values, ff_float4 columns[3]) {
  for (int axis = 0; axis < 3; axis++) {
    ff_float4 sum = {0};
    for (int edge = 0; edge < 4; edge++) {
      int start = ff_edge_start(axis, edge);
      sum += (values[cell->corners[start | 1 << axis]] - values[cell->corners[start]]) *
             cell->weights[axis][edge];
    }
    columns[axis] = sum;
  }
}

/* Adds the material of `part`, which is a cell `across` times smaller whose lowest corner is at `offset`. */
static void absorb(ff_tissue_cell *cell, const ff_tissue_cell *part, ff_vec3 offset, double across) {
  double share = 1 / (across * across * across), fill = ff_cell_fill(part);
  for (int tet = 0; tet < FF_TISSUE_CELL_TETS; tet++)
    cell->fill[tetrahedron_at(ff_add(offset, centre_of_tetrahedron(tet)))] +=
        (float)(share * part->fill[tet]);
  for (int axis = 0; axis < 3; axis++) {
    double at = offset.at[axis], first = part->moments[0][axis];
    cell->moments[0][axis] += (float)(share * (first + at * fill) / across);
    cell->moments[1][axis] +=
        (float)(share * (part->moments[1][axis] + 2 * at * first + at * at * fill) / (across * across));
  }
}

static draft finest_of(const ff_lattice *lattice) {
  draft level = {ff_alloc(lattice->cell_count, sizeof(ff_tissue_cell)), (uint32_t)lattice->cell_count,
                 (uint32_t)lattice->node_count};
  for (size_t i = 0; i < lattice->cell_count; i++) {
    const ff_cell *from = &lattice->cells[i];
    ff_tissue_cell *cell = &level.cells[i], part = {0};
    const float *fills = lattice->fill + FF_CELL_TETS * i;
    uint64_t inside = from->inside ? from->inside : UINT64_MAX;
    /* The parts say where the material is, and the fills, more finely, how much. */
    double fill = ff_max((fills[0] + fills[1] + fills[2] + fills[3] + 2 * fills[4]) / 6, 1e-3);
    bool is_even = inside == UINT64_MAX;
    float density = (float)(is_even ? fill : fill * 64 / __builtin_popcountll(inside));
    for (int tet = 0; tet < FF_TISSUE_CELL_TETS; tet++) part.fill[tet] = density / FF_TISSUE_CELL_TETS;
    for (int axis = 0; axis < 3; axis++)
      part.moments[0][axis] = density / 2, part.moments[1][axis] = density / 3;
    if (is_even) *cell = part;
    for (int k = 0; k < 64 && !is_even; k++)
      if (inside >> k & 1) absorb(cell, &part, ff_v3(k & 3, k >> 2 & 3, k >> 4), 4);
    memcpy(cell->corners, from->corners, sizeof cell->corners);
    memcpy(cell->at, from->at, sizeof cell->at);
  }
  return level;
}

/* Cells in one block of eight share a parent only if they are joined, so that gaps stay open. */
static uint32_t find_parents(const draft *fine) {
  uint32_t *sets = ff_sets_new(fine->cell_count);
  /* Up to eight blocks meet at a point, told apart by their parity. */
  uint32_t(*seen)[8] = ff_alloc(fine->point_count, sizeof *seen);
  for (uint32_t i = 0; i < fine->cell_count; i++) {
    const ff_tissue_cell *cell = &fine->cells[i];
    int block = (cell->at[0] >> 1 & 1) | (cell->at[1] & 2) | (cell->at[2] & 2) << 1;
    for (int k = 0; k < 8; k++) {
      uint32_t *other = &seen[cell->corners[k]][block];
      if (*other) ff_sets_join(sets, i, *other - 1);
      *other = i + 1;
    }
  }
  uint32_t count = ff_sets_number(sets, fine->cell_count);
  for (uint32_t i = 0; i < fine->cell_count; i++) fine->cells[i].parent = sets[i];
  free(sets);
  free(seen);
  return count;
}

/* The corners of its parent that a cell's corner lies midway between. */
static int end_of(const ff_tissue_cell *cell, int corner, int end) {
  return end ? ff_cell_octant(cell) | corner : ff_cell_octant(cell) & corner;
}

static draft coarsen(const draft *fine) {
  draft level = {.cell_count = find_parents(fine)};
  level.cells = ff_alloc(level.cell_count, sizeof *level.cells);
  uint32_t *sets = ff_sets_new(8 * (size_t)level.cell_count),
           (*ends)[2] = ff_alloc(fine->point_count, sizeof *ends);
  for (const ff_tissue_cell *cell = fine->cells; cell < fine->cells + fine->cell_count; cell++) {
    ff_tissue_cell *parent = &level.cells[cell->parent];
    for (int axis = 0; axis < 3; axis++) parent->at[axis] = cell->at[axis] / 2;
    absorb(parent, cell, ff_corner_offset(ff_cell_octant(cell)), 2);
    parent->children++;
    for (int k = 0; k < 16; k++) {
      uint32_t *known = &ends[cell->corners[k / 2]][k % 2],
               corner = 8 * cell->parent + end_of(cell, k / 2, k % 2);
      if (*known) ff_sets_join(sets, corner, *known - 1);
      *known = corner + 1;
    }
  }
  level.point_count = ff_sets_number(sets, 8 * (size_t)level.cell_count);
  for (uint32_t i = 0; i < level.cell_count; i++)
    memcpy(level.cells[i].corners, sets + 8 * i, sizeof(uint32_t[8]));
  free(sets);
  free(ends);
  return level;
}

static void weigh_edges(ff_tissue_cell *cell, ff_vec3 spacing) {
  for (int tet = 0; tet < FF_TISSUE_CELL_TETS; tet++) {
    cell->tetrahedra += cell->fill[tet] > 0;
    for (int i = 0, corner = 0; i < 3; corner |= 1 << ORDERS[tet][i++]) {
      int axis = ORDERS[tet][i], edge = 0;
      while (ff_edge_start(axis, edge) != corner) edge++;
      cell->weights[axis][edge] += (float)(cell->fill[tet] / ff_cell_fill(cell) / spacing.at[axis]);
    }
  }
}

static void give_material(const ff_tissue_model *model, ff_tissue_cell *cell, ff_vec3 spacing, int longest) {
  double fill = ff_cell_fill(cell), volume = fill * spacing.x * spacing.y * spacing.z, thinnest = 1;
  for (int axis = 0; axis < 3; axis++) {
    double mean = cell->moments[0][axis] / fill;
    thinnest = ff_min(thinnest, 12 * (cell->moments[1][axis] / fill - mean * mean));
  }
  cell->shear = (float)(model->mu * volume);
  cell->dilation = (float)(model->lambda * volume);
  /* Bent to curvature k along the body, a layer t thick stores E k² t² / 24 that the mean misses. */
  cell->bending = (float)(model->material.young * volume * ff_max(thinnest, LEAST_BENDING) /
                          (24 * spacing.at[longest] * spacing.at[longest]));

  /* Mass goes where the forces are, which keeps a sliver's time step near a full cell's. */
  ff_vec3 slopes[8] = {0};
  for (int i = 0; i < 24; i++) {
    int axis = i / 8, edge = i / 2 % 4;
    slopes[ff_edge_start(axis, edge) | i % 2 << axis].at[axis] = cell->weights[axis][edge];
  }
  double total = 0;
  for (int k = 0; k < 8; k++) total += ff_length(slopes[k]);
  for (int k = 0; k < 8; k++)
    cell->masses[k] =
        (float)(model->material.density * volume * (0.84 * ff_length(slopes[k]) / total + 0.02));
}

static void place_corners(ff_tissue_model *model, const ff_tissue_cell *cell, int level) {
  ff_vec3 at = ff_v3(cell->at[0], cell->at[1], cell->at[2]);
  for (int k = 0; k < 8; k++) {
    ff_tissue_point *point = &model->points[cell->corners[k]];
    ff_vec3 along = ff_mul(ff_add(at, ff_corner_offset(k)), model->levels[level].spacing);
    model->rest[cell->corners[k]] = ff_pack(ff_add(model->corner, ff_turn(&model->axes, along)), 0);
    if (!point->valence++) memset(point->neighbours, 0xff, sizeof point->neighbours);
    point->fill += ff_cell_fill(cell) / 8;
    for (int axis = 0; axis < 3; axis++)
      point->neighbours[axis][!(k >> axis & 1)] = cell->corners[k ^ 1 << axis];
    for (int end = 0; level && end < 2; end++)
      point->parents[end] = model->cells[cell->parent].corners[end_of(cell, k, end)];
  }
}

/* A coarse point has a twin below it, unless it lies outside; then it follows the nearest and fullest child.
 */
static void find_finer(ff_tissue_model *model) {
  float *best = ff_alloc(model->point_count, sizeof *best);
  for (uint32_t i = model->levels[1].first_cell; i < model->cell_count; i++) {
    const ff_tissue_cell *cell = &model->cells[i];
    for (int k = 0; k < 8; k++) {
      uint32_t point = model->cells[cell->parent].corners[k];
      float merit = (float)(8 - 2 * __builtin_popcount(k ^ ff_cell_octant(cell))) + ff_cell_fill(cell);
      if (merit <= best[point]) continue;
      best[point] = merit;
      model->finer[point] =
          ff_cell_mix(cell, ff_sub(ff_scale(ff_corner_offset(k), 2), ff_corner_offset(ff_cell_octant(cell))));
    }
  }
  free(best);
}

void ff_tissue_make_levels(ff_tissue_model *model, const ff_lattice *lattice) {
  int longest = 0;
  for (int axis = 1; axis < 3; axis++)
    if (lattice->size[axis] * lattice->spacing.at[axis] >
        lattice->size[longest] * lattice->spacing.at[longest])
      longest = axis;
  draft drafts[FF_TISSUE_LEVELS] = {[FF_FINEST] = finest_of(lattice)};
  for (int level = FF_FINEST; level > 0; level--) drafts[level - 1] = coarsen(&drafts[level]);
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) {
    model->levels[level] = (ff_tissue_level){.first_cell = model->cell_count,
                                             .end_cell = model->cell_count + drafts[level].cell_count,
                                             .first_point = model->point_count,
                                             .end_point = model->point_count + drafts[level].point_count,
                                             .spacing = ff_scale(lattice->spacing, 1 << (FF_FINEST - level))};
    model->cell_count = model->levels[level].end_cell;
    model->point_count = model->levels[level].end_point;
  }
  model->cells = ff_alloc(model->cell_count, sizeof *model->cells);
  model->points = ff_alloc(model->point_count, sizeof *model->points);
  model->rest = ff_alloc(model->point_count, sizeof *model->rest);
  model->finer = ff_alloc(model->levels[FF_FINEST].first_point, sizeof *model->finer);
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) {
    ff_tissue_level *at = &model->levels[level];
    for (uint32_t i = 0; i < drafts[level].cell_count; i++) {
      ff_tissue_cell *cell = &model->cells[at->first_cell + i];
      *cell = drafts[level].cells[i];
      if (level) cell->parent += at[-1].first_cell;
      for (int k = 0; k < 8; k++) cell->corners[k] += at->first_point;
      weigh_edges(cell, at->spacing);
      give_material(model, cell, at->spacing, longest);
      place_corners(model, cell, level);
      at->tetrahedra += cell->tetrahedra;
    }
    free(drafts[level].cells);
  }
  find_finer(model);
}
