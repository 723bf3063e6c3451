#include <math.h>
#include <stdlib.h>

#include "server/world/world.h"

enum { DIRECTIONS = 12, PATIENCE_TICKS = 10 * FF_TICK_RATE };
static const double NEARBY = 4, EYE_HEIGHT = 1.6, SETTLE = 0.05;

void ff_place_at(ff_occupant *occupant, ff_vec3 feet) {
  occupant->body = (ff_avatar){.position = feet};
  occupant->placing = true;
  occupant->placing_ticks = 0;
  occupant->rested_at = occupant->floor = 0;
}

static bool is_free(const ff_surroundings *near, ff_vec3 feet) {
  return !ff_overlap(near, ff_avatar_capsule(feet)).started_inside;
}

static bool is_in_sight(const ff_surroundings *near, ff_vec3 from, ff_vec3 to) {
  ff_vec3 eye = ff_v3(0, EYE_HEIGHT, 0);
  return !ff_sweep_to(near, (ff_capsule){ff_add(from, eye), 0.01, 0.02}, ff_add(to, eye)).hit;
}

/* Tries ever wider shells of places, upwards first. None lies beyond any of `walls`. */
static bool search_nearby(const ff_surroundings *near, ff_vec3 *feet, const ff_surroundings *walls) {
  for (int shell = 1; 0.1 * shell <= NEARBY; shell++)
    for (int way = 0; way <= 2 * DIRECTIONS; way++) {
      double turn = 2 * FF_PI * way / DIRECTIONS, rise = way > DIRECTIONS ? 1 : 0.05;
      ff_vec3 direction = way ? ff_unit(ff_v3(cos(turn), rise, sin(turn))) : ff_v3(0, 1, 0);
      ff_vec3 place = ff_along(*feet, direction, 0.1 * shell);
      if (!is_free(near, place) || !is_in_sight(walls, *feet, place)) continue;
      *feet = place;
      return true;
    }
  return false;
}

/* Indoors must stay indoors, so the walls are first all that stands still and does not hold the eye; failing
 * that, only what the avatar is not stuck in; and at last nothing. */
static bool search_within_walls(const ff_surroundings *near, ff_vec3 *feet) {
  ff_capsule stuck_in[] = {{ff_add(*feet, ff_v3(0, EYE_HEIGHT, 0)), 0.01, 0.02}, ff_avatar_capsule(*feet)};
  ff_colliders walls = {0};
  bool found = false;
  for (size_t pass = 0; pass <= FF_COUNT(stuck_in) && !found; pass++) {
    walls.count = 0;
    for (uint32_t i = 0; pass < FF_COUNT(stuck_in) && i < near->count; i++) {
      const ff_object *object = near->colliders[i]->owner;
      if (ff_layer_of(&object->spec) == FF_LAYER_STILL &&
          ff_clearance(near->colliders[i], stuck_in[pass], 0) > -FF_SKIN)
        FF_PUSH(walls, near->colliders[i]);
    }
    ff_surroundings sight = ff_surroundings_of(&walls, false);
    found = search_nearby(near, feet, &sight);
  }
  free(walls.items);
  return found;
}

/* Returns whether it stands there. */
static bool find_room(const ff_surroundings *near, ff_vec3 *feet, double sky) {
  double wanted_height = feet->y;
  if (!is_free(near, *feet) && !search_within_walls(near, feet))
    for (int doubling = 0; !is_free(near, *feet) && feet->y < sky; doubling++)
      feet->y = ff_min(wanted_height + ldexp(NEARBY, doubling), sky);
  ff_hit below = ff_sweep(near, ff_avatar_capsule(*feet), ff_v3(0, -1, 0), feet->y - wanted_height + SETTLE);
  if (below.hit) feet->y -= ff_max(0, below.distance - FF_SKIN);
  return below.hit && below.normal.y >= FF_WALKABLE_NORMAL;
}

/* Asks for each box in the way to be mended. Returns whether there was one. */
static bool ask_for_room(ff_world *world, const ff_colliders *near, ff_vec3 feet) {
  bool asked = false;
  for (size_t i = 0; i < near->count; i++) {
    const ff_object *object = near->items[i]->owner;
    if (!ff_is_learned(&object->spec) ||
        is_free(&(ff_surroundings){&(const ff_collider *){&object->solid}, 1, false}, feet))
      continue;
    ff_learning_make_room(world, object, feet);
    asked = true;
  }
  return asked;
}

bool ff_try_placing(ff_world *world, ff_occupant *occupant) {
  ff_vec3 feet = occupant->body.position;
  if (world->settings.ground) feet.y = ff_max(feet.y, 0);
  ff_box column = ff_box_grown(ff_capsule_box(ff_avatar_capsule(feet)), ff_splat(NEARBY));
  column.max.y = FF_FAR;
  ff_colliders *near = &world->scratch;
  ff_scene_near(&world->scene, column, near);
  ff_colliders_drop(near, occupant->carried);
  double sky = feet.y;
  for (size_t i = 0; i < near->count; i++) sky = ff_max(sky, near->items[i]->bounds.max.y + SETTLE);

  bool mending = ff_learning_is_on(world) && occupant->placing_ticks++ < PATIENCE_TICKS &&
                 ff_colliders_learn_fully(near);
  ff_surroundings surroundings = ff_surroundings_of(near, world->settings.ground);
  bool grounded = find_room(&surroundings, &feet, sky);
  if (mending && ask_for_room(world, near, feet)) return false;
  occupant->body = (ff_avatar){.position = feet, .grounded = grounded};
  occupant->placing = false;
  occupant->unsaved = true;
  return true;
}
