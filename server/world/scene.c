#include "server/world/scene.h"

#include <stdlib.h>
#include <string.h>

#include "server/refine/box_tree.h"

size_t ff_scene_seek(const ff_scene *scene, uint64_t number) {
  size_t low = 0;
  for (size_t high = scene->objects.count; low < high;) {
    size_t middle = (low + high) / 2;
    if (scene->objects.items[middle]->spec.number < number)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

ff_object *ff_scene_find(const ff_scene *scene, uint64_t number) {
  size_t at = ff_scene_seek(scene, number);
  return at < scene->objects.count && scene->objects.items[at]->spec.number == number
             ? scene->objects.items[at]
             : NULL;
}

static void count_use(const ff_object_spec *spec, int change) {
  if (!spec->asset) return;
  spec->asset->uses += change;
  if (ff_is_learned(spec)) spec->asset->learned_uses += change;
  if (ff_is_exact(spec)) spec->asset->exact_uses += change;
}

static const ff_map *own_map(ff_object *object, int which, ff_node_kind kind) {
  object->own_nodes[which] = ff_leaf(kind, ff_object_local_bounds(&object->spec));
  object->own_maps[which] = (ff_map){.nodes = &object->own_nodes[which], .node_count = 1};
  return &object->own_maps[which];
}

static void make_colliders(ff_object *object) {
  static const ff_map NOTHING;
  const ff_object_spec *spec = &object->spec;
  ff_collider *solid = &object->solid;
  *solid = (ff_collider){.placement = ff_object_placement(spec), .owner = object};
  solid->bounds = ff_box_to_world(&solid->placement, ff_object_local_bounds(spec));
  if (spec->collider == FF_COLLIDER_NONE || (spec->collider == FF_COLLIDER_OPENING && !spec->asset))
    solid->map = &NOTHING; /* a shape that is an opening is only the hole */
  else
    solid->map = spec->asset ? &spec->asset->exact
                             : own_map(object, 0, spec->shape == FF_SHAPE_BOX ? FF_NODE_BOX : FF_NODE_ROUND);
  object->truth = *solid;
  if (ff_is_learned(spec)) solid->map = &spec->asset->learned.map;
  if (spec->collider == FF_COLLIDER_BOX) solid->map = own_map(object, 1, FF_NODE_BOX);
}

void ff_scene_put(ff_scene *scene, const ff_object_spec *spec) {
  ff_object *object = ff_scene_find(scene, spec->number);
  if (object) {
    count_use(&object->spec, -1);
    free(object->spec.name);
  } else {
    /* Numbers only go up, so the newest belongs last. */
    object = FF_NEW(ff_object);
    FF_PUSH(scene->objects, object);
  }
  object->spec = *spec;
  object->revision = ++scene->revision;
  count_use(spec, 1);
  make_colliders(object);
}

static void free_object(ff_object *object) {
  free(object->spec.name);
  free(object->openings.items);
  free(object);
}

void ff_scene_remove(ff_scene *scene, uint64_t number) {
  size_t at = ff_scene_seek(scene, number);
  ff_object **objects = scene->objects.items;
  count_use(&objects[at]->spec, -1);
  free_object(objects[at]);
  memmove(objects + at, objects + at + 1, (--scene->objects.count - at) * sizeof(ff_object *));
  scene->revision++;
}

void ff_scene_free(ff_scene *scene) {
  for (size_t i = 0; i < scene->objects.count; i++) free_object(scene->objects.items[i]);
  free(scene->objects.items);
  free(scene->in_tree.items);
  ff_map_free(&scene->tree);
}

typedef struct {
  const ff_scene *scene;
  ff_colliders *found;
} gathering;

static bool gather_leaf(void *context, uint32_t node) {
  const gathering *g = context;
  FF_PUSH(*g->found, &g->scene->in_tree.items[g->scene->tree.nodes[node].first]->solid);
  return true;
}

static int oldest_first(const void *a, const void *b) {
  const ff_object *first = (*(const ff_collider *const *)a)->owner,
                  *second = (*(const ff_collider *const *)b)->owner;
  return first->spec.number < second->spec.number ? -1 : 1;
}

static void gather(const ff_scene *scene, ff_box region, ff_colliders *out) {
  out->count = 0;
  ff_map_visit(&scene->tree, region, gather_leaf, &(gathering){scene, out});
  /* Browsers keep this order too, and it decides between hits at one distance. */
  if (out->count > 1) qsort(out->items, out->count, sizeof(ff_collider *), oldest_first);
}

static void cut_openings(ff_scene *scene) {
  ff_colliders hosts = {0};
  for (size_t i = 0; i < scene->objects.count; i++) {
    const ff_object *door = scene->objects.items[i];
    if (door->spec.collider != FF_COLLIDER_OPENING) continue;
    gather(scene, door->solid.bounds, &hosts);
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

static void index_objects(ff_scene *scene) {
  if (scene->indexed_revision == scene->revision) return;
  scene->indexed_revision = scene->revision;
  ff_object **solids = ff_alloc(scene->objects.count, sizeof(ff_object *));
  ff_box *boxes = ff_alloc(scene->objects.count, sizeof *boxes);
  uint32_t *order = ff_alloc(scene->objects.count, sizeof *order), count = 0;
  for (size_t i = 0; i < scene->objects.count; i++) {
    ff_object *object = scene->objects.items[i];
    object->openings.count = object->truth.opening_count = object->solid.opening_count = 0;
    if (!object->solid.map->node_count) continue;
    solids[count] = object;
    boxes[count++] = object->solid.bounds;
  }
  ff_map_free(&scene->tree);
  scene->tree = ff_box_tree(boxes, count, order);
  scene->in_tree.count = 0;
  for (uint32_t i = 0; i < count; i++) FF_PUSH(scene->in_tree, solids[order[i]]);
  free(order);
  free(boxes);
  free(solids);
  cut_openings(scene);
}

void ff_scene_near(ff_scene *scene, ff_box region, ff_colliders *out) {
  index_objects(scene);
  gather(scene, region, out);
}

ff_box ff_scene_bounds(ff_scene *scene) {
  index_objects(scene);
  return scene->tree.node_count ? ff_node_box(scene->tree.nodes) : ff_box_empty();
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
