#include "server/patient/laplace.h"

#include <math.h>
#include <stdlib.h>

static const float LEAST_STIFFNESS = 0.05F;
static const double WEIGHT_TOLERANCE = 1e-4;

double ff_rig_unit(const ff_rig *rig) {
  return cbrt(rig->head.spacing.x * rig->head.spacing.y * rig->head.spacing.z);
}

ff_cell_form ff_cell_form_of(const ff_rig *rig, int parity) {
  ff_cell_form form = {0};
  ff_box box = {ff_splat(0), ff_scale(rig->head.spacing, 1 / ff_rig_unit(rig))};
  for (int k = 0; k < 8; k++) form.corners[k] = ff_box_corner(box, k);
  bool is_edge[8][8] = {0};
  for (int tet = 0; tet < FF_CELL_TETS; tet++) {
    const uint8_t *corners = FF_CELL_CUT[parity][tet];
    ff_vec3 edges[3], faces[4] = {0};
    for (int k = 0; k < 3; k++) edges[k] = ff_sub(form.corners[corners[k + 1]], form.corners[corners[0]]);
    for (int k = 1; k < 4; k++)
      faces[0] = ff_sub(faces[0], faces[k] = ff_cross(edges[k % 3], edges[(k + 1) % 3]));
    double six_volumes = ff_dot(faces[1], edges[0]);
    for (int a = 0; a < 4; a++) {
      form.slopes[corners[a]] = ff_along(form.slopes[corners[a]], faces[a], 1.0 / 6);
      for (int b = 0; b < 4; b++) {
        if (a != b)
          form.pulls[corners[a]][corners[b]] -= (float)(ff_dot(faces[a], faces[b]) / six_volumes / 6);
        is_edge[corners[a]][corners[b]] = true;
      }
    }
  }
  for (uint8_t a = 0, count = 0; a < 8; a++)
    for (uint8_t b = a + 1; b < 8; b++)
      if (is_edge[a][b]) form.edges[count][0] = a, form.edges[count++][1] = b;
  return form;
}

float ff_cell_stiffness(const ff_rig_cell *cell) {
  const uint8_t *fill = cell->fill;
  return fmaxf(LEAST_STIFFNESS, (float)(fill[0] + fill[1] + fill[2] + fill[3] + 2 * fill[4]) / (6 * FF_FULL));
}

ff_matrix ff_laplace_matrix(const ff_rig *rig, const uint32_t *rows, uint32_t size) {
  const ff_cell_form forms[] = {ff_cell_form_of(rig, 0), ff_cell_form_of(rig, 1)};
  size_t count = 8 * (size_t)rig->head.cell_count;
  uint32_t *corner_rows = ff_alloc(count, sizeof *corner_rows);
  for (size_t i = 0; i < count; i++) corner_rows[i] = rows[rig->cells[i / 8].corners[i % 8]];
  ff_groups groups = ff_groups_of(corner_rows, count, size);
  ff_matrix matrix = ff_matrix_new(size);
  for (uint32_t row = 0; row < size; row++) {
    uint32_t first = groups.members[groups.starts[row]];
    ff_matrix_begin_row(&matrix, rig->nodes[rig->cells[first / 8].corners[first % 8]].at);
    double diagonal = 0;
    for (uint32_t i = groups.starts[row]; i < groups.starts[row + 1]; i++) {
      uint32_t corner = groups.members[i];
      const ff_rig_cell *cell = &rig->cells[corner / 8];
      float stiffness = ff_cell_stiffness(cell);
      for (uint32_t other = 0; other < 8; other++) {
        float pull = stiffness * forms[cell->parity].pulls[corner % 8][other];
        uint32_t column = corner_rows[corner - corner % 8 + other];
        diagonal += pull;
        if (pull != 0 && column < size) ff_matrix_couple(&matrix, column, pull);
      }
    }
    ff_matrix_end_row(&matrix, (float)diagonal);
  }
  ff_matrix_finish(&matrix);
  free(corner_rows);
  free(groups.starts);
  free(groups.members);
  return matrix;
}

ff_weight_system ff_weight_system_of(const ff_rig *rig) {
  const ff_cell_form forms[] = {ff_cell_form_of(rig, 0), ff_cell_form_of(rig, 1)};
  ff_weight_system system = {.rows = ff_alloc(rig->head.node_count, sizeof(uint32_t))};
  uint32_t size = 0;
  for (size_t i = 0; i < rig->head.node_count; i++)
    system.rows[i] = rig->nodes[i].label ? UINT32_MAX : size++;
  system.matrix = ff_laplace_matrix(rig, system.rows, size);
  for (const ff_rig_cell *cell = rig->cells; cell < rig->cells + rig->head.cell_count; cell++)
    for (int from = 0; from < 8; from++) {
      uint32_t label = rig->nodes[cell->corners[from]].label;
      for (int to = 0; to < 8 && label; to++) {
        ff_bone_pull pull = {system.rows[cell->corners[to]], label - 1,
                             ff_cell_stiffness(cell) * forms[cell->parity].pulls[from][to]};
        if (pull.row < size && pull.pull != 0) FF_PUSH(system.pulls, pull);
      }
    }
  return system;
}

void ff_solve_weights(const ff_weight_system *system, ff_multigrid *grid, uint32_t first, ff_four *weights) {
  ff_four *right = ff_alloc(system->matrix.size, sizeof *right);
  /* A trace everywhere keeps far nodes out of the subnormal numbers, which are slow. */
  for (uint32_t row = 0; row < system->matrix.size; row++) right[row] += 1e-12F;
  for (size_t i = 0; i < system->pulls.count; i++) {
    ff_bone_pull pull = system->pulls.items[i];
    if (pull.bone - first < 4) right[pull.row][pull.bone - first] += pull.pull;
  }
  ff_multigrid_solve(grid, right, weights, WEIGHT_TOLERANCE);
  free(right);
}
