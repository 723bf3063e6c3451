#include <stdlib.h>
#include <string.h>

#include "server/base/log.h"
#include "server/world/crowds/crowds.h"

enum { STEPS_BETWEEN_LOOKS = 5, MAX_ROUTE_MEBIBYTES = 2048 };

typedef enum { NOTHING, WALL, MOVER } role;

/* A hinged door is taken to be pushed open. A loose thing never counts as a wall, since every kick would then
 * have the walkable space derived again. */
static role role_of(const ff_object *object) {
  const ff_object_spec *spec = &object->spec;
  if (!object->solid.map->node_count || (spec->body == FF_BODY_DYNAMIC && spec->dynamic.joint.present))
    return NOTHING;
  return object->moving || object->solid.is_loose ? MOVER : WALL;
}

/* A learned map's ghosts are no walls, but a box that was asked for is. */
static const ff_collider *surface_of(const ff_object *object) {
  return ff_is_learned(&object->spec) ? &object->truth : &object->solid;
}

/* A shape's or a patient's, which changes with the object. An asset's triangles never do. */
static bool has_own_map(const ff_object *object) {
  return !object->spec.asset || surface_of(object)->map != &object->spec.asset->exact;
}

static uint64_t mixed(uint64_t hash, const void *words, size_t size) {
  for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
    uint64_t word;
    memcpy(&word, (const char *)words + at, sizeof word);
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    hash ^= hash >> 29;
  }
  return hash;
}

/* Never 0, and the same for as long as the walls are. */
static uint64_t signature_of(ff_world *world) {
  ff_scene_bounds(&world->scene); /* which cuts the openings anew */
  uint64_t hash = world->settings.ground + 1;
  for (size_t i = 0; i < world->scene.objects.count; i++) {
    const ff_object *object = world->scene.objects.items[i];
    if (role_of(object) != WALL) continue;
    const ff_collider *surface = surface_of(object);
    uint64_t form[] = {object->spec.number, (uintptr_t)surface->map->triangles, surface->map->nodes->info,
                       has_own_map(object) && surface->map->triangle_count ? object->revision : 0};
    hash = mixed(mixed(hash, form, sizeof form), &surface->placement, sizeof surface->placement);
    hash = mixed(hash, &surface->bounds, sizeof surface->bounds);
    for (uint32_t hole = 0; hole < surface->opening_count; hole++)
      hash = mixed(hash, &surface->openings[hole].bounds, sizeof(ff_box));
  }
  return hash | 1;
}

static ff_copied_solid copy_of(const ff_object *object) {
  const ff_collider *surface = surface_of(object);
  ff_copied_solid copy = {*surface, *surface->map, has_own_map(object), object->spec.number};
  ff_map *map = &copy.map;
  if (copy.owns_map) map->nodes = ff_memdup(map->nodes, map->node_count * sizeof(ff_node));
  if (copy.owns_map)
    map->triangles =
        map->triangle_count ? ff_memdup(map->triangles, map->triangle_count * sizeof(ff_triangle)) : NULL;
  copy.collider.openings = surface->opening_count
                               ? ff_memdup(surface->openings, surface->opening_count * sizeof(ff_opening))
                               : NULL;
  return copy;
}

void ff_survey_take(ff_survey *survey, ff_world *world) {
  ff_ways *ways = &ff_crowds_of(world)->ways;
  *survey = (ff_survey){.has_ground = world->settings.ground, .signature = signature_of(world)};
  for (size_t i = 0; i < world->crowds->under_way.count; i++) {
    const ff_crowd *crowd = world->crowds->under_way.items[i];
    if (crowd->terrain == survey->signature) survey->route_bytes += crowd->route_bytes;
  }
  if (ways->terrain && ways->signature == survey->signature) {
    survey->terrain = ways->terrain;
    ways->terrain = NULL;
  }
  for (size_t i = 0; !survey->terrain && i < world->scene.objects.count; i++)
    if (role_of(world->scene.objects.items[i]) == WALL)
      FF_PUSH(survey->solids, copy_of(world->scene.objects.items[i]));
}

static ff_terrain *terrain_of(ff_survey *survey) {
  if (survey->terrain) return survey->terrain;
  survey->terrain = ff_terrain_new(survey->has_ground);
  for (size_t i = 0; i < survey->solids.count; i++) {
    ff_copied_solid *solid = &survey->solids.items[i];
    solid->collider.map = &solid->map;
    ff_terrain_add(survey->terrain, &solid->collider, solid->object);
  }
  return survey->terrain;
}

static bool has_room(const ff_survey *survey, ff_error *error) {
  return survey->route_bytes >> 20 < MAX_ROUTE_MEBIBYTES ||
         FF_FAIL(error, 422,
                 "The routes of this world's crowds are past their limit of %d MiB. Delete a crowd, or wait "
                 "for one to arrive.",
                 MAX_ROUTE_MEBIBYTES);
}

ff_crowd_route *ff_survey_route(ff_survey *survey, const ff_crowd_spec *spec, ff_error *error) {
  ff_crowd_route *route = has_room(survey, error) ? ff_route_find(terrain_of(survey), spec, error) : NULL;
  if (route) survey->route_bytes += ff_route_bytes(route);
  return route;
}

void ff_ways_forget_terrain(ff_ways *ways) {
  if (ways->terrain) ff_terrain_free(ways->terrain);
  ways->terrain = NULL;
}

void ff_survey_return(ff_survey *survey, ff_world *world) {
  ff_ways *ways = &world->crowds->ways;
  if (!world->crowds->under_way.count) return;
  ff_ways_forget_terrain(ways);
  ways->terrain = survey->terrain;
  ways->signature = survey->signature;
  survey->terrain = NULL;
}

