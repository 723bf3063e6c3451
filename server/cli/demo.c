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
static const char *asset_for(builder *b, const char *folder, const char *model, cJSON *assets) {
  if (!ff_json_get(assets, model)) {
    ff_buffer path = {0}, target = {0};
    ff_buffer_printf(&path, "%s/%s", folder, model);
    ff_buffer_printf(&target, "/worlds/" FF_DEMO_WORLD "/assets?name=%s", model);
    int fd = open(path.bytes, O_RDONLY | O_CLOEXEC);
    if (fd < 0) ff_error_set(b->error, 500, "Cannot read %s: %s.", path.bytes, strerror(errno));
    cJSON_AddItemToObject(assets, model, post(b, target.bytes, NULL, fd));
    ff_buffer_free(&path);
    ff_buffer_free(&target);
  }
  return cJSON_GetStringValue(ff_json_get(ff_json_get(assets, model), "id"));
}

static void build(builder *b, const char *folder, cJSON *plan) {
  cJSON *assets = cJSON_CreateObject(), *objects = cJSON_DetachItemFromObjectCaseSensitive(plan, "objects");
  cJSON_Delete(post(b, "/worlds", cJSON_DetachItemFromObjectCaseSensitive(plan, "world"), -1));
  for (cJSON *object = objects ? objects->child : NULL; object && !b->error->status; object = object->next) {
    const char *model = cJSON_GetStringValue(ff_json_get(object, "model"));
    if (!model) continue;
    cJSON_AddStringToObject(object, "asset", asset_for(b, folder, model, assets));
    cJSON_DeleteItemFromObjectCaseSensitive(object, "model");
  }
  cJSON_Delete(post(b, "/worlds/" FF_DEMO_WORLD "/objects", objects, -1));
  cJSON_Delete(assets);
  const cJSON *crowds = ff_json_get(plan, "crowds");
  for (const cJSON *crowd = crowds ? crowds->child : NULL; crowd; crowd = crowd->next)
    cJSON_Delete(post(b, "/worlds/" FF_DEMO_WORLD "/crowds", cJSON_Duplicate(crowd, true), -1));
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
