/* What pedestrians must walk round, and what they touch. */
#include <math.h>

#include "server/world/crowds/crowds.h"

enum { MAX_MOVER_OBSTACLES = 2048, MAX_POSTS_A_MOVER = 16, MAX_BUMPS_A_STEP = 64 };
/* Each pedestrian looks for ghosts every two seconds, and less often in a large crowd. */
enum { LOOKS_A_STEP = 16, STEPS_BETWEEN_LOOKS = 2 * FF_CROWD_FRAME_RATE };
static const double KNEE = 0.4, SLIMMEST_POST = 0.15, WIDEST_POST = 3, MEND_AROUND = 2;

static void add_obstacle(ff_world_crowds *crowds, ff_crowd_obstacle obstacle, uint64_t object) {
  FF_PUSH(crowds->obstacles, obstacle);
  FF_PUSH(crowds->obstacle_objects, object);
}

/* A row of posts along its longest level axis, so that a sliding door blocks no more than a door does. */
static void add_mover(ff_world_crowds *crowds, const ff_object *object) {
  const ff_collider *solid = &object->solid;
  ff_vec3 size = ff_abs3(ff_mul(ff_box_size(ff_object_local_bounds(&object->spec)), object->spec.scale)),
          along = {0};
  double width = 0;
  for (int axis = 0; axis < 3; axis++) {
    ff_vec3 edge = ff_level(ff_scale(solid->placement.rotation.axis[axis], size.at[axis]));
    width = ff_max(width, ff_min(ff_length(edge), ff_length(along)));
    if (ff_length(edge) > ff_length(along)) along = edge;
  }
  double length = ff_length(along), radius = ff_max(width / 2, ff_min(length / 2, SLIMMEST_POST));
  if (radius > WIDEST_POST) return;
  radius = ff_max(radius, length / (2 * MAX_POSTS_A_MOVER));
  int posts = (int)ff_clamp(round(length / radius - 1), 1, MAX_POSTS_A_MOVER);
  ff_vec3 middle = ff_box_centre(solid->bounds);
  middle.y = solid->bounds.min.y;
  ff_vec3 velocity = object->spec.body == FF_BODY_DYNAMIC ? object->spec.dynamic.velocity : ff_splat(0);
  for (int post = 0; post < posts; post++) {
    double offset = posts > 1 ? ((double)post / (posts - 1) - 0.5) * (length - 2 * radius) : 0;
    add_obstacle(crowds,
                 (ff_crowd_obstacle){ff_along(middle, ff_unit(along), offset), velocity, radius,
                                     ff_box_size(solid->bounds).y},
                 object->spec.number);
  }
}

void ff_gather_crowd_obstacles(ff_world *world) {
  ff_world_crowds *crowds = world->crowds;
  crowds->obstacles.count = crowds->obstacle_objects.count = 0;
  for (size_t i = 0; i < crowds->ways.movers.count && crowds->obstacles.count < MAX_MOVER_OBSTACLES; i++) {
    const ff_object *object = ff_scene_find(&world->scene, crowds->ways.movers.items[i]);
    if (object) add_mover(crowds, object);
  }
  for (size_t slot = 0; slot < world->occupants.slots.count; slot++) {
    const ff_occupant *occupant = world->occupants.slots.items[slot];
    if (occupant && occupant->visible)
      add_obstacle(crowds,
                   (ff_crowd_obstacle){occupant->body.position, occupant->body.velocity, FF_AVATAR_RADIUS,
                                       FF_AVATAR_HEIGHT},
                   0);
  }
}

static void log_contact(ff_world *world, const ff_object *object, uint32_t crowd, uint32_t index,
                        ff_contact contact) {
  ff_object_id who = ff_pedestrian_id(crowd, index);
  contact.source = "pedestrian";
  contact.who = who.text;
  contact.name = ff_crowd_find(world->crowds, crowd)->plan.name;
  ff_log_contact(world, object, &contact, NULL);
}

/* Pedestrians keep to the real triangles, so wherever one is inside a learned map, that is a ghost. */
static void judge_overlap(ff_world *world, const ff_pedestrian *person, const ff_object *object,
                          ff_capsule trunk) {
  const ff_refinement *rules = &world->settings.refinement;
  if (!ff_is_learned(&object->spec) || ff_asset_is_settled(object->spec.asset) ||
      ff_clearance(&object->solid, trunk, 0) >= 0)
    return;
  double gap = ff_clearance(&object->truth, trunk, 1 + rules->tolerance);
  if (gap <= rules->tolerance) return;
  ff_hit hit = ff_overlap(&(ff_surroundings){&(const ff_collider *){&object->solid}, 1, false}, trunk);
  bool is_at_edge = ff_length(hit.normal) > 0;
  log_contact(
      world, object, person->crowd, person->index,
      (ff_contact){.position = is_at_edge ? hit.point : ff_box_centre(ff_capsule_box(trunk)),
                   .normal = is_at_edge ? hit.normal : ff_v3(-person->heading[0], 0, -person->heading[1]),
                   .gap = gap,
                   .ghost = true});
  if (rules->trigger != FF_TRIGGER_INSTANT) return;
  const ff_placement *placement = &object->solid.placement;
  ff_learning_request(world, object->spec.asset,
                      &(ff_mend_request){ff_box_to_local(placement, ff_box_grown(ff_capsule_box(trunk),
                                                                                 ff_splat(MEND_AROUND))),
                                         {ff_capsule_core(placement, trunk), trunk.radius, placement->scale},
                                         true});
}

static void look_for_ghosts(ff_world *world) {
  const ff_world_crowds *crowds = world->crowds;
  size_t period = crowds->roster.count / LOOKS_A_STEP;
  if (period < STEPS_BETWEEN_LOOKS) period = STEPS_BETWEEN_LOOKS;
  for (size_t i = crowds->under_way.items[0]->frame % period; i < crowds->roster.count; i += period) {
    const ff_pedestrian *person = &crowds->roster.items[i].person;
    ff_capsule trunk = {ff_add(person->position, ff_v3(0, KNEE, 0)), FF_PEDESTRIAN_RADIUS,
                        FF_PEDESTRIAN_HEIGHT - KNEE};
    ff_scene_fixed_near(&world->scene, ff_capsule_box(trunk), &world->scratch);
    for (size_t j = 0; j < world->scratch.count; j++)
      judge_overlap(world, person, world->scratch.items[j]->owner, trunk);
  }
}

void ff_log_crowd_contacts(ff_world *world, const ff_crowd_events *events) {
  const ff_world_crowds *crowds = world->crowds;
  /* Spread over all of them, so that every jam has its share. */
  size_t stride = events->bump_count / MAX_BUMPS_A_STEP + 1;
  for (size_t i = 0; i < events->bump_count; i += stride) {
    const ff_bump *bump = &events->bumps[i];
    const ff_object *object = ff_scene_find(
        &world->scene,
        bump->kind == FF_BUMP_SOLID ? bump->object : crowds->obstacle_objects.items[bump->object]);
    if (object)
      log_contact(world, object, bump->crowd, bump->index,
                  (ff_contact){.position = bump->point, .normal = bump->normal});
  }
  if (world->assets.count) look_for_ghosts(world);
}
