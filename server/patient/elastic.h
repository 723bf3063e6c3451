/* The static balance of co-rotational flesh: each cell is pulled towards a turned copy of its rest shape, and
 * resists a change of volume. On top of that, each region has a pressure. Lengths are in cells. */
#pragma once
#include "server/patient/laplace.h"

/* Lamé's first parameter, with a shear modulus of 1: a Poisson ratio of 0.45. */
static const float FF_FLESH_LAMBDA = 9;

typedef struct {
  double rest_volume, pressure;
  double growth, energy; /* at the present positions */
} ff_region;

typedef struct ff_cell_batch ff_cell_batch;

typedef struct {
  ff_cell_form forms[2];
  FF_LIST(ff_cell_batch) batches;
  size_t open[2]; /* by parity: 1 + the batch being filled */
  ff_region regions[FF_MAX_BONES];
  /* The free nodes come first. The caller allocates these; the fourth lane is 0. */
  ff_four *positions;
  uint32_t free_count, node_count;
  ff_multigrid *grid; /* Laplace's operator on the free nodes */
  struct ff_descent *descent;
} ff_elastic;

/* `slots` gives each of the rig's nodes its place in `positions`. `turn` is about how the cell has turned. */
void ff_elastic_add_cell(ff_elastic *elastic, const ff_rig_cell *cell, const uint32_t *slots, ff_quat turn,
                         uint8_t region);
/* Moves the free nodes towards balance under the present pressures. Returns the share of the energy shed. */
double ff_elastic_settle(ff_elastic *elastic, int steps);
void ff_elastic_free(ff_elastic *elastic);
