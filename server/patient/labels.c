/* Which nodes are bone: those that a bone encloses, and those nearest to its surface, so that a rib thinner
 * than a cell still has some. What pokes out of the skin labels nothing. */
#include <math.h>
#include <stdlib.h>

#include "server/mesher/box_hash.h"
#include "server/mesher/samples.h"
#include "server/mesher/sets.h"
#include "server/patient/rig.h"

/* Bounds on the work, which no real skeleton comes near. */
enum { MOST_SURFACE_POINTS = 20000000, MOST_INNER_POINTS = 200000000 };

typedef struct {
  ff_rig *rig;
  const ff_lattice *lattice;
  float *distances; /* by labelled node, to its bone */
  double inner_points;
} labelling;

static void claim(labelling *l, uint32_t node, uint32_t bone, double distance) {
  if (l->rig->nodes[node].label && l->distances[node] <= distance) return;
  l->rig->nodes[node].label = (uint16_t)(bone + 1);
  l->distances[node] = (float)distance;
}

static uint32_t nearest_corner(const ff_lattice *lattice, const ff_cell *cell, ff_vec3 point) {
  ff_vec3 within = ff_div(ff_sub(point, lattice->nodes[cell->corners[0]]), lattice->spacing);
  return cell->corners[(within.x > 0.5) + 2 * (within.y > 0.5) + 4 * (within.z > 0.5)];
}

/* NULL outside the flesh. */
static const ff_cell *cell_holding(const ff_lattice *lattice, ff_vec3 point) {
  size_t count;
  const uint32_t *found = ff_box_hash_at(lattice->hash, point, &count);
  for (size_t i = 0; i < count; i++) {
    const ff_cell *cell = &lattice->cells[found[i]];
    ff_vec3 part = ff_scale(ff_div(ff_sub(point, lattice->nodes[cell->corners[0]]), lattice->spacing), 4);
    if (ff_smallest(part) >= 0 && ff_largest(part) < 4 &&
        cell->inside >> ((int)part.x + 4 * (int)part.y + 16 * (int)part.z) & 1)
      return cell;
  }
  return NULL;
}

static double longest_edge(ff_shell shell, size_t triangle) {
  double longest = 0;
  for (int k = 0; k < 3; k++)
    longest = ff_max(longest, ff_distance(ff_shell_corner(shell, triangle, k),
                                          ff_shell_corner(shell, triangle, (k + 1) % 3)));
  return longest;
}

static void label_surface(labelling *l, ff_shell shell, uint32_t bone, double step) {
  for (size_t i = 0; i < shell.triangle_count; i++) {
    ff_vec3 a = ff_shell_corner(shell, i, 0), ab = ff_sub(ff_shell_corner(shell, i, 1), a),
            ac = ff_sub(ff_shell_corner(shell, i, 2), a);
    int steps = 1 + (int)(longest_edge(shell, i) / step);
    for (int u = 0; u <= steps; u++)
      for (int v = 0; u + v <= steps; v++) {
        ff_vec3 point = ff_along(ff_along(a, ab, (double)u / steps), ac, (double)v / steps);
        const ff_cell *cell = cell_holding(l->lattice, point);
        if (!cell) continue;
        uint32_t node = nearest_corner(l->lattice, cell, point);
        claim(l, node, bone, ff_distance(point, l->lattice->nodes[node]));
      }
  }
}

static void label_inside(labelling *l, ff_shell shell, uint32_t bone) {
  const ff_lattice *lattice = l->lattice;
  ff_box box = ff_shell_bounds(shell);
  ff_samples samples = {.step = lattice->spacing};
  for (int axis = 0; axis < 3; axis++) {
    double origin = lattice->origin.at[axis], step = lattice->spacing.at[axis];
    double first = ff_max(0, ceil((box.min.at[axis] - origin) / step)),
           last = ff_min(lattice->size[axis], floor((box.max.at[axis] - origin) / step));
    if (last < first) return;
    samples.origin.at[axis] = origin + first * step;
    samples.size[axis] = (uint32_t)(last - first + 1);
  }
  l->inner_points += (double)samples.size[0] * samples.size[1] * samples.size[2];
  if (l->inner_points > MOST_INNER_POINTS || !ff_samples_take(&samples, shell, &(ff_error){0})) return;
  for (uint32_t z = 0; z < samples.size[2]; z++)
    for (uint32_t y = 0; y < samples.size[1]; y++)
      for (uint32_t x = 0; x < samples.size[0]; x++) {
        if (!ff_samples_hold(&samples, (uint32_t[]){x, y, z})) continue;
        const ff_cell *cell = cell_holding(
            lattice, ff_add(samples.origin, ff_mul(ff_v3(x + 0.1, y + 0.1, z + 0.1), samples.step)));
        if (cell) claim(l, cell->corners[0], bone, 0);
      }
  ff_samples_free(&samples);
}

