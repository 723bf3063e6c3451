/* Linear tetrahedral elements on a rig's cells. Lengths are in cells, so that a full one has a volume of 1.
 */
#pragma once
#include "server/patient/multigrid.h"
#include "server/patient/rig.h"

enum { FF_CELL_EDGES = 18 };

/* The same for every cell of one parity. */
typedef struct {
  ff_vec3 corners[8];
  ff_vec3 slopes[8]; /* of each corner's shape function, averaged over the cell */
  float pulls[8][8]; /* minus the stiffness between two corners */
  uint8_t edges[FF_CELL_EDGES][2];
} ff_cell_form;

double ff_rig_unit(const ff_rig *rig);
ff_cell_form ff_cell_form_of(const ff_rig *rig, int parity);
/* How full it is, but never so little that its corners would flap. */
float ff_cell_stiffness(const ff_rig_cell *cell);

/* Laplace's operator on the nodes whose `rows` are below `size`. The others are held. */
ff_matrix ff_laplace_matrix(const ff_rig *rig, const uint32_t *rows, uint32_t size);

/* The weights' system: a row for each node of flesh, and how the bones pull on those beside them. */
typedef struct {
  uint32_t row, bone;
  float pull;
} ff_bone_pull;

typedef struct {
  uint32_t *rows; /* by node; UINT32_MAX in bone */
  ff_matrix matrix;
  FF_LIST(ff_bone_pull) pulls;
} ff_weight_system;

ff_weight_system ff_weight_system_of(const ff_rig *rig);
/* By row, for four bones from `first` on. `grid` is of the system's matrix. */
void ff_solve_weights(const ff_weight_system *system, ff_multigrid *grid, uint32_t first, ff_four *weights);
