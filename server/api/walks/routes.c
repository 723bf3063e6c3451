/* Uploaded clips live in the world's file alone. What is read back is parsed, as the file may be a
 * stranger's. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "db/walks.h"
#include "server/api/handlers.h"
#include "server/api/walks/motion.h"
#include "server/world/crowds/ids.h"

enum { MAX_CLIPS = 64, MAX_NAME = 1024, DEFAULT_FRAMES = 120, MAX_FRAMES = 1000, MAX_DEPTH = 8 };
enum { UNSAID = 2 };

typedef struct {
  ff_call *call;
  uint64_t number, next;
  ff_page page;
  uint32_t first_frame, frames;
  int active; /* as asked: false, true or UNSAID */
  ff_walk_row found;
  unsigned clips;
  uint64_t was_active, now_active;
  ff_buffer source, description, cycle;
} request;

static void clear_request(void *state) {
  request *r = state;
  ff_buffer_free(&r->source);
  ff_buffer_free(&r->description);
  ff_buffer_free(&r->cycle);
}

static request *begin(ff_call *call) {
  request *r = ff_call_state(call, sizeof *r, clear_request);
  r->call = call;
  r->number = call->id ? ff_number_in_id('w', call->id) : 0;
  return r;
}

static cJSON *parse_stored(ff_call *call, const char *text) {
  cJSON *json = ff_json_parse(text, strlen(text), MAX_DEPTH, &(ff_error){0});
  if (cJSON_IsObject(json)) return json;
  cJSON_Delete(json);
  ff_error_set(&call->error, 500, "A clip in the world's file is damaged. Delete it and upload it again.");
  return NULL;
}

static bool write_clip(void *context, const ff_walk_row *row) {
  request *r = context;
  ff_buffer *out = &r->call->out;
  if (!r->page.limit--) {
    r->next = row->number;
    return false;
  }
  cJSON *description = parse_stored(r->call, row->description);
  if (!description) return false;
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "id", ff_id_with('w', row->number).text);
  ff_json_bool(out, "active", row->active);
  for (const cJSON *member = description->child; member; member = member->next)
    ff_json_tree(out, member->string, member);
  ff_json_close(out, '}');
  cJSON_Delete(description);
  return true;
}

static bool count_clip(void *context, const ff_walk_row *row) {
  request *r = context;
  r->clips++;
  if (row->number == r->number) r->found = *row;
  if (row->active) r->now_active = row->number;
  return true;
}

static void survey(request *r, ff_db *db) {
  r->clips = r->now_active = 0;
  ff_db_each_walk(db, 0, count_clip, r);
}

static bool find_clip(ff_call *call, ff_db *db) {
  request *r = call->state;
  survey(r, db);
  r->was_active = r->now_active;
  return r->found.number ||
         FF_FAIL(&call->error, 404, "This world has no clip `%.64s`. GET its /walks lists them.", call->id);
}

static void write_one(request *r, ff_db *db) {
  r->page.limit = 1;
  ff_db_each_walk(db, r->number, write_clip, r);
  survey(r, db);
}

static void announce(ff_call *call, int status) {
  const request *r = call->state;
  ff_world *world = call->world;
  if (r->now_active != r->was_active && world->observer) {
    ff_buffer message = {0};
    ff_buffer_text(&message, "{\"type\":\"walk\"");
    ff_json_string(&message, "id", r->now_active ? ff_id_with('w', r->now_active).text : NULL);
    ff_json_close(&message, '}');
    world->observer->on_message(world, NULL, FF_VISITOR, &message);
    ff_buffer_free(&message);
  }
  ff_answer(call, status);
}

static void created(ff_call *call) { announce(call, 201); }
static void changed(ff_call *call) { announce(call, 200); }
static void deleted(ff_call *call) { announce(call, 204); }

static void read_upload(ff_call *call) {
  request *r = call->state;
  /* One byte too many is enough to have it refused. */
  ssize_t size =
      pread(call->upload, ff_buffer_room(&r->source, FF_BVH_MAX_BYTES + 1), FF_BVH_MAX_BYTES + 1, 0);
  ff_bvh clip = {0};
  ff_walk_cycle cycle = {0};
  ff_error no_walk = {0};
  if (size < 0) {
    ff_error_set(&call->error, 500, "The upload could not be read back: %s.", strerror(errno));
  } else if (ff_bvh_read(&clip, r->source.bytes, (size_t)size, &call->error)) {
    ff_buffer_commit(&r->source, (size_t)size);
    const char *name = ff_query(call, "name");
    bool is_walk = ff_make_walk_cycle(&clip, &cycle, &no_walk);
    ff_clip_describe(&r->description, name && *name ? name : "walk.bvh", &clip, is_walk ? &cycle : NULL,
                     no_walk.detail);
    if (is_walk) ff_walk_cycle_write(&r->cycle, &cycle);
    if (!is_walk && r->active == true)
      ff_error_set(&call->error, 422, "The clip cannot drive a walk. %s", no_walk.detail);
  }
  ff_walk_cycle_free(&cycle);
  ff_bvh_free(&clip);
}

