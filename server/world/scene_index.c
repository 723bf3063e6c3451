/* Finding a scene's solids by place. Driven and dynamic objects have trees of their own, which are
 * refitted as they move. */
#include <stdlib.h>

#include "server/refine/box_tree.h"
#include "server/world/scene.h"

enum { REFITS_BETWEEN_BUILDS = 32 };

typedef struct {
  const ff_object_index *index;
  ff_colliders *found;
} gathering;

static bool gather_leaf(void *context, uint32_t node) {
  const gathering *g = context;
  FF_PUSH(*g->found, &g->index->leaves.items[g->index->tree.nodes[node].first]->solid);
  return true;
}

static int oldest_first(const void *a, const void *b) {
  const ff_object *first = (*(const ff_collider *const *)a)->owner,
                  *second = (*(const ff_collider *const *)b)->owner;
  return first->spec.number < second->spec.number ? -1 : 1;
}

static void gather(const ff_scene *scene, ff_box region, ff_layer last, ff_colliders *out) {
  out->count = 0;
  for (const ff_object_index *index = scene->layers; index <= scene->layers + last; index++)
    ff_map_visit(&index->tree, region, gather_leaf, &(gathering){index, out});
  /* Browsers keep this order too, and it decides between hits at one distance. */
  if (out->count > 1) qsort(out->items, out->count, sizeof(ff_collider *), oldest_first);
}

static void cut_openings(ff_scene *scene) {
  for (size_t i = 0; i < scene->objects.count; i++) {
    ff_object *object = scene->objects.items[i];
    object->openings.count = object->truth.opening_count = object->solid.opening_count = 0;
  }
  ff_colliders hosts = {0};
  for (size_t i = 0; i < scene->objects.count; i++) {
    const ff_object *door = scene->objects.items[i];
    if (door->spec.collider != FF_COLLIDER_OPENING) continue;
    gather(scene, door->solid.bounds, FF_LAYER_DRIVEN, &hosts);
    for (size_t j = 0; j < hosts.count; j++) {
      ff_object *host = hosts.items[j]->owner;
      if (host->spec.body != FF_BODY_STATIC || host->spec.collider == FF_COLLIDER_OPENING ||
          !ff_box_overlaps(host->solid.bounds, door->solid.bounds))
        continue;
      FF_PUSH(host->openings, ff_opening_in(&host->solid.placement, &door->solid.placement,
                                            ff_object_local_bounds(&door->spec)));
      host->truth.openings = host->solid.openings = host->openings.items;
      host->truth.opening_count = host->solid.opening_count = (uint32_t)host->openings.count;
    }
  }
  free(hosts.items);
}

static void build_index(ff_object_index *index, const ff_scene *scene, ff_layer layer) {
  ff_object **solids = ff_alloc(scene->objects.count, sizeof(ff_object *));
  ff_box *boxes = ff_alloc(scene->objects.count, sizeof *boxes);
  uint32_t *order = ff_alloc(scene->objects.count, sizeof *order), count = 0;
  for (size_t i = 0; i < scene->objects.count; i++) {
    ff_object *object = scene->objects.items[i];
    if (!object->solid.map->node_count || ff_layer_of(&object->spec) != layer) continue;
    solids[count] = object;
    boxes[count++] = object->solid.bounds;
  }
  ff_map_free(&index->tree);
  index->tree = ff_box_tree(boxes, count, order);
  index->leaves.count = 0;
  for (uint32_t i = 0; i < count; i++) FF_PUSH(index->leaves, solids[order[i]]);
  free(order);
  free(boxes);
  free(solids);
}

/* Children come after their parents, so one pass backwards does it. */
static void refit(ff_object_index *index) {
  ff_node *nodes = index->tree.nodes;
  for (uint32_t i = index->tree.node_count; i-- > 0;) {
    ff_node old = nodes[i];
    bool is_branch = ff_node_kind_of(&old) == FF_NODE_BRANCH;
    nodes[i] = is_branch ? ff_leaf(FF_NODE_BRANCH, ff_box_join(ff_node_box(&nodes[old.first]),
                                                               ff_node_box(&nodes[old.first + 1])))
                         : ff_leaf_around(index->leaves.items[old.first]->solid.bounds);
    nodes[i].first = old.first;
    nodes[i].info = old.info;
  }
}

static void update(ff_scene *scene, ff_layer last) {
  for (ff_layer layer = 0; layer <= last; layer++) {
    ff_object_index *index = &scene->layers[layer];
    if (!index->moved) continue;
    if (index->refits_left)
      refit(index);
    else
      build_index(index, scene, layer);
    index->refits_left = index->refits_left ? index->refits_left - 1 : REFITS_BETWEEN_BUILDS;
    index->moved = false;
  }
  if (scene->openings_moved) cut_openings(scene);
  scene->openings_moved = false;
}

void ff_scene_near(ff_scene *scene, ff_box region, ff_colliders *out) {
  update(scene, FF_LAYER_DYNAMIC);
  gather(scene, region, FF_LAYER_DYNAMIC, out);
}

void ff_scene_fixed_near(ff_scene *scene, ff_box region, ff_colliders *out) {
  update(scene, FF_LAYER_DRIVEN);
  gather(scene, region, FF_LAYER_DRIVEN, out);
}

ff_box ff_scene_bounds(ff_scene *scene) {
  update(scene, FF_LAYER_DRIVEN);
  ff_box bounds = ff_box_empty();
  for (int layer = 0; layer <= FF_LAYER_DRIVEN; layer++)
    if (scene->layers[layer].tree.node_count)
      bounds = ff_box_join(bounds, ff_node_box(scene->layers[layer].tree.nodes));
  return bounds;
}

bool ff_colliders_learn_fully(ff_colliders *colliders) {
  bool swapped = false;
  for (size_t i = 0; i < colliders->count; i++) {
    const ff_object *object = colliders->items[i]->owner;
    if (!ff_is_learned(&object->spec)) continue;
    colliders->items[i] = &object->truth;
    swapped = true;
  }
  return swapped;
}

void ff_colliders_drop(ff_colliders *colliders, uint64_t object) {
  size_t kept = 0;
  for (size_t i = 0; i < colliders->count; i++)
    if (((const ff_object *)colliders->items[i]->owner)->spec.number != object)
      colliders->items[kept++] = colliders->items[i];
  colliders->count = kept;
}
