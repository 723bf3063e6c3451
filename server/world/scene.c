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

static void list_patient(ff_scene *scene, ff_object *object, int change) {
  size_t kept = 0;
  for (size_t i = 0; i < scene->patients.count; i++)
    if (scene->patients.items[i] != object) scene->patients.items[kept++] = scene->patients.items[i];
  scene->patients.count = kept;
  if (change > 0) FF_PUSH(scene->patients, object);
}

static void count_use(ff_scene *scene, ff_object *object, int change) {
  const ff_object_spec *spec = &object->spec;
  if (spec->posed.posture) list_patient(scene, object, change);
  if (spec->body == FF_BODY_SOFT) scene->soft_objects += change;
  scene->openings_moved |= scene->openings || spec->collider == FF_COLLIDER_OPENING;
  if (spec->collider == FF_COLLIDER_OPENING) scene->openings += change;
  if (!spec->asset) return;
  spec->asset->uses += change;
  if (ff_is_learned(spec)) spec->asset->learned_uses += change;
  if (ff_is_exact(spec) && !spec->posed.posture) spec->asset->exact_uses += change;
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
  else if (spec->posed.posture)
    solid->map = &ff_present_figure(&spec->posed)->map;
  else
    solid->map = spec->asset ? &spec->asset->exact
                             : own_map(object, 0, spec->shape == FF_SHAPE_BOX ? FF_NODE_BOX : FF_NODE_ROUND);
  solid->is_loose =
      spec->body == FF_BODY_DYNAMIC && ff_is_kickable(ff_object_local_bounds(spec), spec->scale);
  object->truth = *solid;
  if (ff_is_learned(spec)) solid->map = &spec->asset->learned.map;
  if (spec->collider == FF_COLLIDER_BOX) solid->map = own_map(object, 1, FF_NODE_BOX);
}

/* A tree is built anew when its members change, and otherwise only refitted. */
static void touch_layer(ff_scene *scene, const ff_object_spec *spec, bool members_change) {
  ff_object_index *index = &scene->layers[ff_layer_of(spec)];
  index->moved = true;
  if (members_change) index->refits_left = 0;
}

ff_object *ff_scene_put(ff_scene *scene, const ff_object_spec *spec) {
  ff_object *object = ff_scene_find(scene, spec->number);
  bool stays = object && ff_layer_of(&object->spec) == ff_layer_of(spec) &&
               object->spec.collider == spec->collider && !object->spec.asset == !spec->asset;
  touch_layer(scene, spec, !stays);
  if (object) touch_layer(scene, &object->spec, !stays);
  const ff_figure *figure = ff_present_figure(&spec->posed);
  bool keeps_map = stays && figure && object->solid.map == &figure->map;
  if (object) {
    count_use(scene, object, -1);
    ff_object_spec_free(&object->spec);
  } else {
    /* Numbers only go up, so the newest belongs last. */
    object = FF_NEW(ff_object);
    FF_PUSH(scene->objects, object);
  }
  object->spec = *spec;
  object->revision = ++scene->revision;
  if (figure && !keeps_map) object->map_version = ++scene->last_map_version;
  count_use(scene, object, 1);
  make_colliders(object);
  return object;
}

void ff_scene_move(ff_scene *scene, ff_object *object, ff_vec3 position, ff_quat rotation) {
  object->spec.position = position;
  object->spec.rotation = rotation;
  object->truth.placement = object->solid.placement = ff_object_placement(&object->spec);
  object->truth.bounds = object->solid.bounds =
      ff_box_to_world(&object->solid.placement, ff_object_local_bounds(&object->spec));
  touch_layer(scene, &object->spec, false);
  scene->openings_moved |= scene->openings && (object->spec.collider == FF_COLLIDER_OPENING ||
                                               object->spec.body == FF_BODY_STATIC);
  scene->motion++;
}

void ff_scene_reshape(ff_scene *scene, ff_object *object) {
  object->revision = ++scene->revision;
  object->map_version = ++scene->last_map_version;
  make_colliders(object);
  touch_layer(scene, &object->spec, false);
  scene->openings_moved |= scene->openings > 0;
}

static void free_object(ff_object *object) {
  ff_object_spec_free(&object->spec);
  free(object->openings.items);
  free(object);
}

void ff_scene_remove(ff_scene *scene, uint64_t number) {
  size_t at = ff_scene_seek(scene, number);
  ff_object **objects = scene->objects.items;
  count_use(scene, objects[at], -1);
  touch_layer(scene, &objects[at]->spec, true);
  free_object(objects[at]);
  memmove(objects + at, objects + at + 1, (--scene->objects.count - at) * sizeof(ff_object *));
  scene->revision++;
}

void ff_scene_free(ff_scene *scene) {
  for (size_t i = 0; i < scene->objects.count; i++) free_object(scene->objects.items[i]);
  free(scene->objects.items);
  free(scene->patients.items);
  for (int layer = 0; layer < FF_LAYERS; layer++) {
    free(scene->layers[layer].leaves.items);
    ff_map_free(&scene->layers[layer].tree);
  }
}
