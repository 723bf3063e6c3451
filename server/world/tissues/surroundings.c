/* What a tissue can meet in its next frame, in a form that its thread may keep. */
#include <stdlib.h>

#include "server/refine/box_tree.h"
#include "server/world/tissues/soft.h"

static const double FRICTION = 0.7;
/* Bodies are looked for this far off, in metres; and both are followed this many ticks ahead. */
static const double FARTHEST_BODY = 1, TICKS_AHEAD = 3;
/* A model with no more triangles than the first is copied whole. */
enum { FEW_TRIANGLES = 20000, MOST_TRIANGLES = 300000 };

static ff_box reach_of(const ff_world *world, const ff_soft_object *soft) {
  double seconds = TICKS_AHEAD * FF_TICK_SECONDS;
  double speed = soft->shown.news.fastest + ff_length(world->settings.gravity) * seconds;
  return ff_box_grown(soft->shown.view.bounds, ff_splat(ff_tissue_grain(soft->model) + speed * seconds));
}

static uint64_t stir_in(uint64_t hash, const void *bytes, size_t size) {
  for (size_t i = 0; i < size; i++) hash = (hash ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3U;
  return hash;
}

void ff_soft_look_around(ff_tissues *tissues, ff_soft_object *soft) {
  ff_world *world = tissues->world;
  ff_box reach = reach_of(world, soft);
  ff_colliders *near = &tissues->near;
  ff_scene_near(&world->scene, ff_box_grown(reach, ff_splat(FARTHEST_BODY)), near);
  ff_colliders_learn_fully(near);
  uint64_t signature = stir_in(1 + world->settings.ground, &world->settings.gravity, sizeof(ff_vec3));
  size_t kept = 0;
  bool has_awake_body = false;
  for (size_t i = 0; i < near->count && kept < FF_MOST_OBSTACLES - 1; i++) {
    const ff_collider *collider = near->items[i];
    const ff_object *object = collider->owner;
    bool is_awake = object->body && !ff_body_is_asleep(world->dynamics.bodies, object->body);
    ff_vec3 travel = ff_scale(object->spec.dynamic.velocity, is_awake * TICKS_AHEAD * FF_TICK_SECONDS);
    if (!ff_box_overlaps(ff_box_swept(collider->bounds, travel, 0), reach)) continue;
    near->items[kept++] = collider;
    has_awake_body |= is_awake;
    signature = stir_in(signature + object->revision, &collider->placement, sizeof collider->placement);
    signature = stir_in(signature, collider->openings, collider->opening_count * sizeof(ff_opening));
  }
  near->count = kept;
  if (has_awake_body || signature != soft->signature) ff_soft_stir(tissues, soft);
  soft->signature = signature;
  soft->solidity = ff_world_solidity(world);
}

static void release_copy(ff_solid_copy *copy) {
  if (!copy || --copy->holders) return;
  free(copy->triangles.items);
  ff_map_free(&copy->map);
  free(copy);
}

void ff_tissues_drop_copies(ff_tissues *tissues, uint64_t since) {
  for (size_t i = tissues->copies.count; i--;) {
    if (tissues->copies.items[i]->used_at >= since) continue;
    release_copy(tissues->copies.items[i]);
    tissues->copies.items[i] = tissues->copies.items[--tissues->copies.count];
  }
}

typedef struct {
  const ff_map *map;
  ff_solid_copy *copy;
} copying;

static bool copy_leaf(void *context, uint32_t node) {
  const copying *c = context;
  const ff_node *leaf = &c->map->nodes[node];
  for (uint32_t i = 0; i < ff_node_count(leaf); i++)
    FF_PUSH(c->copy->triangles, c->map->triangles[leaf->first + i]);
  return c->copy->triangles.count < MOST_TRIANGLES;
}

/* Of a large model, only what is around the tissue, with room for it to move. */
static ff_solid_copy *copy_of(ff_tissues *tissues, const ff_collider *collider, ff_box reach) {
  const ff_object *object = collider->owner;
  ff_box needed = ff_box_to_local(&collider->placement, reach);
  for (size_t i = tissues->copies.count; i--;) {
    ff_solid_copy *copy = tissues->copies.items[i];
    if (copy->object != object->spec.number) continue;
    if (copy->revision == object->revision && ff_box_holds(copy->region, needed)) return copy;
    if (copy->used_at + 1 < tissues->world->tick) copy->used_at = 0;
  }
  ff_tissues_drop_copies(tissues, 1);
  ff_solid_copy *copy = FF_NEW(ff_solid_copy);
  bool is_small = collider->map->triangle_count <= FEW_TRIANGLES;
  *copy = (ff_solid_copy){
      .holders = 1,
      .object = object->spec.number,
      .revision = object->revision,
      .region = ff_box_grown(needed, is_small ? ff_splat(FF_FAR) : ff_scale(ff_box_size(needed), 0.5))};
  ff_map_visit(collider->map, copy->region, copy_leaf, &(copying){collider->map, copy});
  FF_PUSH(tissues->copies, copy);
  return copy;
}

static ff_obstacle_parts parts_of(ff_tissues *tissues, const ff_collider *collider, ff_box reach) {
  ff_obstacle_parts parts = {.node = collider->map->nodes[0]};
  if (collider->opening_count)
    parts.openings = ff_memdup(collider->openings, collider->opening_count * sizeof(ff_opening));
  if (!collider->map->triangle_count) return parts;
  parts.copy = copy_of(tissues, collider, reach);
  parts.copy->used_at = tissues->world->tick;
  parts.copy->holders++;
  return parts;
}

void ff_soft_list_obstacles(ff_tissues *tissues, ff_soft_object *soft, ff_soft_order *order) {
  ff_world *world = tissues->world;
  for (size_t i = 0; i < tissues->near.count; i++) {
    const ff_collider *collider = tissues->near.items[i];
    const ff_object *object = collider->owner;
    if (!collider->map->node_count) continue;
    ff_obstacle_parts parts = parts_of(tissues, collider, reach_of(world, soft));
    ff_obstacle obstacle = {.id = object->spec.number,
                            .collider = *collider,
                            .friction = FRICTION,
                            .centre = collider->placement.position};
    obstacle.collider.openings = parts.openings;
    if (object->body) {
      ff_soft_bear(world, soft, object, &obstacle);
      obstacle.friction = ff_sqrt(FRICTION * object->spec.dynamic.friction);
      order->has_bodies = true;
      order->moves_bodies |= obstacle.inverse_mass > 0;
    } else if (world->tick <= object->glides_until) {
      obstacle.velocity = object->glide;
      obstacle.spin = object->glide_spin;
    }
    FF_PUSH(order->obstacles, obstacle);
    FF_PUSH(order->parts, parts);
  }
  ff_soft_drop_bearings(world, soft);
  if (!world->settings.ground) return;
  FF_PUSH(order->obstacles, (ff_obstacle){.friction = FRICTION});
  FF_PUSH(order->parts, (ff_obstacle_parts){0});
}

void ff_soft_order_free(ff_soft_order *order) {
  for (size_t i = 0; i < order->parts.count; i++) {
    release_copy(order->parts.items[i].copy);
    free(order->parts.items[i].openings);
  }
  free(order->obstacles.items);
  free(order->parts.items);
  *order = (ff_soft_order){0};
}
