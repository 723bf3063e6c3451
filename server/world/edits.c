/* Applying committed edits to a world, and telling those who need to know. */
#include <string.h>

#include "server/world/world.h"

void ff_world_begin_edit(ff_world *world, ff_job *turn) {
  if (world->editing) {
    ff_queue_push(&world->edits, turn);
    return;
  }
  world->editing = true;
  turn->done(turn);
}

void ff_world_end_edit(ff_world *world) {
  ff_job *turn = ff_queue_pop(&world->edits);
  world->editing = turn != NULL;
  if (turn) ff_mailbox_post(&world->shard->mailbox, turn);
}

ff_world_summary ff_world_summarise(const ff_world *world, ff_role role) {
  ff_world_summary summary = {.settings = world->settings, .avatars = world->occupants.count, .role = role};
  memcpy(summary.name, world->name, sizeof summary.name);
  return summary;
}

void ff_world_announce(const ff_world *world) {
  ff_world_summary summary = ff_world_summarise(world, FF_NOBODY);
  ff_directory_update(world->shard->host->directory, &summary);
}

void ff_world_map_changed(ff_world *world, ff_asset *asset) {
  asset->revision++;
  world->maps_revision++;
}

void ff_world_set_settings(ff_world *world, const ff_settings *settings) {
  ff_refinement before = world->settings.refinement, after = settings->refinement;
  if (settings->ground != world->settings.ground ||
      ff_distance(settings->gravity, world->settings.gravity) > 0 || before.trigger != after.trigger)
    ff_dynamics_wake(world, ff_box_around(ff_splat(0), ff_splat(FF_FAR)));
  world->settings = *settings;
  world->solidity++;
  ff_world_announce(world);
  ff_store_soon(world);
  ff_learning_review(world);
  if (before.trigger != after.trigger || before.min_contacts != after.min_contacts ||
      before.max_distance != after.max_distance)
    ff_clusters_review(world);
  FF_TELL_SIMULATIONS(on_settings, world);
  ff_tick_reschedule(world);
  if (world->observer) world->observer->on_settings(world);
}

void ff_world_object_changed(ff_world *world, ff_object *object) {
  object->news++;
  if (world->observer) world->observer->on_object(world, object->spec.number);
}

static void objects_changed(ff_world *world, uint64_t since_revision) {
  world->solidity++;
  world->maps_revision++;
  ff_learning_review(world);
  ff_dynamics_review(world, since_revision);
  ff_store_soon(world);
  ff_tick_reschedule(world);
}

void ff_world_put_objects(ff_world *world, const ff_object_spec *specs, size_t count) {
  uint64_t revision = world->scene.revision;
  for (size_t i = 0; i < count; i++) {
    ff_object *object = ff_dynamics_put(world, specs[i]);
    if (specs[i].gave_script || specs[i].gave_position || specs[i].gave_rotation)
      ff_scripting_put(world, object, specs[i].gave_script);
    FF_TELL_SIMULATIONS(on_object, world, specs[i].number);
    ff_world_object_changed(world, object);
    if (specs[i].number > world->last_object) world->last_object = specs[i].number;
  }
  objects_changed(world, revision);
}

void ff_world_remove_object(ff_world *world, uint64_t number) {
  ff_object *object = ff_scene_find(&world->scene, number);
  ff_scripting_remove(world, object);
  ff_dynamics_remove(world, object);
  ff_scene_remove(&world->scene, number);
  FF_TELL_SIMULATIONS(on_object, world, number);
  if (world->observer) world->observer->on_object(world, number);
  objects_changed(world, world->scene.revision);
}

void ff_world_add_asset(ff_world *world, ff_asset *asset) {
  FF_PUSH(world->assets, asset);
  ff_store_soon(world);
}

void ff_world_remove_asset(ff_world *world, ff_asset *asset) {
  size_t kept = 0;
  for (size_t i = 0; i < world->assets.count; i++)
    if (world->assets.items[i] != asset) world->assets.items[kept++] = world->assets.items[i];
  world->assets.count = kept;
  /* A worker that has it frees it when done. */
  asset->removed = true;
  if (!asset->working) ff_asset_free(asset);
}

void ff_world_revoke(ff_world *world, const char *invite) {
  ff_directory_remove_invite(world->shard->host->directory, world->name, invite);
  if (world->observer) world->observer->on_revoke(world, invite);
}
