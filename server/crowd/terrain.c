#include "server/crowd/terrain.h"

#include <stdlib.h>

#include "protocol/geometry/query.h"
#include "server/crowd/space.h"

enum { MAX_FACES = 8000000, MAX_GROWTHS = 64 };
static const double MARGIN = 6; /* of ground round the outermost solid or region */

ff_terrain *ff_terrain_new(bool has_ground) {
  ff_terrain *terrain = FF_NEW(ff_terrain);
  terrain->has_ground = has_ground;
  return terrain;
}

void ff_terrain_free(ff_terrain *terrain) {
  if (!terrain) return;
  ff_space_release(terrain->space);
  free(terrain->faces.items);
  free(terrain->solids.items);
  free(terrain);
}

typedef struct {
  ff_terrain *terrain;
  const ff_basis *rotation;
} copying;

static void add_polygon(const copying *copy, const ff_vec3 *corners, int count, double depth) {
  ff_terrain *terrain = copy->terrain;
  ff_terrain_solid *solid = &terrain->solids.items[terrain->solids.count - 1];
  for (int last = 2; last < count; last++) {
    terrain->is_overfull = terrain->faces.count == MAX_FACES;
    if (terrain->is_overfull) return;
    const ff_vec3 fan[] = {corners[0], corners[last - 1], corners[last]};
    ff_face face = {.depth = (float)depth, .solid = (uint32_t)terrain->solids.count - 1};
    for (int i = 0; i < 3; i++) {
      ff_vec3 turned = ff_turn(copy->rotation, fan[i]);
      for (int axis = 0; axis < 3; axis++) face.triangle.corner[i][axis] = (float)turned.at[axis];
      solid->bounds = ff_box_with(solid->bounds, ff_add(solid->origin, turned));
    }
    FF_PUSH(terrain->faces, face);
  }
}

static ff_box turned_bounds(const ff_basis *rotation, const ff_vec3 *corners, int count) {
  ff_box bounds = ff_box_empty();
  for (int i = 0; i < count; i++) bounds = ff_box_with(bounds, ff_turn(rotation, corners[i]));
  return bounds;
}

static void add_piece(void *context, ff_piece *piece, const ff_plane *cuts) {
  (void)cuts;
  const copying *copy = context;
  if (copy->terrain->is_overfull) return;
  if (piece->kind == FF_NODE_TRIANGLES && !piece->is_fragment) {
    add_polygon(copy, piece->corners, 3, 0);
    return;
  }
  const ff_polytope *solid = ff_piece_polytope(piece);
  double bottom = turned_bounds(copy->rotation, solid->corners, solid->count).min.y;
  int planes = piece->kind == FF_NODE_TRIANGLES ? 1 : solid->plane_count;
  for (int plane = 0; plane < planes; plane++) {
    ff_vec3 corners[FF_POLYTOPE_MAX_CORNERS];
    int count = ff_polytope_feature(solid, planes == 1 ? 0 : (uint64_t)1 << plane, corners);
    ff_box bounds = turned_bounds(copy->rotation, corners, count);
    add_polygon(copy, corners, count, bounds.max.y - bounds.min.y < 1e-4 ? bounds.max.y - bottom : 0);
  }
}

void ff_terrain_add(ff_terrain *terrain, const ff_collider *collider, uint64_t object) {
  ff_space_release(terrain->space);
  terrain->space = NULL;
  FF_PUSH(terrain->solids, (ff_terrain_solid){collider->placement.position, ff_box_empty(), object});
  ff_visit_pieces(collider, ff_box_around(ff_splat(0), ff_splat(1e9)), add_piece,
                  &(copying){terrain, &collider->placement.rotation});
}

static ff_box with_margin(ff_box box, double margin) {
  return ff_box_grown(box, ff_v3(margin, FF_FAR, margin));
}

/* Takes in every solid that it touches, until its rim is clear: no better way can then lie outside it. */
static ff_box area_around(const ff_terrain *terrain, ff_box ends) {
  ff_box area = with_margin(ends, MARGIN);
  bool grew = true;
  for (int growth = 0; grew; growth++) {
    grew = false;
    for (size_t i = 0; i < terrain->solids.count; i++) {
      ff_box bounds = terrain->solids.items[i].bounds;
      if (bounds.min.x > bounds.max.x || (growth < MAX_GROWTHS && !ff_box_overlaps(area, bounds))) continue;
      ff_box needed = with_margin(bounds, MARGIN);
      grew |= !ff_box_holds(area, needed);
      area = ff_box_join(area, needed);
    }
  }
  return area;
}

ff_space *ff_terrain_space(ff_terrain *terrain, ff_box ends, ff_error *error) {
  if (terrain->is_overfull) {
    ff_error_set(error, 422, "Crowds walk among at most %d triangles. Remove or simplify some objects.",
                 MAX_FACES);
    return NULL;
  }
  /* On a vast floor, settle for the surroundings of the journey. */
  static const double DETOURS[] = {FF_FAR, 200, 40};
  ff_box whole = area_around(terrain, ends), tried = ff_box_empty();
  for (size_t i = 0; i < FF_COUNT(DETOURS); i++) {
    ff_box limit = with_margin(ends, DETOURS[i]);
    ff_box area = {ff_max3(whole.min, limit.min), ff_min3(whole.max, limit.max)};
    area.min.y = area.max.y = 0;
    if (terrain->space && ff_box_holds(ff_space_area(terrain->space), area))
      return ff_space_share(terrain->space);
    if (ff_box_holds(area, tried) && i) continue;
    tried = area;
    ff_error failure = {0};
    ff_space *space = ff_space_derive(terrain, area, &failure);
    if (space) {
      ff_space_release(terrain->space);
      terrain->space = space;
      *error = failure;
      return ff_space_share(space);
    }
    *error = failure;
  }
  return NULL;
}
