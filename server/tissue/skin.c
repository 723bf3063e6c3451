/* The drawn surface: welded, halved until it can show a dent, and embedded in the finest level. */
#include <stdlib.h>
#include <string.h>

#include "server/mesher/shell.h"
#include "server/tissue/model.h"

enum { MOST_TRIANGLES = 2 * FF_MAX_SOFT_TRIANGLES };

typedef struct {
  uint32_t low, high, middle, next; /* `next` counts from 1 */
} halved_edge;

typedef struct {
  FF_LIST(float) positions;
  FF_LIST(uint32_t) indices;
  FF_LIST(uint32_t) first_edges; /* by their lower vertex */
  FF_LIST(halved_edge) edges;
  ff_vec3 longest; /* along each axis */
} mesh;

static ff_vec3 vertex_of(const mesh *m, uint32_t vertex) {
  return ff_load(m->positions.items + 3 * (size_t)vertex);
}

static uint32_t add_vertex(mesh *m, ff_vec3 place) {
  for (int axis = 0; axis < 3; axis++) FF_PUSH(m->positions, (float)place.at[axis]);
  FF_PUSH(m->first_edges, 0);
  return (uint32_t)m->first_edges.count - 1;
}

static uint32_t middle_of(mesh *m, uint32_t a, uint32_t b) {
  uint32_t low = a < b ? a : b, high = a < b ? b : a;
  for (uint32_t at = m->first_edges.items[low]; at; at = m->edges.items[at - 1].next)
    if (m->edges.items[at - 1].high == high) return m->edges.items[at - 1].middle;
  uint32_t middle = add_vertex(m, ff_lerp(vertex_of(m, low), vertex_of(m, high), 0.5));
  FF_PUSH(m->edges, (halved_edge){low, high, middle, m->first_edges.items[low]});
  m->first_edges.items[low] = (uint32_t)m->edges.count;
  return middle;
}

/* Whether an edge is halved depends on it alone, so neighbours agree and no crack opens. */
static bool halve_long_edges(mesh *m) {
  for (size_t at = 0; at < m->indices.count;) {
    uint32_t corners[3];
    memcpy(corners, m->indices.items + at, sizeof corners);
    int start = -1;
    double most = 1;
    for (int i = 0; i < 3; i++) {
      double length =
          ff_square(ff_div(ff_sub(vertex_of(m, corners[i]), vertex_of(m, corners[(i + 1) % 3])), m->longest));
      if (length > most) most = length, start = i;
    }
    if (start < 0) {
      at += 3;
      continue;
    }
    if (m->indices.count >= 3 * (size_t)MOST_TRIANGLES) return false;
    uint32_t middle = middle_of(m, corners[start], corners[(start + 1) % 3]);
    m->indices.items[at + start] = corners[(start + 1) % 3] = middle;
    for (int i = 0; i < 3; i++) FF_PUSH(m->indices, corners[i]);
  }
  return true;
}

static void weld(mesh *m, ff_shell shell) {
  uint32_t *first = ff_shell_weld(shell), *numbers = ff_alloc(shell.vertex_count, sizeof *numbers);
  /* A mirrored object is inside out. */
  bool flipped = ff_shell_volume(shell, ff_splat(0)) < 0;
  m->positions.count = m->indices.count = m->first_edges.count = m->edges.count = 0;
  for (const uint32_t *at = shell.indices; at < shell.indices + 3 * shell.triangle_count; at += 3) {
    uint32_t corners[3] = {first[at[0]], first[at[flipped ? 2 : 1]], first[at[flipped ? 1 : 2]]};
    if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0]) continue;
    for (int i = 0; i < 3; i++) {
      if (!numbers[corners[i]]) numbers[corners[i]] = 1 + add_vertex(m, ff_shell_vertex(shell, corners[i]));
      FF_PUSH(m->indices, numbers[corners[i]] - 1);
    }
  }
  free(first);
  free(numbers);
}

void ff_tissue_make_skin(ff_tissue_model *model, const ff_lattice *lattice, ff_shell shell) {
  mesh m = {.longest = ff_scale(lattice->spacing, 1.1)};
  for (weld(&m, shell); !halve_long_edges(&m); weld(&m, shell)) m.longest = ff_scale(m.longest, 2);

  shell = (ff_shell){m.positions.items, m.indices.items, m.first_edges.count, m.indices.count / 3};
  ff_embedding *found = ff_alloc(shell.vertex_count, sizeof *found);
  ff_lattice_embed_shell(lattice, shell, found);
  for (uint32_t i = 0; i < shell.vertex_count; i++) {
    uint32_t cell = model->levels[FF_FINEST].first_cell + found[i].tet / FF_CELL_TETS;
    ff_vec3 rest = ff_turn(&model->axes, vertex_of(&m, i));
    ff_mix mix = ff_cell_mix(&model->cells[cell], ff_cell_within(model, &model->cells[cell], rest));
    FF_PUSH(model->vertices, (ff_tissue_vertex){.mix = mix, .rest = ff_pack(rest, 0), .cell = cell});
  }
  model->indices.items = m.indices.items;
  model->indices.count = m.indices.count;
  free(found);
  free(m.positions.items);
  free(m.first_edges.items);
  free(m.edges.items);
}
