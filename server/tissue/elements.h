/* The element kernel: elastic impulses from displacements.
 *
 * A cell is six tetrahedra around its diagonal. Each has one edge along each axis, and those three edges are
 * the columns of its deformation gradient. Taken singly, linear tetrahedra lock in bending and when nearly
 * incompressible, so the law is applied to the six's mean gradient, weighed by the material in each. What
 * that mean cannot see, the differences between parallel edges, gets a spring that makes bending exact. */
#pragma once
#include <stddef.h>

#include "server/bodies/spatial.h"
#include "server/tissue/material.h"

enum { FF_BLOCK_CELLS = 16, FF_MOST_HARDENING = 6 };
/* Below this share of its volume, a cell stops getting stiffer. */
#define FF_LEAST_VOLUME 0.4F

/* The lower corner of each of the four edges along an axis. Corners are numbered as by ff_box_corner. */
static inline int ff_edge_start(int axis, int edge) {
  int below = (1 << axis) - 1;
  return (edge & below) | (edge & ~below) << 1;
}

/* Zeroed lanes give no force. */
typedef struct {
  uint32_t corners[8][FF_BLOCK_CELLS];                   /* offsets in bytes among the points */
  float weights[3][4][FF_BLOCK_CELLS];                   /* of each edge in the mean, over its length */
  float shear[FF_BLOCK_CELLS], dilation[FF_BLOCK_CELLS]; /* Lamé's μ and λ, times the volume */
  float bending[FF_BLOCK_CELLS];
} ff_block;

typedef struct {
  const ff_block *blocks;
  size_t cell_count;
  ff_law law;
  ff_float4 axes[3]; /* of the lattice at rest */
  float seconds;
  /* A cell that is badly warped would buckle. So the sum of the squares of its edges' differences from their
   * means, times this, adds to its stiffness in bending, up to FF_MOST_HARDENING times. */
  float hardening;
  const ff_float4 *moved;
  ff_float4 *impulses; /* added to */
} ff_element_work;

/* The most that any cell had of what makes it stiffer, and so shortens the time step. */
typedef struct {
  float lengths, areas; /* the invariants I1 and I2, which are 3 at rest */
  float swelling;       /* |J - 1| */
  bool crushed;
} ff_extremes;

typedef void ff_element_kernel(const ff_element_work *work, ff_extremes *extremes);
ff_element_kernel ff_elements_1, ff_elements_4, ff_elements_8, ff_elements_16;

/* The most lanes, up to `lanes`, that this processor has, and the kernel for them. */
unsigned ff_element_lanes(unsigned lanes);
ff_element_kernel *ff_element_kernel_of(unsigned lanes);

/* No law resists being crushed flat or turned inside out, so principal stretches below this meet a spring.
 * St Venant-Kirchhoff's gives way from 0.58. */
static inline float ff_least_stretch(ff_law law) { return law == FF_LAW_STVK ? 0.55F : 0.3F; }

/* And so do those above this, as the fibres of real tissue pull taut. */
#define FF_MOST_STRETCH 3.0F

/* That spring's energy and stress for a unit stiffness. An inverted cell's least stretch counts as negative.
 */
double ff_resist_crushing(const ff_basis *gradient, double least_stretch, ff_basis *stress);
