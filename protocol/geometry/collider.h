/* A map placed in a world. Queries run in its rigid frame: the capsule is moved and turned into it and
 * the pieces are scaled, so distances stay true under uneven and mirrored scales. */
#pragma once
#include "protocol/geometry/map.h"
#include "protocol/geometry/polytope.h"
#include "protocol/geometry/separation.h"

typedef struct {
  ff_vec3 position, scale;
  ff_basis rotation;
} ff_placement;

/* A box cut out of a collider, in that collider's rigid frame. */
typedef struct {
  ff_plane planes[6];
  ff_box bounds;
} ff_opening;

typedef struct {
  const ff_map *map;
  ff_placement placement;
  ff_box bounds; /* in the world */
  const ff_opening *openings;
  uint32_t opening_count;
  void *owner;
  bool is_loose; /* avatars push it instead of stepping onto it */
} ff_collider;

/* Upright, placed by its lowest point; `height` is at least twice the radius. */
typedef struct {
  ff_vec3 feet;
  double radius, height;
} ff_capsule;

static inline ff_box ff_capsule_box(ff_capsule capsule) {
  return (ff_box){ff_sub(capsule.feet, ff_v3(capsule.radius, 0, capsule.radius)),
                  ff_add(capsule.feet, ff_v3(capsule.radius, capsule.height, capsule.radius))};
}

static inline ff_vec3 ff_to_world(const ff_placement *placement, ff_vec3 local) {
  return ff_add(placement->position, ff_turn(&placement->rotation, ff_mul(local, placement->scale)));
}

static inline ff_vec3 ff_to_rigid(const ff_placement *placement, ff_vec3 world) {
  return ff_turn_back(&placement->rotation, ff_sub(world, placement->position));
}

static inline ff_vec3 ff_to_local(const ff_placement *placement, ff_vec3 world) {
  return ff_div(ff_to_rigid(placement, world), placement->scale);
}

/* The capsule's core, in the rigid frame. */
static inline ff_segment ff_capsule_core(const ff_placement *placement, ff_capsule capsule) {
  const ff_vec3 *axis = placement->rotation.axis;
  ff_vec3 centre = ff_add(capsule.feet, ff_v3(0, capsule.height / 2, 0));
  return (ff_segment){ff_to_rigid(placement, centre),
                      ff_scale(ff_v3(axis[0].y, axis[1].y, axis[2].y), capsule.height / 2 - capsule.radius)};
}

ff_box ff_box_to_world(const ff_placement *placement, ff_box local);
ff_box ff_box_to_local(const ff_placement *placement, ff_box world);
/* The box `local` of an object at `door`, as a hole in an object at `host`. */
ff_opening ff_opening_in(const ff_placement *host, const ff_placement *door, ff_box local);
