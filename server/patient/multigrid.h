/* Symmetric positive definite systems on a lattice, four right-hand sides at a time. Blocks of 2 x 2 x 2
 * nodes merge into coarser levels, but only along couplings, so that limbs stay apart on every level. */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "server/base/alloc.h"

typedef float ff_four __attribute__((vector_size(16)));

typedef struct {
  uint32_t column;
  float pull; /* minus the matrix's entry */
} ff_coupling;

typedef struct {
  uint32_t first, upper; /* its couplings; from `upper` on, they are to later rows */
  float diagonal;
  uint16_t at[3];
} ff_matrix_row;

/* Once finished, one more row than `size` ends the last. */
typedef struct {
  uint32_t size;
  FF_LIST(ff_matrix_row) rows;
  FF_LIST(ff_coupling) couplings;
  uint32_t *places; /* until finished, by column: 1 + the index of its latest coupling */
} ff_matrix;

/* Rows are made in order. Couplings to one column add up. */
ff_matrix ff_matrix_new(uint32_t size);
void ff_matrix_begin_row(ff_matrix *matrix, const uint16_t at[3]);
void ff_matrix_couple(ff_matrix *matrix, uint32_t column, float pull);
void ff_matrix_end_row(ff_matrix *matrix, float diagonal);
void ff_matrix_finish(ff_matrix *matrix);

/* The indices that have each key: those of key k run from `starts[k]` to `starts[k + 1]`. Keys of `key_count`
 * or more are left out. Free both arrays. */
typedef struct {
  uint32_t *starts, *members;
} ff_groups;
ff_groups ff_groups_of(const uint32_t *keys, size_t count, uint32_t key_count);

typedef struct ff_multigrid ff_multigrid;

/* Takes over the matrix. */
ff_multigrid *ff_multigrid_new(ff_matrix matrix);
void ff_multigrid_free(ff_multigrid *grid);
/* One V-cycle: a symmetric, rough inverse. */
void ff_multigrid_cycle(ff_multigrid *grid, const ff_four *right, ff_four *out);
/* Conjugate gradients, until each residual has shrunk by `tolerance`. `right` is used up. */
void ff_multigrid_solve(ff_multigrid *grid, ff_four *right, ff_four *out, double tolerance);

/* Lane by lane, summed in doubles. */
void ff_dot_lanes(const ff_four *a, const ff_four *b, size_t count, double sums[4]);
