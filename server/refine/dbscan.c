/* Points are sorted into cells so small that any two in one cell are neighbours. A full cell is then all
 * cores, and clusters are joined cell by cell, so that thousands of contacts on one spot stay cheap. */
#include "server/refine/dbscan.h"

#include <math.h>
#include <stdlib.h>

#include "server/base/alloc.h"

enum { REACH = 2, MAX_NEIGHBOURS = 125 };

typedef struct {
  int64_t key[3];
  ff_vec3 point;
  uint32_t index;
  bool core;
} entry;

typedef struct {
  entry *first, *end;
  ff_box cores;
  uint32_t parent; /* in the union-find forest */
  int32_t label;
} cell;

typedef struct {
  FF_LIST(cell) cells;
  double squared;
} grid;

static int compare_keys(const int64_t *a, const int64_t *b) {
  for (int axis = 0; axis < 3; axis++)
    if (a[axis] != b[axis]) return a[axis] < b[axis] ? -1 : 1;
  return 0;
}

static int compare_entries(const void *a, const void *b) {
  return compare_keys(((const entry *)a)->key, ((const entry *)b)->key);
}

static bool is_near(const grid *g, ff_vec3 a, ff_vec3 b) {
  return ff_dot(ff_sub(a, b), ff_sub(a, b)) <= g->squared;
}

static int neighbours_of(const grid *g, const cell *home, cell **out) {
  const int64_t *key = home->first->key;
  int count = 0;
  for (int column = 0; column < (2 * REACH + 1) * (2 * REACH + 1); column++) {
    int64_t from[3] = {key[0] + column / (2 * REACH + 1) - REACH, key[1] + column % (2 * REACH + 1) - REACH,
                       key[2] - REACH};
    int64_t to[3] = {from[0], from[1], key[2] + REACH};
    size_t low = 0;
    for (size_t high = g->cells.count; low < high;) {
      size_t middle = (low + high) / 2;
      if (compare_keys(g->cells.items[middle].first->key, from) < 0)
        low = middle + 1;
      else
        high = middle;
    }
    while (low < g->cells.count && compare_keys(g->cells.items[low].first->key, to) <= 0)
      out[count++] = &g->cells.items[low++];
  }
  return count;
}

static void find_cores(const grid *g, cell *home, uint32_t min_points) {
  cell *around[MAX_NEIGHBOURS];
  bool full = home->end - home->first >= min_points;
  int count = full ? 0 : neighbours_of(g, home, around);
  for (entry *e = home->first; e < home->end; e++) {
    uint32_t near = 0;
    for (int i = 0; i < count; i++)
      for (const entry *other = around[i]->first; other < around[i]->end && near < min_points; other++)
        near += is_near(g, e->point, other->point);
    e->core = full || near >= min_points;
    if (e->core) home->cores = ff_box_with(home->cores, e->point);
  }
}

static bool has_core_near(const grid *g, const cell *c, ff_vec3 point) {
  if (!is_near(g, point, ff_box_clamp(c->cores, point))) return false;
  for (const entry *e = c->first; e < c->end; e++)
    if (e->core && is_near(g, e->point, point)) return true;
  return false;
}

static cell *root_of(const grid *g, cell *c) {
  cell *cells = g->cells.items;
  for (; &cells[c->parent] != c; c = &cells[c->parent]) c->parent = cells[c->parent].parent;
  return c;
}

/* Joins the cell's cores to its neighbours', and gives each of its points the cell that claims it. */
static void link_cell(const grid *g, cell *home, int32_t *claims) {
  cell *around[MAX_NEIGHBOURS];
  int count = neighbours_of(g, home, around);
  for (const entry *e = home->first; e < home->end; e++)
    claims[e->index] = e->core ? (int32_t)(home - g->cells.items) : FF_NOISE;
  for (int i = 0; i < count; i++) {
    bool joined = root_of(g, home) == root_of(g, around[i]);
    for (const entry *e = home->first; e < home->end; e++) {
      if ((e->core ? joined : claims[e->index] != FF_NOISE) || !has_core_near(g, around[i], e->point))
        continue;
      if (e->core)
        root_of(g, home)->parent = root_of(g, around[i])->parent;
      else
        claims[e->index] = (int32_t)(around[i] - g->cells.items);
      joined |= e->core;
    }
  }
}

int32_t ff_dbscan(const ff_vec3 *points, uint32_t count, double distance, uint32_t min_points,
                  int32_t *labels) {
  entry *entries = ff_alloc(count, sizeof *entries);
  for (uint32_t i = 0; i < count; i++) {
    entries[i] = (entry){.point = points[i], .index = i};
    for (int axis = 0; axis < 3; axis++)
      entries[i].key[axis] = (int64_t)floor(ff_clamp(points[i].at[axis] * 1.7321 / distance, -1e15, 1e15));
  }
  qsort(entries, count, sizeof *entries, compare_entries);
  grid g = {.squared = distance * distance};
  for (entry *first = entries, *end = first; first < entries + count; first = end) {
    while (end < entries + count && compare_entries(first, end) == 0) end++;
    cell added = {first, end, ff_box_empty(), (uint32_t)g.cells.count, FF_NOISE};
    FF_PUSH(g.cells, added);
  }
  for (size_t i = 0; i < g.cells.count; i++) find_cores(&g, &g.cells.items[i], min_points);
  for (size_t i = 0; i < g.cells.count; i++) link_cell(&g, &g.cells.items[i], labels);

  int32_t clusters = 0;
  for (uint32_t i = 0; i < count && g.cells.count; i++) {
    if (labels[i] == FF_NOISE) continue;
    cell *root = root_of(&g, &g.cells.items[labels[i]]);
    if (root->label == FF_NOISE) root->label = clusters++;
    labels[i] = root->label;
  }
  free(g.cells.items);
  free(entries);
  return clusters;
}