static void count_labels(const ff_rig *rig, const bool *left_out, size_t counts[FF_MAX_BONES + 1]) {
  for (size_t i = 0; i < rig->head.node_count; i++) counts[rig->nodes[i].label] += !left_out || !left_out[i];
}

/* A cell between two bones would take their whole relative motion. Frees its nodes, unless a bone needs them.
 */
static void part_bones(ff_rig *rig) {
  bool *shared = ff_alloc(rig->head.node_count, sizeof *shared);
  for (const ff_rig_cell *cell = rig->cells; cell < rig->cells + rig->head.cell_count; cell++) {
    uint16_t seen = 0;
    bool mixed = false;
    for (int k = 0; k < 8; k++) {
      uint16_t label = rig->nodes[cell->corners[k]].label;
      mixed |= label && seen && label != seen;
      if (label) seen = label;
    }
    for (int k = 0; k < 8 && mixed; k++) shared[cell->corners[k]] = true;
  }
  size_t all[FF_MAX_BONES + 1] = {0}, kept[FF_MAX_BONES + 1] = {0};
  count_labels(rig, NULL, all);
  count_labels(rig, shared, kept);
  for (size_t i = 0; i < rig->head.node_count; i++)
    if (shared[i] && 3 * kept[rig->nodes[i].label] >= all[rig->nodes[i].label]) rig->nodes[i].label = 0;
  free(shared);
}

/* A bone that is tiny, or wholly outside the skin, takes the nearest node that can be spared. */
static void label_left_out(ff_rig *rig, const ff_lattice *lattice) {
  size_t counts[FF_MAX_BONES + 1] = {0};
  count_labels(rig, NULL, counts);
  for (uint32_t bone = 0; bone < rig->anatomy->bone_count; bone++) {
    if (counts[bone + 1]) continue;
    ff_vec3 middle = ff_box_centre(ff_shell_bounds(ff_part_shell(rig->anatomy, &rig->anatomy->bones[bone])));
    const ff_cell *cell = &lattice->cells[ff_lattice_embed(lattice, middle, ff_splat(0)).tet / FF_CELL_TETS];
    uint16_t *label = &rig->nodes[nearest_corner(lattice, cell, middle)].label;
    if (*label && counts[*label] < 2) continue;
    counts[*label]--;
    counts[ *label = (uint16_t)(bone + 1)]++;
  }
}

/* A part with no bone in it follows the nearest. */
static void label_loose_parts(ff_rig *rig, const ff_lattice *lattice) {
  size_t count = rig->head.node_count;
  uint32_t *parts = ff_sets_new(count);
  for (const ff_rig_cell *cell = rig->cells; cell < rig->cells + rig->head.cell_count; cell++)
    for (int k = 1; k < 8; k++) ff_sets_join(parts, cell->corners[0], cell->corners[k]);
  bool *has_bone = ff_alloc(ff_sets_number(parts, count), sizeof *has_bone);
  FF_LIST(uint32_t) labelled = {0};
  for (uint32_t i = 0; i < count; i++)
    if (rig->nodes[i].label) has_bone[parts[i]] = true, FF_PUSH(labelled, i);
  for (size_t i = 0; i < count; i++) {
    if (has_bone[parts[i]]) continue;
    has_bone[parts[i]] = true;
    double least = FF_FAR;
    for (size_t k = 0; k < labelled.count; k += 1 + labelled.count / 8192) {
      double distance = ff_distance(lattice->nodes[i], lattice->nodes[labelled.items[k]]);
      if (distance < least) least = distance, rig->nodes[i].label = rig->nodes[labelled.items[k]].label;
    }
  }
  free(labelled.items);
  free(has_bone);
  free(parts);
}

void ff_rig_label(ff_rig *rig, const ff_lattice *lattice) {
  const ff_anatomy *anatomy = rig->anatomy;
  labelling l = {rig, lattice, ff_alloc(lattice->node_count, sizeof(float)), 0};
  ff_shell all = {anatomy->positions, anatomy->triangles, anatomy->vertex_count, anatomy->triangle_count};
  double squares = 0;
  for (size_t i = anatomy->bones->first_triangle; i < all.triangle_count; i++)
    squares += pow(longest_edge(all, i), 2);
  double step = ff_max(ff_smallest(lattice->spacing) / 2, sqrt(squares / 2 / MOST_SURFACE_POINTS));
  for (uint32_t bone = 0; bone < anatomy->bone_count; bone++) {
    label_inside(&l, ff_part_shell(anatomy, &anatomy->bones[bone]), bone);
    label_surface(&l, ff_part_shell(anatomy, &anatomy->bones[bone]), bone, step);
  }
  free(l.distances);
  part_bones(rig);
  label_left_out(rig, lattice);
  label_loose_parts(rig, lattice);
}
