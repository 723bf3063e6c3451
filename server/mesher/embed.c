#include <math.h>
#include <stdlib.h>

#include "server/base/alloc.h"
#include "server/mesher/box_hash.h"
#include "server/mesher/shell.h"

/* Returns how far the point is beyond the farthest of the faces' planes: negative inside. */
static double weigh(const ff_vec3 *nodes, const ff_tet *tet, ff_vec3 point, float weights[4]) {
  ff_vec3 first = nodes[tet->nodes[0]], edges[3], slopes[4] = {0};
  for (int k = 0; k < 3; k++) edges[k] = ff_sub(nodes[tet->nodes[k + 1]], first);
  double volume = ff_dot(ff_cross(edges[0], edges[1]), edges[2]), beyond = -FF_FAR;
  if (volume == 0) {
    for (int k = 0; k < 4; k++) weights[k] = 0.25F;
    return FF_FAR;
  }
  for (int k = 3; k >= 0; k--) {
    if (k) slopes[k] = ff_scale(ff_cross(edges[k % 3], edges[(k + 1) % 3]), 1 / volume);
    if (k) slopes[0] = ff_sub(slopes[0], slopes[k]);
    double weight = !k + ff_dot(slopes[k], ff_sub(point, first));
    weights[k] = (float)weight;
    beyond = ff_max(beyond, -weight / ff_length(slopes[k]));
  }
  return beyond;
}

/* To the nearest of the cell's parts that holds material. */
static double distance_to_material(const void *context, size_t index, ff_vec3 point) {
  const ff_lattice *lattice = context;
  const ff_cell *cell = &lattice->cells[index];
  double squares[3][4], least = FF_FAR;
  for (int axis = 0; axis < 3; axis++) {
    double quarter = lattice->spacing.at[axis] / 4,
           from = point.at[axis] - lattice->origin.at[axis] - 4 * quarter * cell->at[axis];
    for (int k = 0; k < 4; k++) {
      double outside = ff_max(0, ff_abs(from - (k + 0.5) * quarter) - quarter / 2);
      squares[axis][k] = outside * outside;
    }
  }
  for (uint64_t left = cell->inside; left; left &= left - 1) {
    int part = __builtin_ctzll(left);
    least = ff_min(least, squares[0][part & 3] + squares[1][part >> 2 & 3] + squares[2][part >> 4]);
  }
  return sqrt(least);
}

/* The cell around the point that shares most nodes with `near`, or else `near`. */
static uint32_t joined_cell_at(const ff_lattice *lattice, ff_vec3 point, uint32_t near) {
  size_t count;
  const uint32_t *found = ff_box_hash_at(lattice->hash, point, &count);
  uint32_t best = near;
  int most = 0;
  for (size_t i = 0; i < count; i++) {
    const uint32_t *corners = lattice->cells[found[i]].corners;
    if (!ff_box_holds((ff_box){lattice->nodes[corners[0]], lattice->nodes[corners[7]]},
                      (ff_box){point, point}))
      continue;
    int shared = 0;
    for (int k = 0; k < 64; k++) shared += corners[k / 8] == lattice->cells[near].corners[k % 8];
    if (shared > most) most = shared, best = found[i];
  }
  return best;
}

ff_embedding ff_lattice_embed(const ff_lattice *lattice, ff_vec3 point, ff_vec3 inward) {
  /* In cells along each axis, since a sheet may be thinner than its cells are wide. */
  double depth = 1.25 * ff_max(lattice->grain / ff_largest(lattice->spacing), 0.25);
  ff_vec3 probe = ff_along(point, ff_mul(inward, lattice->spacing), depth);
  uint32_t near = ff_box_hash_nearest(lattice->hash, probe, 0, distance_to_material, lattice);
  uint32_t first = FF_CELL_TETS * joined_cell_at(lattice, point, near);
  ff_embedding best = {first, {1}};
  double least = FF_FAR;
  for (uint32_t tet = first; tet < first + FF_CELL_TETS && least > 0; tet++) {
    ff_embedding tried = {.tet = tet};
    double beyond = weigh(lattice->nodes, &lattice->tets[tet], point, tried.weights);
    if (beyond < least) least = beyond, best = tried;
  }
  return best;
}

void ff_lattice_embed_shell(const ff_lattice *lattice, ff_shell shell, ff_embedding *out) {
  uint32_t *first = ff_shell_weld(shell);
  ff_vec3 *normals = ff_alloc(shell.vertex_count, sizeof *normals);
  for (size_t i = 0; i < 3 * shell.triangle_count; i++) {
    ff_vec3 *normal = &normals[first[shell.indices[i]]];
    *normal = ff_add(*normal, ff_unit(ff_shell_area(shell, i / 3)));
  }
  double inwards = ff_shell_volume(shell, ff_box_centre(ff_shell_bounds(shell))) < 0 ? 1 : -1;
  for (size_t i = 0; i < shell.vertex_count; i++)
    out[i] = first[i] < i ? out[first[i]]
                          : ff_lattice_embed(lattice, ff_shell_vertex(shell, i),
                                             ff_scale(ff_unit(normals[i]), inwards));
  free(first);
  free(normals);
}

static ff_box box_of_tet(const void *context, size_t tet) {
  const ff_tet_finder *finder = context;
  ff_box box = ff_box_empty();
  for (int k = 0; k < 4; k++) box = ff_box_with(box, finder->nodes[finder->tets[tet].nodes[k]]);
  return box;
}

/* Exact beside a face, and a little short beside an edge. */
static double distance_to_tet(const void *context, size_t tet, ff_vec3 point) {
  const ff_tet_finder *finder = context;
  float weights[4];
  double beyond = weigh(finder->nodes, &finder->tets[tet], point, weights);
  return ff_max(beyond, ff_distance(point, ff_box_clamp(box_of_tet(finder, tet), point)));
}

ff_tet_finder ff_tet_finder_new(const ff_vec3 *nodes, const ff_tet *tets, size_t count) {
  ff_tet_finder finder = {nodes, tets, NULL};
  /* The mean of the cubes, so that a few large tetrahedra cannot fill many buckets each. */
  double cubes = 0;
  for (size_t i = 0; i < count; i++) cubes += pow(ff_largest(ff_box_size(box_of_tet(&finder, i))), 3);
  ff_vec3 spacing = ff_splat(ff_max(cbrt(cubes / (double)count), 1e-9));
  finder.hash = ff_box_hash_new(count, box_of_tet, &finder, nodes[tets->nodes[0]], spacing);
  return finder;
}

ff_embedding ff_tet_finder_embed(const ff_tet_finder *finder, ff_vec3 point) {
  ff_embedding found = {.tet = ff_box_hash_nearest(finder->hash, point, 0, distance_to_tet, finder)};
  weigh(finder->nodes, &finder->tets[found.tet], point, found.weights);
  return found;
}

void ff_tet_finder_free(ff_tet_finder *finder) {
  ff_box_hash_free(finder->hash);
  finder->hash = NULL;
}
