/* What web-client/sdk/src/physics.ts calls. Vectors pass both ways through one array of doubles. */
#include "protocol/movement/avatar.h"
#include "protocol/wasm/heap.h"
#include "protocol/wire/patch.h"

#define EXPORT(name) __attribute__((export_name(#name)))

enum { IS_STATIC = 1, IS_OPENING = 2, IS_DYNAMIC = 4 };

typedef struct {
  ff_collider collider;
  ff_box local_bounds;
  ff_opening *openings;
  /* A shape or a bounding box is a map of its own, with one node. */
  ff_map own_map;
  ff_node own_node;
  int flags;
} solid;

static double numbers[16];
static struct {
  solid *solids;
  const ff_collider **colliders;
  ff_surroundings everything;
  double gravity;
} scene;

static ff_vec3 vector_at(int index) { return ff_v3(numbers[index], numbers[index + 1], numbers[index + 2]); }

EXPORT(numbers) double *ff_wasm_numbers(void) { return numbers; }
EXPORT(allocate) void *ff_wasm_allocate(size_t size) { return ff_heap_resize(NULL, size); }
EXPORT(release) void ff_wasm_release(void *block) { ff_heap_free(block); }

EXPORT(mapCreate) ff_map *ff_wasm_map_create(void) {
  ff_map *map = ff_heap_resize(NULL, sizeof *map);
  *map = (ff_map){0};
  return map;
}

EXPORT(mapDestroy) void ff_wasm_map_destroy(ff_map *map) {
  ff_heap_free(map->nodes);
  ff_heap_free(map->slabs);
  ff_heap_free(map->triangles);
  ff_heap_free(map);
}

EXPORT(mapPatch) bool ff_wasm_map_patch(ff_map *map, const uint8_t *bytes, size_t size) {
  ff_patch patch;
  if (!ff_patch_read(&patch, bytes, size, map)) return false;
  map->nodes = ff_heap_resize(map->nodes, patch.after.nodes * sizeof(ff_node));
  map->slabs = ff_heap_resize(map->slabs, patch.after.slabs * sizeof(ff_slab));
  map->triangles = ff_heap_resize(map->triangles, patch.after.triangles * sizeof(ff_triangle));
  ff_patch_apply(&patch, map);
  return true;
}

/* Starts a scene with room for `count` solids. */
EXPORT(sceneBegin) void ff_wasm_scene_begin(uint32_t count, bool ground, double gravity) {
  for (uint32_t i = 0; i < scene.everything.count; i++) ff_heap_free(scene.solids[i].openings);
  scene.solids = ff_heap_resize(scene.solids, count * sizeof(solid));
  scene.colliders = ff_heap_resize(scene.colliders, count * sizeof(ff_collider *));
  scene.everything = (ff_surroundings){scene.colliders, 0, ground};
  scene.gravity = gravity;
}

/* Reads position, rotation, scale and local bounds. With no `map`, the solid is one leaf of `kind`. */
EXPORT(sceneAdd) void ff_wasm_scene_add(const ff_map *map, ff_node_kind kind, int flags) {
  solid *added = &scene.solids[scene.everything.count];
  ff_placement placement = {vector_at(0), vector_at(7),
                            ff_basis_of((ff_quat){{numbers[3], numbers[4], numbers[5], numbers[6]}})};
  *added = (solid){.own_node = ff_leaf(kind, (ff_box){vector_at(10), vector_at(13)}), .flags = flags};
  added->local_bounds = ff_node_box(&added->own_node);
  added->own_map = (ff_map){.nodes = &added->own_node, .node_count = kind != FF_NODE_TRIANGLES};
  added->collider = (ff_collider){.map = map ? map : &added->own_map,
                                  .placement = placement,
                                  .bounds = ff_box_to_world(&placement, added->local_bounds)};
  added->collider.is_loose = flags & IS_DYNAMIC && ff_is_kickable(added->local_bounds, placement.scale);
  scene.colliders[scene.everything.count++] = &added->collider;
}

/* Cuts the openings. */
EXPORT(sceneEnd) void ff_wasm_scene_end(void) {
  solid *end = scene.solids + scene.everything.count;
  for (const solid *door = scene.solids; door < end; door++) {
    if (!(door->flags & IS_OPENING)) continue;
    for (solid *host = scene.solids; host < end; host++) {
      ff_collider *cut = &host->collider;
      if (host->flags != IS_STATIC || !ff_box_overlaps(cut->bounds, door->collider.bounds)) continue;
      cut->openings = host->openings =
          ff_heap_resize(host->openings, (cut->opening_count + 1) * sizeof(ff_opening));
      host->openings[cut->opening_count++] =
          ff_opening_in(&cut->placement, &door->collider.placement, door->local_bounds);
    }
  }
}

/* Reads and writes position, velocity and support; returns whether it is grounded. */
EXPORT(step) bool ff_wasm_step(bool grounded, double x, double z, bool run, bool jump) {
  ff_avatar avatar = {vector_at(0), vector_at(3), numbers[6], grounded};
  ff_touches touches;
  avatar = ff_avatar_step(avatar, (ff_move){.x = x, .z = z, .run = run, .jump = jump}, &scene.everything,
                          scene.gravity, &touches);
  for (int axis = 0; axis < 3; axis++) {
    numbers[axis] = avatar.position.at[axis];
    numbers[3 + axis] = avatar.velocity.at[axis];
  }
  numbers[6] = avatar.support;
  return avatar.grounded;
}

/* Reads from and to. */
EXPORT(sweep) double ff_wasm_sweep(double radius, double height) {
  return ff_sweep_to(&scene.everything, (ff_capsule){vector_at(0), radius, height}, vector_at(3)).distance;
}
