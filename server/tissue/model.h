/* All that never changes about a soft body: its levels of tetrahedra, and the surface embedded in them.
 * Points and cells are numbered through all levels, coarsest first. Any thread may read a model. */
#pragma once
#include <stdatomic.h>

#include "protocol/geometry/collider.h"
#include "server/base/alloc.h"
#include "server/mesher/mesher.h"
#include "server/tissue/elements.h"

enum { FF_TISSUE_LEVELS = 3, FF_FINEST = FF_TISSUE_LEVELS - 1, FF_TISSUE_CELL_TETS = 6 };
enum { FF_MAX_SOFT_TRIANGLES = 200000 };
#define FF_NO_POINT UINT32_MAX

typedef struct {
  ff_shell shell; /* in the object's own frame */
  ff_placement placement;
  ff_material material;
  const ff_box *pinned; /* optional; in world axes */
  size_t tetrahedra;    /* about so many in the finest level; 0 leaves it to the material's stiffness */
} ff_tissue_def;

/* A place, as a mix of four points. */
typedef struct {
  uint32_t points[4];
  ff_float4 weights;
} ff_mix;

typedef struct {
  uint32_t corners[8];
  uint32_t parent;
  uint16_t at[3];
  uint8_t tetrahedra; /* how many hold material */
  uint8_t children;
  bool pinned;                     /* at all eight corners */
  float fill[FF_TISSUE_CELL_TETS]; /* the share of the cell that each one's material takes */
  float moments[2][3];             /* the sums of x and x² over that, in a cell of size 1 */
  float weights[3][4], masses[8];
  float shear, dilation, bending; /* as in ff_block */
} ff_tissue_cell;

typedef struct {
  uint32_t parents[2];       /* it lies midway between these in the coarser level; they may be one */
  uint32_t neighbours[3][2]; /* along each axis, or FF_NO_POINT */
  float fill;                /* the mean of the eight cells' around it */
  uint8_t valence;           /* how many cells it belongs to */
  bool pinned;
} ff_tissue_point;

typedef struct {
  uint32_t first_cell, end_cell, first_point, end_point;
  uint32_t tetrahedra;
  ff_vec3 spacing;
} ff_tissue_level;

/* A point of the surface that contacts act on. */
typedef struct {
  ff_mix mix;
  ff_float4 rest, normal;
  uint32_t cell;
} ff_tissue_sample;

typedef struct {
  ff_mix mix;
  ff_float4 rest;
  uint32_t cell;
  bool pinned;
} ff_tissue_vertex;

/* Places at rest are in world axes, counted from `centre`. */
typedef struct ff_tissue_model {
  atomic_uint holders;
  ff_material material;
  double mu, lambda;
  ff_vec3 centre, corner; /* the second is where the lattices begin */
  ff_basis axes;
  double size, volume; /* its longest extent, and what it encloses */
  bool has_region, is_pinned;
  ff_box region;
  double time_step; /* that the finest level can take at rest */
  double drag;      /* the rate at which damping takes speed away */

  ff_tissue_level levels[FF_TISSUE_LEVELS];
  uint32_t cell_count, point_count;
  ff_tissue_cell *cells;
  ff_tissue_point *points;
  ff_float4 *rest;
  ff_mix *finer; /* each point above the finest level, in the next level's */

  FF_LIST(ff_tissue_vertex) vertices;
  FF_LIST(uint32_t) indices;
  FF_LIST(ff_tissue_sample) samples;
} ff_tissue_model;

/* Slow, so for workers. Fails with 422 if the surface or the material cannot be simulated. */
ff_tissue_model *ff_tissue_model_new(const ff_tissue_def *def, ff_error *error);
ff_tissue_model *ff_tissue_model_hold(ff_tissue_model *model);
void ff_tissue_model_release(ff_tissue_model *model);

/* Picks the centre of a ball of this radius that lies just under the surface that faces up. */
ff_vec3 ff_tissue_pick_inside(const ff_tissue_model *model, double radius, uint64_t seed);
/* A place at rest, in the world, in the nearest of the finest cells. */
ff_mix ff_tissue_locate(const ff_tissue_model *model, ff_vec3 place);

static inline ff_float4 ff_mixed(const ff_mix *mix, const ff_float4 *values) {
  return values[mix->points[0]] * mix->weights[0] + values[mix->points[1]] * mix->weights[1] +
         values[mix->points[2]] * mix->weights[2] + values[mix->points[3]] * mix->weights[3];
}

static inline float ff_dot4(ff_float4 a, ff_float4 b) {
  ff_float4 product = a * b;
  return product[0] + product[1] + product[2];
}

static inline ff_float4 ff_cross4(ff_float4 a, ff_float4 b) {
  ff_float4 turned =
      a * __builtin_shufflevector(b, b, 1, 2, 0, 3) - __builtin_shufflevector(a, a, 1, 2, 0, 3) * b;
  return __builtin_shufflevector(turned, turned, 1, 2, 0, 3);
}

static inline ff_vec3 ff_corner_offset(int corner) { return ff_v3(corner & 1, corner >> 1 & 1, corner >> 2); }

static inline float ff_cell_fill(const ff_tissue_cell *cell) {
  return cell->fill[0] + cell->fill[1] + cell->fill[2] + cell->fill[3] + cell->fill[4] + cell->fill[5];
}

/* The corner of its parent that a cell lies in. */
static inline int ff_cell_octant(const ff_tissue_cell *cell) {
  return (cell->at[0] & 1) | (cell->at[1] & 1) << 1 | (cell->at[2] & 1) << 2;
}

static inline ff_float4 ff_cell_centre(const ff_tissue_model *model, const ff_tissue_cell *cell) {
  return (model->rest[cell->corners[0]] + model->rest[cell->corners[7]]) * 0.5F;
}

/* The size of the finest cells. */
static inline double ff_tissue_grain(const ff_tissue_model *model) {
  return ff_largest(model->levels[FF_FINEST].spacing);
}

/* A little more than the region, so that one which only touches a face holds it, though both were rounded. */
static inline ff_box ff_tissue_pins(const ff_tissue_model *model) {
  return ff_box_grown(model->region, ff_splat(1e-5 * model->size));
}

/* levels.c */
void ff_tissue_make_levels(ff_tissue_model *model, const ff_lattice *lattice);
/* `within` runs from 0 to 1 across the cell, and may lie beyond it. */
ff_mix ff_cell_mix(const ff_tissue_cell *cell, ff_vec3 within);
ff_vec3 ff_cell_within(const ff_tissue_model *model, const ff_tissue_cell *finest, ff_vec3 rest);
/* The gradient of `values` over the cell, a column for each axis of the lattice. */
void ff_cell_gradient(const ff_tissue_cell *cell, const ff_float4 *values, ff_float4 columns[3]);

/* The stages of making one. `shell` and `lattice` are along the model's axes. */
void ff_tissue_make_skin(ff_tissue_model *model, const ff_lattice *lattice, ff_shell shell);
void ff_tissue_make_samples(ff_tissue_model *model);
void ff_tissue_pin(ff_tissue_model *model, const ff_lattice *lattice);
/* In radians a second. */
double ff_tissue_slowest_swing(const ff_tissue_model *model);
