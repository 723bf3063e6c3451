#include "server/patient/multigrid.h"

#include <stdlib.h>
#include <string.h>

#include "server/mesher/sets.h"

enum { MOST_LEVELS = 12, MOST_ITERATIONS = 200, SUMMED_IN_FLOATS = 64 };
/* Constant blocks are stiffer than the smooth errors that they stand for. */
static const float OVERCORRECTION = 1.5F;

struct ff_multigrid {
  ff_matrix matrix;
  ff_multigrid *coarser;
  uint32_t *blocks;        /* by row: its row in `coarser` */
  ff_four *right, *answer; /* the coarser level's */
};

ff_matrix ff_matrix_new(uint32_t size) { return (ff_matrix){.places = ff_alloc(size, sizeof(uint32_t))}; }

void ff_matrix_begin_row(ff_matrix *matrix, const uint16_t at[3]) {
  FF_PUSH(matrix->rows,
          (ff_matrix_row){.first = (uint32_t)matrix->couplings.count, .at = {at[0], at[1], at[2]}});
}

void ff_matrix_couple(ff_matrix *matrix, uint32_t column, float pull) {
  uint32_t *place = &matrix->places[column];
  if (*place > matrix->rows.items[matrix->size].first) {
    matrix->couplings.items[*place - 1].pull += pull;
  } else {
    FF_PUSH(matrix->couplings, (ff_coupling){column, pull});
    *place = (uint32_t)matrix->couplings.count;
  }
}

void ff_matrix_end_row(ff_matrix *matrix, float diagonal) {
  ff_matrix_row *row = &matrix->rows.items[matrix->size];
  ff_coupling *couplings = matrix->couplings.items;
  row->diagonal = diagonal;
  row->upper = row->first;
  for (size_t i = row->first; i < matrix->couplings.count; i++)
    if (couplings[i].column < matrix->size) {
      ff_coupling lower = couplings[i];
      couplings[i] = couplings[row->upper];
      couplings[row->upper++] = lower;
    }
  matrix->size++;
}

void ff_matrix_finish(ff_matrix *matrix) {
  ff_matrix_begin_row(matrix, (uint16_t[3]){0});
  free(matrix->places);
  matrix->places = NULL;
}

ff_groups ff_groups_of(const uint32_t *keys, size_t count, uint32_t key_count) {
  ff_groups groups = {ff_alloc((size_t)key_count + 1, sizeof(uint32_t)), ff_alloc(count, sizeof(uint32_t))};
  for (size_t i = 0; i < count; i++)
    if (keys[i] < key_count) groups.starts[keys[i]]++;
  for (uint32_t key = 0; key < key_count; key++) groups.starts[key + 1] += groups.starts[key];
  for (size_t i = count; i-- > 0;)
    if (keys[i] < key_count) groups.members[--groups.starts[keys[i]]] = (uint32_t)i;
  return groups;
}

static uint32_t *find_blocks(const ff_matrix *fine) {
  const ff_matrix_row *rows = fine->rows.items;
  uint32_t *blocks = ff_sets_new(fine->size);
  for (uint32_t row = 0; row < fine->size; row++)
    for (uint32_t i = rows[row].first; i < rows[row].upper; i++) {
      uint32_t column = fine->couplings.items[i].column;
      const uint16_t *a = rows[row].at, *b = rows[column].at;
      if (((a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[2] ^ b[2])) < 2) ff_sets_join(blocks, row, column);
    }
  return blocks;
}

static ff_matrix coarsen(const ff_matrix *fine, uint32_t *blocks) {
  uint32_t count = ff_sets_number(blocks, fine->size);
  ff_groups groups = ff_groups_of(blocks, fine->size, count);
  ff_matrix coarse = ff_matrix_new(count);
  for (uint32_t block = 0; block < count; block++) {
    const uint16_t *at = fine->rows.items[groups.members[groups.starts[block]]].at;
    ff_matrix_begin_row(&coarse, (uint16_t[]){at[0] / 2, at[1] / 2, at[2] / 2});
    double diagonal = 0;
    for (uint32_t member = groups.starts[block]; member < groups.starts[block + 1]; member++) {
      const ff_matrix_row *row = &fine->rows.items[groups.members[member]];
      diagonal += row->diagonal;
      for (uint32_t i = row->first; i < row[1].first; i++) {
        ff_coupling coupling = fine->couplings.items[i];
        if (blocks[coupling.column] == block)
          diagonal -= coupling.pull;
        else
          ff_matrix_couple(&coarse, blocks[coupling.column], coupling.pull);
      }
    }
    ff_matrix_end_row(&coarse, (float)diagonal);
  }
  ff_matrix_finish(&coarse);
  free(groups.starts);
  free(groups.members);
  return coarse;
}

