/* Fills a roughly closed surface with a lattice of partly filled cells, five tetrahedra to a cell. The
 * surface may have holes, flipped or doubled triangles and overlapping shells. Parts that only nearly touch
 * get cells and nodes of their own, even where those coincide. Pure: any thread may call. */
#pragma once
#include <stddef.h>

#include "protocol/geometry/vec.h"
#include "server/base/error.h"

typedef struct {
  const float *positions;  /* three to a vertex; need not be welded */
  const uint32_t *indices; /* three to a triangle */
  size_t vertex_count, triangle_count;
} ff_shell;

/* Give one of the three. The cells always fit the surface's bounding box exactly, so their edges may differ
 * a little by axis. */
typedef struct {
  uint32_t cells[3]; /* along each axis */
  double spacing;    /* a cell's edge, about */
  size_t tetrahedra; /* in all, about */
} ff_lattice_size;

typedef struct {
  uint32_t nodes[4]; /* (1 - 0) x (2 - 0) . (3 - 0) is positive */
} ff_tet;

typedef struct {
  uint32_t corners[8]; /* nodes, in the order of ff_box_corner */
  uint64_t inside;     /* which of its 4 x 4 x 4 parts hold material: bit x + 4 y + 16 z */
  uint16_t at[3];
} ff_cell;

enum { FF_CELL_TETS = 5, FF_MAX_TETS = 16000000 };

/* The corners of a cell's tetrahedra, by the parity of the sum of `at`. The last is the middle one. The cut
 * mirrors from cell to cell, so it favours no direction, and no dihedral angle of a cube's is obtuse. */
extern const uint8_t FF_CELL_CUT[2][FF_CELL_TETS][4];

static inline int ff_cell_parity(const ff_cell *cell) {
  return (cell->at[0] + cell->at[1] + cell->at[2]) & 1;
}

typedef struct ff_box_hash ff_box_hash;

typedef struct {
  ff_vec3 origin, spacing;
  uint32_t size[3];
  ff_vec3 *nodes;
  ff_cell *cells;
  ff_tet *tets; /* those of cell c begin at FF_CELL_TETS * c */
  float *
      fill; /* the share of each tetrahedron that is inside, 0 to 1. No cell is empty; a tetrahedron may be */
  size_t node_count, cell_count, tet_count;
  double volume; /* of what is inside */
  double grain;  /* the longest step between the samples that told inside from outside */
  ff_box_hash *hash;
} ff_lattice;

/* Fails with 422 if the surface encloses nothing or the lattice would be too large. Loose specks, under a
 * 200th of the largest part, are left out. */
bool ff_lattice_build(ff_lattice *lattice, ff_shell shell, ff_lattice_size size, ff_error *error);
void ff_lattice_free(ff_lattice *lattice);

/* A point as a mix of a tetrahedron's nodes. The weights sum to 1 and always give the point back, so some
 * are negative if it lies outside. */
typedef struct {
  uint32_t tet;
  float weights[4];
} ff_embedding;

/* The tetrahedron that holds `point`, or the nearest. For a point on the surface, the unit vector `inward`
 * settles which of two parts that nearly touch it belongs to; elsewhere pass zero. */
ff_embedding ff_lattice_embed(const ff_lattice *lattice, ff_vec3 point, ff_vec3 inward);
/* Embeds each of the shell's vertices on its own side of any gap. Coincident vertices get the same. */
void ff_lattice_embed_shell(const ff_lattice *lattice, ff_shell shell, ff_embedding *out);

/* The same lookup in any mesh of at least one tetrahedron. The arrays must outlive the finder. */
typedef struct {
  const ff_vec3 *nodes;
  const ff_tet *tets;
  ff_box_hash *hash;
} ff_tet_finder;

ff_tet_finder ff_tet_finder_new(const ff_vec3 *nodes, const ff_tet *tets, size_t count);
ff_embedding ff_tet_finder_embed(const ff_tet_finder *finder, ff_vec3 point);
void ff_tet_finder_free(ff_tet_finder *finder);
