#include <stdlib.h>
#include <string.h>

#include "db/assets.h"
#include "server/api/assets.h"
#include "server/api/handlers.h"
#include "server/import/import.h"

enum { MAX_FILE_NAME = 1024 };

typedef struct {
  ff_import_result imported;
  ff_asset *asset; /* until the world has it */
} upload;

static void clear_upload(void *state) {
  upload *u = state;
  ff_import_result_free(&u->imported);
  ff_asset_free(u->asset);
}

static size_t tetrahedra_asked(ff_call *call) {
  return ff_query_whole(call, "tetrahedra", FF_FEWEST_TETRAHEDRA, FF_MOST_TETRAHEDRA, FF_DEFAULT_TETRAHEDRA);
}

bool ff_check_upload(ff_call *call) {
  const char *name = ff_query(call, "name");
  if (!name || !*name || strlen(name) > MAX_FILE_NAME)
    ff_query_refuse(call, "name", "the file's name, such as ?name=house.glb");
  ff_query_choice(call, "unit", "m|cm|mm|in|ft", 0);
  ff_query_choice(call, "up", "y|z", 0);
  tetrahedra_asked(call);
  return !call->error.status;
}

static ff_buffer describe(const ff_asset *asset, const char *name, const ff_import_result *imported) {
  ff_buffer json = {0};
  ff_json_open(&json, NULL, '{');
  ff_json_string(&json, "id", asset->id.text);
  ff_json_string(&json, "name", name);
  ff_json_number(&json, "triangles", asset->exact.triangle_count);
  ff_box_write(&json, "bounds", ff_asset_bounds(asset));
  ff_json_raw(&json, "warnings", imported->warnings.size ? imported->warnings.bytes : "[]");
  if (imported->suggest.size) ff_json_raw(&json, "suggest", imported->suggest.bytes);
  if (asset->patient) ff_patient_describe(&json, asset->patient);
  ff_json_close(&json, '}');
  return json;
}

static bool is_running(void *host, double share) {
  (void)share;
  return !((const ff_host *)host)->stopping;
}

static bool prepare_patient(ff_call *call) {
  upload *u = call->state;
  ff_buffer rig = {0};
  if (!ff_rig_prepare(&u->imported.anatomy, tetrahedra_asked(call), (ff_progress){is_running, call->host},
                      &rig, &call->error))
    return false;
  u->asset->patient = ff_patient_new(ff_buffer_take(&u->imported.anatomy_bytes), rig);
  return u->asset->patient || FF_FAIL(&call->error, 422,
                                      "The patient cannot be prepared: some tissue lies absurdly far from "
                                      "the skin. Check that all its files are in one unit and frame.");
}

static void import(ff_call *call) {
  upload *u = call->state;
  ff_import_request request = {.fd = call->upload,
                               .name = ff_query(call, "name"),
                               .unit = ff_query(call, "unit"),
                               .up = ff_query(call, "up"),
                               .cancel = &call->host->stopping};
  request = ff_import_within(call->host->options, request);
  if (!ff_import(&request, &u->imported, &call->error)) return;
  u->asset =
      ff_asset_new(ff_new_id('m'), (ff_triangle *)u->imported.corners, u->imported.triangle_count, NULL);
  u->imported.corners = NULL;
  if (u->imported.anatomy.kind == FF_ANATOMY_PATIENT && !prepare_patient(call)) return;
  u->asset->description = describe(u->asset, request.name, &u->imported).bytes;
}

static void store_asset(ff_call *call, ff_db *db) {
  upload *u = call->state;
  const char *id = u->asset->id.text;
  ff_db_put_asset(db, id, u->asset->description);
  ff_db_put_part(db, id, FF_PART_MODEL, u->imported.glb.bytes, u->imported.glb.size);
  ff_db_put_part(db, id, FF_PART_TRIANGLES, u->asset->exact.triangles,
                 u->asset->exact.triangle_count * sizeof(ff_triangle));
  ff_buffer_free(&u->imported.glb);
  const ff_patient *patient = u->asset->patient;
  if (!patient) return;
  ff_db_put_part(db, id, FF_PART_ANATOMY, patient->anatomy_bytes.bytes, patient->anatomy_bytes.size);
  ff_db_put_part(db, id, FF_PART_RIG, patient->rig_bytes.bytes, patient->rig_bytes.size);
}

static void asset_stored(ff_call *call) {
  upload *u = call->state;
  ff_buffer_text(&call->out, u->asset->description);
  ff_world_add_asset(call->world, u->asset);
  u->asset = NULL;
  ff_answer(call, 201);
}

static void imported(ff_call *call) { ff_call_commit(call, store_asset, asset_stored); }

void ff_create_asset(ff_call *call) {
  ff_call_state(call, sizeof(upload), clear_upload);
  ff_call_offload(call, call->host->importing, import, imported);
}

static void write_asset(ff_call *call, const void *items, size_t index) {
  ff_json_raw(&call->out, NULL, ((ff_asset *const *)items)[index]->description);
}

void ff_list_assets(ff_call *call) {
  ff_page_write(call, ff_page_asked(call), call->world->assets.count, write_asset, call->world->assets.items);
  ff_answer(call, 200);
}

ff_asset *ff_named_asset(ff_call *call) {
  ff_asset *asset = ff_assets_find(&call->world->assets, call->id);
  if (!asset) ff_refuse(call, 404, "This world has no asset `%.64s`. GET its /assets lists them.", call->id);
  return asset;
}

void ff_get_asset(ff_call *call) {
  ff_asset *asset = ff_named_asset(call);
  if (!asset) return;
  write_asset(call, &asset, 0);
  ff_answer(call, 200);
}

static bool add_chunk(void *context, const void *bytes, size_t size) {
  ff_call *call = context;
  ff_buffer_add(&call->out, bytes, size);
  return (call->out_file < 0 && call->out.size < FF_SPOOL_SIZE) || ff_call_spool(call);
}

static void read_model(ff_call *call, ff_db *db) {
  ff_db_each_chunk(db, call->id, FF_PART_MODEL, add_chunk, call);
  call->immutable = true;
}

void ff_get_model(ff_call *call) {
  if (ff_named_asset(call) && ff_answer_as_file(call, "model/gltf-binary", "model.glb"))
    ff_call_read(call, read_model, NULL);
}

static void erase_asset(ff_call *call, ff_db *db) { ff_db_delete_asset(db, call->id); }

static void asset_erased(ff_call *call) {
  ff_world_remove_asset(call->world, ff_assets_find(&call->world->assets, call->id));
  ff_answer(call, 204);
}

void ff_delete_asset(ff_call *call) {
  const ff_asset *asset = ff_named_asset(call);
  if (asset && asset->uses)
    ff_refuse(call, 409, "%u of this world's objects still use the asset. Delete them first.", asset->uses);
  else if (asset)
    ff_call_commit(call, erase_asset, asset_erased);
}
