/* A world's objects, and finding those near a place. */
#pragma once
#include "protocol/geometry/query.h"
#include "server/world/object.h"

typedef FF_LIST(const ff_collider *) ff_colliders;

typedef enum { FF_LAYER_STILL, FF_LAYER_DRIVEN, FF_LAYER_DYNAMIC, FF_LAYERS } ff_layer;

static inline ff_layer ff_layer_of(const ff_object_spec *spec) {
  if (spec->body == FF_BODY_DYNAMIC) return FF_LAYER_DYNAMIC;
  return spec->script || spec->body == FF_BODY_KINEMATIC ? FF_LAYER_DRIVEN : FF_LAYER_STILL;
}

typedef struct {
  ff_map tree;
  FF_LIST(ff_object *) leaves;
  bool moved;
  unsigned refits_left; /* before it is built anew */
} ff_object_index;

typedef struct {
  FF_LIST(ff_object *) objects; /* oldest first */
  FF_LIST(ff_object *) patients;
  uint32_t soft_objects, last_map_version;
  uint64_t revision; /* counts puts and removals */
  uint64_t motion;   /* counts moves of dynamic and scripted objects */
  /* Brought up to date when first needed after a change. */
  ff_object_index layers[FF_LAYERS];
  uint32_t openings;
  bool openings_moved;
} ff_scene;

/* The index of the first object whose number is at least this. */
size_t ff_scene_seek(const ff_scene *scene, uint64_t number);
ff_object *ff_scene_find(const ff_scene *scene, uint64_t number);
/* Adds the object or replaces the one with its number. Takes over the spec's text. */
ff_object *ff_scene_put(ff_scene *scene, const ff_object_spec *spec);
void ff_scene_move(ff_scene *scene, ff_object *object, ff_vec3 position, ff_quat rotation);
/* After a patient's figure has changed without an edit. */
void ff_scene_reshape(ff_scene *scene, ff_object *object);
void ff_scene_remove(ff_scene *scene, uint64_t number);
void ff_scene_free(ff_scene *scene);

/* Fills `out` with the solids that reach into `region`, oldest first. They last until the next change. */
void ff_scene_near(ff_scene *scene, ff_box region, ff_colliders *out);
/* The same, without dynamic objects. */
void ff_scene_fixed_near(ff_scene *scene, ff_box region, ff_colliders *out);
/* Around every solid but the dynamic ones; empty if there is none. */
ff_box ff_scene_bounds(ff_scene *scene);

static inline ff_surroundings ff_surroundings_of(const ff_colliders *colliders, bool ground) {
  return (ff_surroundings){colliders->items, (uint32_t)colliders->count, ground};
}

/* Swaps each learned solid for its real triangles. False if there was none. */
bool ff_colliders_learn_fully(ff_colliders *colliders);
void ff_colliders_drop(ff_colliders *colliders, uint64_t object);
