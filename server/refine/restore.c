/* A stored map does not say which triangles each box stands for. Any box that holds a triangle will do, and
 * finding one for each proves that the map is whole. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/refine/learner_state.h"

typedef struct {
  const ff_map *map;
  const ff_triangle *triangle;
  uint32_t leaf;
} lookup;

static bool slab_holds(const ff_slab *slab, const ff_triangle *triangle) {
  for (int corner = 0; corner < 3; corner++) {
    double height = ff_dot(ff_load(slab->normal), ff_load(triangle->corner[corner]));
    if (!(height >= slab->low && height <= slab->high)) return false;
  }
  return true;
}

static bool is_same(const ff_triangle *a, const ff_triangle *b) {
  for (int i = 0; i < 9; i++)
    if (a->corner[i / 3][i % 3] != b->corner[i / 3][i % 3]) return false;
  return true;
}

static bool find_leaf(lookup *l, uint32_t index, ff_box box) {
  const ff_node *node = &l->map->nodes[index];
  if (!ff_box_holds(ff_node_box(node), box)) return false;
  l->leaf = index;
  switch (ff_node_kind_of(node)) {
  case FF_NODE_BRANCH:
    return find_leaf(l, node->first, box) || find_leaf(l, node->first + 1, box);
  case FF_NODE_CUT_BOX:
    return slab_holds(&l->map->slabs[node->first], l->triangle);
  case FF_NODE_TRIANGLES:
    for (uint32_t i = 0; i < ff_node_count(node); i++)
      if (is_same(&l->map->triangles[node->first + i], l->triangle)) return true;
    return false;
  default:
    return true;
  }
}

static bool is_within_mesh(const ff_map *map, const ff_map *exact) {
  ff_box bounds = ff_node_box(exact->nodes);
  bool within = true;
  for (uint32_t i = 0; i < map->node_count; i++)
    within &= ff_box_holds(bounds, ff_node_box(&map->nodes[i])) &&
              ff_smallest(ff_box_size(ff_node_box(&map->nodes[i]))) >= 0;
  for (uint32_t i = 0; i < map->slab_count; i++)
    within &= fabs(ff_length(ff_load(map->slabs[i].normal)) - 1) < 1e-3 &&
              isfinite(map->slabs[i].high - map->slabs[i].low);
  for (size_t i = 0; i < 3 * (size_t)map->triangle_count; i++) {
    ff_vec3 corner = ff_load(map->triangles[i / 3].corner[i % 3]);
    within &= ff_box_holds(bounds, (ff_box){corner, corner});
  }
  return within;
}

/* False unless the nodes form one tree that is shallow enough to search. */
static bool note_depths(const ff_map *map, ff_node_notes *notes) {
  for (uint32_t i = 0; i < map->node_count; i++) {
    const ff_node *node = &map->nodes[i];
    if (i > 0 && !notes[i].depth) return false;
    if (ff_node_kind_of(node) != FF_NODE_BRANCH) continue;
    if (notes[i].depth == FF_MAP_MAX_DEPTH || notes[node->first].depth || notes[node->first + 1].depth)
      return false;
    notes[node->first].depth = notes[node->first + 1].depth = (uint8_t)(notes[i].depth + 1);
  }
  return true;
}

static bool assign_triangles(ff_learner *learner) {
  const ff_map *exact = learner->exact, *map = &learner->learned.map;
  ff_node_notes *notes = learner->notes.items;
  uint32_t *leaves = ff_alloc(exact->triangle_count, sizeof *leaves), found = 0;
  for (; found < exact->triangle_count; found++) {
    lookup l = {map, &exact->triangles[found], 0};
    if (!find_leaf(&l, 0, ff_triangle_box(l.triangle))) break;
    leaves[found] = l.leaf;
    notes[l.leaf].count++;
  }
  for (uint32_t i = 0, first = 0; i < map->node_count; i++) {
    notes[i].first = first;
    first += notes[i].count;
    notes[i].count = 0;
  }
  for (uint32_t i = 0; i < found; i++)
    learner->members[notes[leaves[i]].first + notes[leaves[i]].count++] = i;
  free(leaves);
  return found == exact->triangle_count;
}

ff_learner *ff_learner_restore(const ff_map *exact, const ff_versioned_map *stored) {
  ff_learner *learner = ff_learner_new(exact);
  ff_buffer whole = {0};
  ff_versioned_map_diff(stored, (ff_map_mark){0}, &whole);
  bool sound = ff_versioned_map_patch(&learner->learned, whole.bytes, whole.size);
  ff_buffer_free(&whole);

  const ff_map *map = &learner->learned.map;
  FF_RESERVE(learner->notes, map->node_count);
  learner->notes.count = map->node_count;
  memset(learner->notes.items, 0, map->node_count * sizeof(ff_node_notes));
  learner->boxes = ff_count_pieces(map).boxes;
  learner->published = ff_versioned_map_mark(&learner->learned);
  if (sound && is_within_mesh(map, exact) && note_depths(map, learner->notes.items) &&
      assign_triangles(learner))
    return learner;
  ff_learner_free(learner);
  return NULL;
}