void ff_survey_free(ff_survey *survey) {
  for (size_t i = 0; i < survey->solids.count; i++) {
    const ff_copied_solid *solid = &survey->solids.items[i];
    free((void *)solid->collider.openings);
    if (solid->owns_map) free(solid->map.nodes);
    if (solid->owns_map) free(solid->map.triangles);
  }
  free(survey->solids.items);
  if (survey->terrain) ff_terrain_free(survey->terrain);
}

typedef struct {
  uint32_t crowd;
  ff_crowd_spec spec;
  ff_crowd_route *route;
  ff_error error;
} wanted_route;

typedef struct {
  ff_job job;
  ff_world *world;
  ff_survey survey;
  FF_LIST(wanted_route) wanted;
} errand;

static errand *errand_of(ff_job *job) { return FF_CONTAINER(job, errand, job); }

/* Returns whether any route is out of date. While one is, what has just stopped is still walked round. */
static bool list_movers(ff_world *world) {
  ff_world_crowds *crowds = world->crowds;
  uint64_t signature = signature_of(world);
  bool is_stale = false;
  for (size_t i = 0; i < crowds->under_way.count; i++)
    is_stale |= crowds->under_way.items[i]->terrain != signature;
  crowds->ways.movers.count = 0;
  for (size_t i = 0; i < world->scene.objects.count; i++) {
    const ff_object *object = world->scene.objects.items[i];
    role now = role_of(object);
    if (now == MOVER || (now == WALL && is_stale && ff_layer_of(&object->spec) != FF_LAYER_STILL))
      FF_PUSH(crowds->ways.movers, object->spec.number);
  }
  return is_stale;
}

static void finish(errand *e) {
  ff_world *world = e->world;
  ff_ways *ways = &world->crowds->ways;
  bool looks_again = e->wanted.count || ways->is_doubtful;
  ff_survey_free(&e->survey);
  free(e->wanted.items);
  free(e);
  ways->is_working = false;
  if (looks_again) ff_ways_review(world);
  ff_world_note_quiet(world);
  ff_world_release(world);
}

static void find_routes(ff_job *job) {
  errand *e = errand_of(job);
  for (wanted_route *w = e->wanted.items;
       w < e->wanted.items + e->wanted.count && !e->world->shard->host->stopping; w++)
    w->route = ff_survey_route(&e->survey, &w->spec, &w->error);
}

static void routes_found(ff_job *job) {
  errand *e = errand_of(job);
  ff_world *world = e->world;
  for (wanted_route *w = e->wanted.items; w < e->wanted.items + e->wanted.count; w++) {
    ff_crowd *crowd = ff_crowd_find(world->crowds, w->crowd);
    bool is_wanted = crowd && !ff_crowd_is_over(crowd) && world->phase == FF_WORLD_OPEN;
    if (is_wanted) crowd->terrain = e->survey.signature;
    if (w->error.status) ff_log("%s: crowd c%u has no new route: %s", world->name, w->crowd, w->error.detail);
    if (!w->route && is_wanted && !crowd->in_engine) crowd->progress.stranded = crowd->progress.walking;
    if (w->route && is_wanted) ff_crowd_take_route(world, crowd, w->route);
    if (w->route && !is_wanted) ff_route_free(w->route);
  }
  ff_survey_return(&e->survey, world);
  finish(e);
}

static void submit(errand *e, void (*work)(ff_job *job), void (*done)(ff_job *job)) {
  e->job = (ff_job){.work = work, .done = done, .home = &e->world->shard->mailbox};
  ff_pool_submit(e->world->shard->host->scouting, &e->job);
}

static void make_terrain(ff_job *job) { terrain_of(&errand_of(job)->survey); }

static void terrain_made(ff_job *job) {
  ff_world_end_edit(errand_of(job)->world);
  submit(errand_of(job), find_routes, routes_found);
}

static void take_turn(ff_job *job) {
  errand *e = errand_of(job);
  ff_world *world = e->world;
  ff_world_crowds *crowds = world->crowds;
  crowds->ways.is_doubtful = false;
  if (world->phase != FF_WORLD_OPEN || !list_movers(world)) {
    ff_world_end_edit(world);
    finish(e);
    return;
  }
  ff_survey_take(&e->survey, world);
  for (size_t i = 0; i < crowds->under_way.count; i++) {
    const ff_crowd *crowd = crowds->under_way.items[i];
    if (crowd->terrain != e->survey.signature)
      FF_PUSH(e->wanted, (wanted_route){.crowd = crowd->number, .spec = crowd->plan.spec});
  }
  submit(e, make_terrain, terrain_made);
}

/* An edit calls this while it has the turn, so all that it changes is looked at once. */
void ff_ways_review(ff_world *world) {
  ff_world_crowds *crowds = world->crowds;
  if (!crowds || !crowds->under_way.count || world->phase != FF_WORLD_OPEN) return;
  crowds->ways.is_doubtful = true;
  if (crowds->ways.is_working) return;
  crowds->ways.is_working = true;
  errand *e = FF_NEW(errand);
  *e = (errand){.job.done = take_turn, .world = world};
  ff_world_hold(world);
  ff_world_begin_edit(world, &e->job);
}

void ff_ways_watch_motion(ff_world *world) {
  ff_world_crowds *crowds = world->crowds;
  ff_ways *ways = &crowds->ways;
  if (!crowds->under_way.count || crowds->under_way.items[0]->frame % STEPS_BETWEEN_LOOKS ||
      (ways->motion == world->scene.motion && !ways->moving && !world->dynamics.moving.count))
    return;
  ways->motion = world->scene.motion;
  ways->moving = world->dynamics.moving.count;
  if (list_movers(world)) ff_ways_review(world);
}