static void store_clip(ff_call *call, ff_db *db) {
  request *r = call->state;
  survey(r, db);
  r->was_active = r->now_active;
  if (r->clips >= MAX_CLIPS) {
    ff_error_set(&call->error, 422, "This world is at its limit of %d clips. Delete one first.", MAX_CLIPS);
    return;
  }
  r->number = ff_db_put_walk(db, r->description.bytes, r->cycle.size ? r->cycle.bytes : "", &r->source);
  if (r->cycle.size && r->active) ff_db_activate_walk(db, r->number, true);
  write_one(r, db);
}

static void upload_read(ff_call *call) { ff_call_commit(call, store_clip, created); }

static bool check_upload(ff_call *call) {
  const char *name = ff_query(call, "name");
  if (name && strlen(name) > MAX_NAME)
    ff_query_refuse(call, "name", "the file's name, such as ?name=walk.bvh");
  ff_query_choice(call, "active", "false|true", UNSAID);
  return !call->error.status;
}

static void create_clip(ff_call *call) {
  begin(call)->active = ff_query_choice(call, "active", "false|true", UNSAID);
  ff_call_offload(call, call->host->importing, read_upload, upload_read);
}

static void read_list(ff_call *call, ff_db *db) {
  request *r = call->state;
  ff_page_open(call);
  ff_db_each_walk(db, r->page.cursor, write_clip, r);
  ff_page_close(call, r->next);
}

static void list_clips(ff_call *call) {
  request *r = begin(call);
  r->page = ff_page_asked(call);
  if (!ff_refused(call)) ff_call_read(call, read_list, NULL);
}

static void read_clip(ff_call *call, ff_db *db) {
  if (find_clip(call, db)) write_one(call->state, db);
}

static void get_clip(ff_call *call) {
  begin(call);
  ff_call_read(call, read_clip, NULL);
}

static bool is_walk(ff_call *call, int status) {
  return ((request *)call->state)->found.is_walk ||
         FF_FAIL(&call->error, status, "The clip `%.64s` is no walk. Its `warnings` say why.", call->id);
}

static void store_choice(ff_call *call, ff_db *db) {
  request *r = call->state;
  if (!find_clip(call, db) || (r->active == true && !is_walk(call, 422))) return;
  if (r->active != UNSAID) ff_db_activate_walk(db, r->number, r->active);
  write_one(r, db);
}

static void patch_clip(ff_call *call) {
  ff_fields fields = ff_fields_of(call->body, "", (const char *const[]){"active", NULL}, &call->error);
  bool active;
  begin(call)->active = ff_field_bool(&fields, "active", &active) ? active : UNSAID;
  if (!ff_refused(call)) ff_call_commit(call, store_choice, changed);
}

static void erase_clip(ff_call *call, ff_db *db) {
  request *r = call->state;
  if (!find_clip(call, db)) return;
  ff_db_delete_walk(db, r->number);
  survey(r, db);
}

static void delete_clip(ff_call *call) {
  begin(call);
  ff_call_commit(call, erase_clip, deleted);
}

static void read_cycle(ff_call *call, ff_db *db) {
  request *r = call->state;
  if (find_clip(call, db) && is_walk(call, 404) &&
      ff_db_get_walk_part(db, r->number, FF_WALK_CYCLE, &r->cycle)) {
    cJSON *cycle = parse_stored(call, r->cycle.bytes);
    ff_json_tree(&call->out, NULL, cycle);
    cJSON_Delete(cycle);
  }
}

static void get_cycle(ff_call *call) {
  begin(call);
  ff_call_read(call, read_cycle, NULL);
}

static void read_frames(ff_call *call, ff_db *db) {
  request *r = call->state;
  ff_bvh clip = {0};
  if (find_clip(call, db) && ff_db_get_walk_part(db, r->number, FF_WALK_SOURCE, &r->source) &&
      ff_bvh_read(&clip, r->source.bytes, r->source.size, &call->error))
    ff_clip_write_frames(&call->out, &clip, r->first_frame, r->frames);
  ff_bvh_free(&clip);
}

static void get_frames(ff_call *call) {
  request *r = begin(call);
  r->first_frame = (uint32_t)ff_query_whole(call, "first", 0, FF_BVH_MAX_BYTES, 0);
  r->frames = (uint32_t)ff_query_whole(call, "count", 0, MAX_FRAMES, DEFAULT_FRAMES);
  if (!ff_refused(call)) ff_call_read(call, read_frames, NULL);
}

#define W FF_WORLD_PATH

const ff_route FF_WALK_ROUTES[] = {
    {"POST", W "/walks", FF_EDITOR, FF_TAKES_FILE, create_clip, check_upload},
    {"GET", W "/walks", FF_VISITOR, 0, list_clips, NULL},
    {"GET", W "/walks/{id}", FF_VISITOR, 0, get_clip, NULL},
    {"PATCH", W "/walks/{id}", FF_EDITOR, FF_TAKES_JSON, patch_clip, NULL},
    {"DELETE", W "/walks/{id}", FF_EDITOR, 0, delete_clip, NULL},
    {"GET", W "/walks/{id}/cycle", FF_VISITOR, 0, get_cycle, NULL},
    {"GET", W "/walks/{id}/frames", FF_VISITOR, 0, get_frames, NULL},
    {0},
};