ff_multigrid *ff_multigrid_new(ff_matrix matrix) {
  ff_multigrid *finest = FF_NEW(ff_multigrid), *grid = finest;
  grid->matrix = matrix;
  for (int level = 1; level < MOST_LEVELS && grid->matrix.couplings.count; level++, grid = grid->coarser) {
    grid->blocks = find_blocks(&grid->matrix);
    grid->coarser = FF_NEW(ff_multigrid);
    grid->coarser->matrix = coarsen(&grid->matrix, grid->blocks);
    grid->right = ff_alloc(grid->coarser->matrix.size, sizeof(ff_four));
    grid->answer = ff_alloc(grid->coarser->matrix.size, sizeof(ff_four));
  }
  return finest;
}

void ff_multigrid_free(ff_multigrid *grid) {
  if (!grid) return;
  ff_multigrid_free(grid->coarser);
  free(grid->matrix.rows.items);
  free(grid->matrix.couplings.items);
  free(grid->blocks);
  free(grid->right);
  free(grid->answer);
  free(grid);
}

static inline ff_four pulled(const ff_matrix *matrix, uint32_t from, uint32_t to, const ff_four *values) {
  const ff_coupling *couplings = matrix->couplings.items;
  ff_four sum = {0};
  for (uint32_t i = from; i < to; i++) sum += couplings[i].pull * values[couplings[i].column];
  return sum;
}

/* Gauss-Seidel forwards from zero, which leaves a residual of the upper couplings alone; then backwards. */
void ff_multigrid_cycle(ff_multigrid *grid, const ff_four *right, ff_four *out) {
  const ff_matrix *matrix = &grid->matrix;
  const ff_matrix_row *rows = matrix->rows.items;
  for (uint32_t i = 0; i < matrix->size; i++)
    out[i] = (right[i] + pulled(matrix, rows[i].first, rows[i].upper, out)) * (1 / rows[i].diagonal);
  if (grid->coarser) {
    memset(grid->right, 0, grid->coarser->matrix.size * sizeof(ff_four));
    for (uint32_t i = 0; i < matrix->size; i++)
      grid->right[grid->blocks[i]] += pulled(matrix, rows[i].upper, rows[i + 1].first, out);
    ff_multigrid_cycle(grid->coarser, grid->right, grid->answer);
    for (uint32_t i = 0; i < matrix->size; i++) out[i] += OVERCORRECTION * grid->answer[grid->blocks[i]];
  }
  for (uint32_t i = matrix->size; i-- > 0;)
    out[i] = (right[i] + pulled(matrix, rows[i].first, rows[i + 1].first, out)) * (1 / rows[i].diagonal);
}

void ff_dot_lanes(const ff_four *a, const ff_four *b, size_t count, double sums[4]) {
  memset(sums, 0, 4 * sizeof *sums);
  for (size_t start = 0; start < count; start += SUMMED_IN_FLOATS) {
    ff_four sum = {0};
    for (size_t i = start; i < count && i < start + SUMMED_IN_FLOATS; i++) sum += a[i] * b[i];
    for (int lane = 0; lane < 4; lane++) sums[lane] += sum[lane];
  }
}

static ff_four ratio(const double above[4], const double below[4]) {
  ff_four result = {0};
  for (int lane = 0; lane < 4; lane++)
    result[lane] = below[lane] > 0 ? (float)(above[lane] / below[lane]) : 0;
  return result;
}

void ff_multigrid_solve(ff_multigrid *grid, ff_four *right, ff_four *out, double tolerance) {
  const ff_matrix *matrix = &grid->matrix;
  const ff_matrix_row *rows = matrix->rows.items;
  size_t size = matrix->size;
  ff_four *residual = right, *way = ff_alloc(size, sizeof *way), *work = ff_alloc(size, sizeof *work);
  memset(out, 0, size * sizeof *out);
  double first[4], last[4] = {0}, now[4], curvature[4];
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    ff_multigrid_cycle(grid, residual, work);
    ff_dot_lanes(residual, work, size, now);
    if (!iteration) memcpy(first, now, sizeof first);
    int unfinished = 0;
    for (int lane = 0; lane < 4; lane++) {
      /* A finished lane stands still, or it would go on into subnormal numbers. */
      if (now[lane] > tolerance * tolerance * first[lane])
        unfinished++;
      else
        now[lane] = 0;
    }
    if (!unfinished) break;
    ff_four kept = ratio(now, last);
    for (size_t i = 0; i < size; i++) way[i] = work[i] + kept * way[i];
    for (size_t i = 0; i < size; i++)
      work[i] = rows[i].diagonal * way[i] - pulled(matrix, rows[i].first, rows[i + 1].first, way);
    ff_dot_lanes(way, work, size, curvature);
    ff_four step = ratio(now, curvature);
    for (size_t i = 0; i < size; i++) out[i] += step * way[i], residual[i] -= step * work[i];
    memcpy(last, now, sizeof last);
  }
  free(way);
  free(work);
}
