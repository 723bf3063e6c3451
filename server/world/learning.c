#include <math.h>
#include <stdlib.h>

#include "server/base/json_write.h"
#include "server/world/world.h"

enum { MAX_REQUESTS = 4096, MAX_PEOPLE_FOLLOWED = 16 };
/* In CPU seconds. A shift is short because someone's mend may be waiting behind it. */
static const double MEND_SHIFT = 0.008, SCOUT_SHIFT = 0.004;
static const double ROOM_AROUND = 1;

typedef struct {
  ff_job job;
  ff_world *world;
  ff_asset *asset;
  ff_fineness fineness;
  ff_mend_requests requests; /* those left are unfinished */

  bool scouting;
  ff_placement placement;
  double tolerance, progress;
  ff_vec3 people[MAX_PEOPLE_FOLLOWED];
  size_t people_count;
  ff_scout_ghosts ghosts;

  ff_buffer patch;
  ff_piece_count pieces;
} shift;

bool ff_learning_is_on(const ff_world *world) {
  return world->phase == FF_WORLD_OPEN && world->settings.refinement.trigger != FF_TRIGGER_OFF;
}

bool ff_learning_is_mending(const ff_world *world) {
  for (size_t i = 0; i < world->assets.count; i++)
    if (world->assets.items[i]->mending || world->assets.items[i]->requests.count) return true;
  return false;
}

static bool needs_scouts(const ff_world *world, const ff_asset *asset) {
  return ff_learning_is_on(world) && world->settings.refinement.scouts && asset->learned_uses &&
         !ff_asset_is_settled(asset);
}

/* Every witness is cleared at once, since someone is standing at it. Regions share the time that is left. */
static void mend(shift *s) {
  ff_learner *learner = s->asset->learner;
  for (size_t i = 0; i < s->requests.count; i++) {
    ff_mend_request *request = &s->requests.items[i];
    if (request->has_witness)
      ff_learner_mend(learner, &(ff_mend){.region = ff_box_empty(), .witness = &request->witness});
    request->has_witness = false;
  }
  double deadline = ff_thread_seconds() + MEND_SHIFT;
  while (s->requests.count &&
         ff_learner_mend(learner, &(ff_mend){.region = s->requests.items[s->requests.count - 1].region,
                                             .deadline = deadline}))
    s->requests.count--;
}

static void scout(shift *s) {
  ff_asset *asset = s->asset;
  if (!asset->scouts) asset->scouts = ff_scouts_new(&asset->exact, &s->placement, s->tolerance);
  s->progress = ff_scouts_run(
      asset->scouts, asset->learner,
      &(ff_scout_shift){s->people, s->people_count, ff_thread_seconds() + SCOUT_SHIFT}, &s->ghosts);
}

static void work(ff_job *job) {
  shift *s = FF_CONTAINER(job, shift, job);
  ff_learner_set_fineness(s->asset->learner, s->fineness);
  if (s->scouting)
    scout(s);
  else
    mend(s);
  ff_learner_publish(s->asset->learner, &s->patch);
  s->pieces = ff_learner_pieces(s->asset->learner);
}

static void dismiss_scouts(ff_asset *asset) {
  ff_scouts_free(asset->scouts);
  asset->scouts = NULL;
  asset->progress = 0;
}

static void debrief_scouts(const shift *s) {
  ff_asset *asset = s->asset;
  const ff_object *object = ff_scene_find(&s->world->scene, asset->scouted_object);
  for (size_t i = 0; object && object->spec.asset == asset && i < s->ghosts.count; i++) {
    /* The object may have moved since the scouts set out. */
    const ff_scout_ghost *ghost = &s->ghosts.items[i];
    const ff_placement *then = &asset->scouted_placement, *now = &object->solid.placement;
    ff_contact contact = {.source = "scout",
                          .who = "scout",
                          .name = "Scout",
                          .gap = ghost->gap,
                          .ghost = true,
                          .position = ff_to_world(now, ff_to_local(then, ghost->point)),
                          .normal = ff_turn(&now->rotation, ff_turn_back(&then->rotation, ghost->normal))};
    ff_log_contact(s->world, object, &contact, NULL);
  }
  if (floor(s->progress * 100) != floor(asset->progress * 100)) ff_world_map_changed(s->world, asset);
  asset->progress = s->progress;
  if (s->progress < 1) return;
  asset->settled = asset->scouted;
  asset->scouting = needs_scouts(s->world, asset);
  dismiss_scouts(asset);
  ff_store_soon(s->world);
}

static void wake_bodies_on(ff_world *world, const ff_asset *asset) {
  for (size_t i = 0; world->dynamics.bodies && i < world->scene.objects.count; i++) {
    const ff_object *object = world->scene.objects.items[i];
    if (object->spec.asset == asset && ff_is_learned(&object->spec) && !object->body)
      ff_dynamics_wake(world, object->solid.bounds);
  }
  ff_tick_reschedule(world);
}

static void start_shift(ff_world *world, ff_asset *asset);

