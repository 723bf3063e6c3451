#include "server/cli/demo.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "server/api/call.h"
#include "server/base/files.h"

typedef struct {
  ff_host *host;
  ff_mailbox *home;
  const ff_hash *admin;
  ff_error *error;
  ff_job job;
  bool answered;
} builder;

static void note_answer(ff_job *job) { FF_CONTAINER(job, builder, job)->answered = true; }

static void on_answer(ff_call *call) {
  builder *b = call->front;
  b->job.done = note_answer;
  ff_mailbox_post(b->home, &b->job);
}

/* Takes over `body` and `upload`. Returns the answer, or NULL. */
static cJSON *post(builder *b, const char *target, cJSON *body, int upload) {
  ff_call *call = ff_call_new(b->host, b->home, on_answer, b);
  call->body = body;
  call->upload = upload;
  if (!b->error->status && ff_call_admit(call, "POST", target, b->admin)) {
    b->answered = false;
    ff_call_start(call, NULL);
    while (!b->answered) uv_run(b->home->wake.loop, UV_RUN_ONCE);
  }
  if (call->error.status) *b->error = call->error;
  cJSON *answer = b->error->status ? NULL : cJSON_Parse(call->out.bytes);
  ff_call_free(call);
  return answer;
}

/* Uploads each model once, and notes its id in `assets`. */
static const char *asset_for(builder *b, const char *folder, const cJSON *object, cJSON *assets) {
  const char *model = cJSON_GetStringValue(ff_json_get(object, "model"));
  const char *query = cJSON_GetStringValue(ff_json_get(object, "upload"));
  if (!ff_json_get(assets, model)) {
    ff_buffer path = {0}, target = {0};
    ff_buffer_printf(&path, "%s/%s", folder, model);
    ff_buffer_printf(&target, "/worlds/" FF_DEMO_WORLD "/assets?name=%s%s%s", model, query ? "&" : "",
                     query ? query : "");
    int fd = open(path.bytes, O_RDONLY | O_CLOEXEC);
    if (fd < 0) ff_error_set(b->error, 500, "Cannot read %s: %s.", path.bytes, strerror(errno));
    cJSON_AddItemToObject(assets, model, post(b, target.bytes, NULL, fd));
    ff_buffer_free(&path);
    ff_buffer_free(&target);
  }
  return cJSON_GetStringValue(ff_json_get(ff_json_get(assets, model), "id"));
}

/* Posts each item of a list. One that has an `object` gives its name, which becomes its id. */
static void post_all(builder *b, const char *target, const cJSON *items, const cJSON *objects) {
  for (const cJSON *item = items ? items->child : NULL; item; item = item->next) {
    cJSON *body = cJSON_Duplicate(item, true);
    for (const cJSON *object = objects ? objects->child : NULL; object; object = object->next)
      if (cJSON_Compare(ff_json_get(item, "object"), ff_json_get(object, "name"), true))
        cJSON_ReplaceItemInObjectCaseSensitive(body, "object",
                                               cJSON_Duplicate(ff_json_get(object, "id"), false));
    cJSON_Delete(post(b, target, body, -1));
  }
}

static void build(builder *b, const char *folder, cJSON *plan) {
  cJSON *assets = cJSON_CreateObject(), *objects = cJSON_DetachItemFromObjectCaseSensitive(plan, "objects");
  cJSON_Delete(post(b, "/worlds", cJSON_DetachItemFromObjectCaseSensitive(plan, "world"), -1));
  for (cJSON *object = objects ? objects->child : NULL; object && !b->error->status; object = object->next) {
    if (!cJSON_IsString(ff_json_get(object, "model"))) continue;
    cJSON_AddStringToObject(object, "asset", asset_for(b, folder, object, assets));
    cJSON_DeleteItemFromObjectCaseSensitive(object, "upload");
    cJSON_DeleteItemFromObjectCaseSensitive(object, "model");
  }
  cJSON *made = post(b, "/worlds/" FF_DEMO_WORLD "/objects", objects, -1);
  post_all(b, "/worlds/" FF_DEMO_WORLD "/crowds", ff_json_get(plan, "crowds"), made);
  post_all(b, "/worlds/" FF_DEMO_WORLD "/exercises", ff_json_get(plan, "exercises"), made);
  cJSON_Delete(made);
  cJSON_Delete(assets);
}

bool ff_make_demo(ff_host *host, ff_mailbox *home, const ff_hash *admin, ff_error *error) {
  char *folder = ff_beside_program("demo"), *path = ff_beside_program("demo/world.json");
  ff_buffer text = {0};
  if (!ff_read_file(path, &text))
    ff_error_set(error, 500, "Cannot read %s: %s. deploy/build makes it.", path, strerror(errno));
  cJSON *plan = error->status ? NULL : ff_json_parse(text.bytes, text.size, CJSON_NESTING_LIMIT, error);
  if (plan) build(&(builder){.host = host, .home = home, .admin = admin, .error = error}, folder, plan);
  cJSON_Delete(plan);
  ff_buffer_free(&text);
  free(path);
  free(folder);
  return !error->status;
}
