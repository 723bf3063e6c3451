/* A world as one file, out and in. Nothing in an uploaded one is trusted: it is loaded under this server's
 * limits, and its models pass through the confined importer, before it gets a name. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "db/assets.h"
#include "db/items.h"
#include "db/transfer.h"
#include "server/api/collections.h"
#include "server/api/handlers.h"
#include "server/base/clock.h"
#include "server/base/files.h"

static void discard(char *draft) {
  ff_db_remove(draft, &(ff_error){0});
  free(draft);
}

static void export_world(ff_call *call) {
  char *draft = ff_directory_draft(call->host->directory);
  if (ff_db_export(call->world->store.path, draft, &call->error) &&
      (call->out_file = open(draft, O_RDONLY | O_CLOEXEC)) < 0)
    ff_fail_on_disk(&call->error);
  discard(draft);
}

static void export_once_saved(ff_call *call) {
  ff_call_offload(call, call->host->reading, export_world, NULL);
}

void ff_download_world(ff_call *call) {
  char name[FF_WORLD_NAME_SIZE + 16];
  snprintf(name, sizeof name, "%s.footfall", call->world->name);
  if (ff_answer_as_file(call, "application/vnd.sqlite3", name)) ff_call_save(call, export_once_saved);
}

static bool copy_upload(int upload, const char *path, ff_error *error) {
  int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);
  ssize_t sent = -1;
  for (off_t at = 0; fd >= 0 && (sent = sendfile(fd, upload, &at, INT32_MAX)) > 0;) continue;
  bool copied = (sent == 0 && fsync(fd) == 0) || ff_fail_on_disk(error);
  if (fd >= 0) close(fd);
  return copied;
}

static bool is_json(const ff_call *call, const char *text, cJSON **out) {
  *out = ff_json_parse(text, strlen(text), (int)call->host->options->max_nesting + 64, &(ff_error){0});
  return *out != NULL;
}

static bool write_chunk(void *fd, const void *bytes, size_t size) {
  return ff_write_all(*(int *)fd, bytes, size);
}

/* Browsers are only ever given a model that our importer wrote. */
static void import_again(ff_call *call, ff_db *db, ff_asset *asset) {
  const char *id = asset->id.text;
  int fd = ff_scratch_file(call->host->options->data);
  if (fd < 0) {
    ff_fail_on_disk(&call->error);
    return;
  }
  ff_db_each_chunk(db, id, FF_PART_MODEL, write_chunk, &fd);
  ff_import_request request =
      ff_import_within(call->host->options,
                       (ff_import_request){.fd = fd, .name = "model.glb", .cancel = &call->host->stopping});
  ff_import_result imported = {0};
  ff_error cause = {0};
  if (ff_import(&request, &imported, &cause))
    ff_db_put_part(db, id, FF_PART_MODEL, imported.glb.bytes, imported.glb.size);
  else
    ff_error_set(&call->error, cause.status, "The model of asset %s cannot be read: %s", id, cause.detail);
  ff_import_result_free(&imported);
  close(fd);
}

static void check_asset(ff_call *call, ff_db *db, ff_asset *asset) {
  const ff_options *options = call->host->options;
  const char *id = asset->id.text;
  ff_box bounds = ff_asset_bounds(asset);
  cJSON *description;
  const char *described = is_json(call, asset->description, &description)
                              ? cJSON_GetStringValue(ff_json_get(description, "id"))
                              : NULL;
  if (!described || strcmp(described, id) != 0 || id[0] != 'm' ||
      strspn(id + 1, "0123456789abcdef") != FF_ID_SIZE - 2)
    ff_error_set(&call->error, 422, "The description of an asset is damaged.");
  else if (asset->exact.triangle_count > options->max_triangles)
    ff_error_set(&call->error, 422, "Asset %s is past the limit of %" PRIu64 " triangles (--max-triangles).",
                 id, options->max_triangles);
  else if (ff_largest(ff_max3(ff_abs3(bounds.min), ff_abs3(bounds.max))) > (double)options->max_coordinate)
    ff_error_set(&call->error, 422, "Asset %s is past the coordinate limit (--max-coordinate).", id);
  else
    import_again(call, db, asset);
  cJSON_Delete(description);
}

static bool check_item(void *context, const ff_item *item) {
  ff_call *call = context;
  cJSON *document;
  ff_error cause = {0};
  is_json(call, item->document, &document);
  ff_fields fields = ff_fields_of(document, "", NULL, &cause);
  ff_field_require(&fields, "author");
  ff_field_require(&fields, "time");
  ff_field_text(&fields, "author", FF_AVATAR_NAME_CHARACTERS, &(const char *){NULL});
  ff_field_text(&fields, "time", sizeof(ff_iso_time), &(const char *){NULL});
  ff_collection_check(ff_collection_in(item->collection), &fields, true,
                      (double)call->host->options->max_coordinate);
  cJSON_Delete(document);
  return !cause.status ||
         FF_FAIL(&call->error, 422, "One of its %s is damaged: %s", item->collection, cause.detail);
}

static void check_contents(ff_call *call, const ff_world *world) {
  ff_db *db = world->store.db;
  if (world->scene.objects.count > world->options->max_objects)
    ff_error_set(&call->error, 422, "It is past the limit of objects in a world (--max-objects).");
  for (size_t i = 0; i < world->scene.objects.count && !call->error.status; i++) {
    const ff_object *object = world->scene.objects.items[i];
    cJSON *state = NULL;
    if (object->script && !is_json(call, object->script->state, &state))
      ff_error_set(&call->error, 422, "The stored state of a script is damaged.");
    cJSON_Delete(state);
  }
  ff_db_begin(db);
  for (const ff_collection *collection = FF_COLLECTIONS; collection->name && !call->error.status;
       collection++)
    ff_db_each_item(db, collection->name, 0, check_item, call);
  for (size_t i = 0; i < world->assets.count && !call->error.status; i++)
    check_asset(call, db, world->assets.items[i]);
  ff_db_end(db, &call->error);
}

static void import_world(ff_call *call) {
  ff_world_summary *summary = call->state;
  char *draft = ff_directory_draft(call->host->directory);
  ff_world *trial = FF_NEW(ff_world);
  trial->options = call->host->options;
  if (copy_upload(call->upload, draft, &call->error) &&
      (trial->store.db = ff_db_open_foreign(draft, &call->error)) && ff_world_load(trial, true, &call->error))
    check_contents(call, trial);
  summary->settings = trial->settings;
  ff_db_close(trial->store.db);
  ff_world_free(trial);

  ff_error cause = call->error;
  if (!cause.status)
    ff_directory_adopt(call->host->directory, summary->name, draft, &call->error);
  else if (cause.status <= 500)
    ff_error_set(&call->error, cause.status == 500 ? 422 : cause.status,
                 "This file cannot be used as a world. %s", cause.detail);
  discard(draft);
}

void ff_upload_world(ff_call *call) {
  ff_world_summary *summary = ff_call_state(call, sizeof *summary, NULL);
  memcpy(summary->name, call->visit.name, sizeof summary->name);
  summary->role = call->access.role;
  ff_call_offload(call, call->host->importing, import_world, ff_answer_new_world);
}