static void finish_shift(ff_job *job) {
  shift *s = FF_CONTAINER(job, shift, job);
  ff_world *world = s->world;
  ff_asset *asset = s->asset;
  asset->working = asset->mending = false;
  if (asset->removed) {
    ff_asset_free(asset);
  } else {
    if (s->scouting) debrief_scouts(s);
    if (s->patch.size && ff_versioned_map_patch(&asset->learned, s->patch.bytes, s->patch.size)) {
      asset->pieces = s->pieces;
      asset->refining = true;
      world->solidity++;
      wake_bodies_on(world, asset);
      ff_world_map_changed(world, asset);
      ff_store_soon(world);
    }
    /* The newest requests are served first, so the unfinished go in front. */
    for (size_t i = 0; i < asset->requests.count; i++) FF_PUSH(s->requests, asset->requests.items[i]);
    ff_mend_requests served = asset->requests;
    asset->requests = s->requests;
    s->requests = served;
    start_shift(world, asset);
    if (asset->refining && !asset->working) ff_world_map_changed(world, asset);
    asset->refining &= asset->working;
  }
  ff_buffer_free(&s->patch);
  free(s->requests.items);
  free(s->ghosts.items);
  free(s);
  ff_world_note_quiet(world);
  ff_world_release(world);
}

static void brief_scouts(const ff_world *world, shift *s) {
  ff_asset *asset = s->asset;
  if (!ff_fineness_covers(asset->scouted, asset->wanted)) dismiss_scouts(asset);
  if (!asset->scouts) {
    asset->scouted = asset->wanted;
    asset->scouted_object = asset->finest_object;
    asset->scouted_placement = ff_scene_find(&world->scene, asset->finest_object)->solid.placement;
  }
  s->scouting = true;
  s->placement = asset->scouted_placement;
  s->tolerance = world->settings.refinement.tolerance;
  for (size_t slot = 0; slot < world->occupants.slots.count && s->people_count < MAX_PEOPLE_FOLLOWED; slot++)
    if (world->occupants.slots.items[slot])
      s->people[s->people_count++] = world->occupants.slots.items[slot]->body.position;
  if (!s->people_count) s->people[s->people_count++] = world->settings.spawn;
}

static void start_shift(ff_world *world, ff_asset *asset) {
  if (!ff_learning_is_on(world) || !asset->learned_uses) asset->requests.count = 0;
  if (asset->working || (!asset->requests.count && !needs_scouts(world, asset))) return;
  shift *s = FF_NEW(shift);
  *s = (shift){.job = {.work = work, .done = finish_shift, .home = &world->shard->mailbox},
               .world = world,
               .asset = asset,
               .fineness = asset->wanted,
               .requests = asset->requests};
  asset->requests = (ff_mend_requests){0};

  if (!s->requests.count) brief_scouts(world, s);
  asset->working = true;
  asset->mending = !s->scouting;
  ff_world_hold(world);
  ff_pool_submit(s->scouting ? world->shard->host->scouting : world->shard->host->mending, &s->job);
}

void ff_learning_review(ff_world *world) {
  for (size_t i = 0; i < world->assets.count; i++)
    world->assets.items[i]->wanted = (ff_fineness){FF_FAR, FF_FAR};
  for (size_t i = 0; i < world->scene.objects.count; i++) {
    const ff_object_spec *spec = &world->scene.objects.items[i]->spec;
    if (!ff_is_learned(spec)) continue;
    ff_fineness needed = ff_fineness_for(world->settings.refinement.tolerance, spec->scale),
                *wanted = &spec->asset->wanted;
    if (needed.tolerance < wanted->tolerance) spec->asset->finest_object = spec->number;
    *wanted =
        (ff_fineness){ff_min(wanted->tolerance, needed.tolerance), ff_min(wanted->radius, needed.radius)};
  }
  for (size_t i = 0; i < world->assets.count; i++) {
    ff_asset *asset = world->assets.items[i];
    if (asset->scouting != needs_scouts(world, asset)) ff_world_map_changed(world, asset);
    asset->scouting = needs_scouts(world, asset);
    start_shift(world, asset);
  }
}

void ff_learning_request(ff_world *world, ff_asset *asset, const ff_mend_request *request) {
  /* One that is dropped is made again by the next contact. */
  if (asset->requests.count < MAX_REQUESTS) FF_PUSH(asset->requests, *request);
  start_shift(world, asset);
}

void ff_learning_make_room(ff_world *world, const ff_object *object, ff_vec3 feet) {
  const ff_placement *placement = &object->solid.placement;
  ff_box around = ff_box_grown(ff_capsule_box(ff_avatar_capsule(feet)), ff_splat(ROOM_AROUND));
  ff_learning_request(
      world, object->spec.asset,
      &(ff_mend_request){ff_box_to_local(placement, around), ff_avatar_witness(placement, feet), true});
}

void ff_map_status_write(ff_buffer *out, const ff_world *world, const ff_object *object) {
  const ff_asset *asset = ff_is_learned(&object->spec) ? object->spec.asset : NULL;
  const ff_map *map = object->solid.map;
  ff_piece_count pieces =
      asset ? asset->pieces : (ff_piece_count){map->node_count && !map->triangle_count, map->triangle_count};
  bool scouting = asset && needs_scouts(world, asset);
  const char *otherwise = asset && asset->refining ? "refining" : "settled";
  ff_json_string(out, "object", ff_object_id_of(object->spec.number).text);
  if (object->spec.asset) ff_json_string(out, "asset", object->spec.asset->id.text);
  ff_json_number(out, "version",
                 asset                        ? asset->learned.version
                 : object->spec.posed.posture ? object->map_version
                                              : 1);
  ff_json_number(out, "boxes", pieces.boxes);
  ff_json_number(out, "triangles", pieces.triangles);
  ff_json_string(out, "state", scouting ? "scouting" : otherwise);
  ff_json_number(out, "progress", scouting ? floor(asset->progress * 100) / 100 : 1);
  ff_json_number(out, "bytes", (double)ff_map_bytes(map));
}
