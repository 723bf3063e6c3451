/* Reading a world's file. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "db/assets.h"
#include "server/base/log.h"
#include "server/world/quota.h"
#include "server/world/world.h"

typedef struct {
  ff_world *world;
  bool foreign;
  double max_coordinate;
  ff_error *error;
} loader;

static bool append_chunk(void *buffer, const void *bytes, size_t size) {
  ff_buffer_add(buffer, bytes, size);
  return true;
}

static bool apply_patch(void *map, const void *bytes, size_t size) {
  if (ff_versioned_map_patch(map, bytes, size)) return true;
  ff_versioned_map_free(map);
  return false;
}

static bool are_triangles(const ff_buffer *bytes) {
  const float *numbers = (const float *)bytes->bytes;
  for (size_t i = 0; i < bytes->size / sizeof(float); i++)
    if (!isfinite(numbers[i])) return false;
  return bytes->size > 0 && bytes->size % sizeof(ff_triangle) == 0;
}

static bool load_patient(const loader *l, ff_asset *asset) {
  ff_buffer anatomy = {0}, rig = {0};
  ff_db_each_chunk(l->world->store.db, asset->id.text, FF_PART_ANATOMY, append_chunk, &anatomy);
  if (!anatomy.bytes) return true;
  ff_db_each_chunk(l->world->store.db, asset->id.text, FF_PART_RIG, append_chunk, &rig);
  asset->patient = ff_patient_new(anatomy, rig);
  const ff_anatomy *read = asset->patient ? &asset->patient->anatomy : NULL;

  bool sound = read && (!l->foreign || read->triangle_count <= l->world->options->max_triangles);
  for (size_t i = 0; sound && i < 3 * (size_t)read->vertex_count; i++)
    sound = fabsf(read->positions[i]) <= l->max_coordinate;
  for (size_t i = 0; sound && i < read->bone_count; i++)
    sound = ff_largest(ff_abs3(ff_load(read->bones[i].joint))) <= 2 * l->max_coordinate;
  return sound ||
         FF_FAIL(l->error, 500, "The patient of asset %s in the world's file is damaged.", asset->id.text);
}

static bool load_asset(void *context, const ff_asset_row *row) {
  const loader *l = context;
  ff_db *db = l->world->store.db;
  ff_buffer triangles = {0};
  ff_db_each_chunk(db, row->id, FF_PART_TRIANGLES, append_chunk, &triangles);
  if (!are_triangles(&triangles)) {
    ff_buffer_free(&triangles);
    return FF_FAIL(l->error, 500, "The triangles of asset %.20s in the world's file are damaged.", row->id);
  }
  ff_versioned_map stored = {0};
  ff_db_each_patch(db, row->id, apply_patch, &stored);
  ff_id id;
  snprintf(id.text, sizeof id.text, "%s", row->id);
  ff_asset *asset = ff_asset_new(id, (ff_triangle *)triangles.bytes,
                                 (uint32_t)(triangles.size / sizeof(ff_triangle)), &stored);
  asset->description = ff_strdup(row->description);
  if (asset->stored.version)
    asset->settled = asset->stored_settled = (ff_fineness){row->settled_tolerance, row->settled_radius};
  else if (stored.version)
    ff_log("%s: the stored map of asset %s misses some triangles, and will be learned anew.", l->world->name,
           id.text);
  ff_versioned_map_free(&stored);
  FF_PUSH(l->world->assets, asset);
  return load_patient(l, asset);
}

static bool is_sound(const ff_body_pose *pose, double max_coordinate) {
  const ff_quat *turn = &pose->rotation;
  return ff_largest(ff_abs3(pose->position)) <= max_coordinate &&
         ff_length(pose->velocity) + ff_length(pose->spin) < 1e6 &&
         fabs(hypot(hypot(turn->x, turn->y), hypot(turn->z, turn->w)) - 1) < 0.01;
}

static bool load_object(void *context, uint64_t number, uint32_t version, const char *definition) {
  const loader *l = context;
  ff_error cause = {0};
  ff_object_spec spec;
  cJSON *json = ff_json_parse(definition, strlen(definition), CJSON_NESTING_LIMIT, &cause);
  bool read = json && ff_object_read(&spec, NULL, json,
                                     &(ff_object_context){&l->world->assets, l->max_coordinate, ""}, &cause);
  cJSON_Delete(json);
  if (read) spec.number = number;
  if (read && !(ff_quota_allows(&l->world->scene, &spec, 1, &cause) && ff_object_prepare(&spec, &cause))) {
    ff_object_spec_free(&spec);
    read = false;
  }
  if (!read && !l->foreign) {
    ff_log("%s: object %s is left out: %s", l->world->name, ff_object_id_of(number).text, cause.detail);
    return true;
  }
  if (!read)
    return FF_FAIL(l->error, 500, "Object %s cannot be used: %s", ff_object_id_of(number).text, cause.detail);
  spec.version = version;
  ff_body_pose pose;
  if (ff_layer_of(&spec) != FF_LAYER_STILL &&
      ff_db_get_body_pose(l->world->store.db, number, version, &pose) && is_sound(&pose, l->max_coordinate)) {
    spec.position = pose.position;
    spec.rotation = pose.rotation;
    spec.dynamic.velocity = pose.velocity;
    spec.dynamic.spin = pose.spin;
    spec.dynamic.asleep = pose.asleep;
  }
  ff_object *object = ff_dynamics_put(l->world, spec);
  char *state = ff_db_get_script_state(l->world->store.db, number);
  if (state) ff_script_record_of(object)->state = state;
  return true;
}

bool ff_world_load(ff_world *world, bool foreign, ff_error *error) {
  ff_db *db = world->store.db;
  /* Our own file was within the limits of its day. */
  loader l = {world, foreign, foreign ? (double)world->options->max_coordinate : FF_FAR, error};
  ff_db_begin(db);
  ff_counters counters = ff_db_get_counters(db);
  world->tick = counters.tick;
  world->last_object = counters.last_object;
  world->last_contact = counters.last_contact;
  ff_db_get_bookmarks(db, &world->occupants.departed);
  if (ff_settings_load(db, &world->settings, error)) ff_db_each_asset(db, load_asset, &l);
  if (!error->status && ff_largest(ff_abs3(world->settings.spawn)) > l.max_coordinate)
    ff_error_set(error, 422, "Its spawn is past the coordinate limit (--max-coordinate).");
  if (!error->status) ff_db_each_object(db, load_object, &l);
  if (!error->status) FF_TELL_SIMULATIONS(load, world, foreign, error);
  return ff_db_end(db, error) && !error->status;
}
