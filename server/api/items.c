/* The routes of every collection. Items are read from the file when asked for, and each edit is checked
 * against the stored item inside its own transaction. */
#include "db/items.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/api/collections.h"
#include "server/api/handlers.h"
#include "server/base/clock.h"

typedef struct {
  ff_call *call;
  const ff_collection *collection;
  ff_page page;
  uint64_t number, next;
  uint32_t version;
  ff_id invite;
  cJSON *document;
  char id[24];
} item_call;

static void clear_item_call(void *state) { cJSON_Delete(((item_call *)state)->document); }

static item_call *begin(ff_call *call) {
  item_call *c = ff_call_state(call, sizeof *c, clear_item_call);
  *c = (item_call){.call = call, .collection = ff_collection_in(call->route->pattern)};
  if (call->id && call->id[0] == c->collection->letter) c->number = strtoull(call->id + 1, NULL, 10);
  return c;
}

static void name_item(item_call *c) {
  snprintf(c->id, sizeof c->id, "%c%" PRIu64, c->collection->letter, c->number);
}

static void take_item(item_call *c, const ff_item *item) {
  cJSON_Delete(c->document);
  c->document = cJSON_Parse(item->document);
  c->number = item->number;
  c->version = item->version;
  snprintf(c->invite.text, sizeof c->invite.text, "%s", item->invite);
  name_item(c);
}

static void write_item(const item_call *c) {
  ff_buffer *out = &c->call->out;
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "id", c->id);
  ff_json_number(out, "version", c->version);
  for (const cJSON *member = cJSON_IsObject(c->document) ? c->document->child : NULL; member;
       member = member->next)
    ff_json_tree(out, member->string, member);
  ff_json_close(out, '}');
}

static bool list_item(void *context, const ff_item *item) {
  item_call *c = context;
  if (!c->page.limit--) {
    c->next = item->number;
    return false;
  }
  take_item(c, item);
  write_item(c);
  return true;
}

static void read_page(ff_call *call, ff_db *db) {
  item_call *c = call->state;
  ff_page_open(call);
  ff_db_each_item(db, c->collection->name, c->page.cursor, list_item, c);
  ff_page_close(call, c->next);
}

void ff_list_items(ff_call *call) {
  begin(call)->page = ff_page_asked(call);
  if (!ff_refused(call)) ff_call_read(call, read_page, NULL);
}

static bool take_first(void *context, const ff_item *item) {
  take_item(context, item);
  return false;
}

static bool find_item(ff_call *call, ff_db *db) {
  item_call *c = call->state;
  ff_db_each_item(db, c->collection->name, c->number, take_first, c);
  if (cJSON_IsObject(c->document) && strcmp(c->id, call->id) == 0) return true;
  return FF_FAIL(&call->error, 404, "There is no `%.64s` among this world's %s. It may have been deleted.",
                 call->id, c->collection->name);
}

static void read_item(ff_call *call, ff_db *db) {
  if (!find_item(call, db)) return;
  write_item(call->state);
  ff_call_tag(call, ((item_call *)call->state)->version);
}

void ff_get_item(ff_call *call) {
  begin(call);
  ff_call_read(call, read_item, NULL);
}

static bool check_body(ff_call *call, bool is_new) {
  /* Only ever written, and let through so that an item can be sent back as it came. */
  static const char *const WRITTEN[] = {"id", "version", "time", "who", "author"};
  const ff_collection *collection = ((item_call *)call->state)->collection;
  for (size_t i = 0; cJSON_IsObject(call->body) && i < FF_COUNT(WRITTEN); i++)
    cJSON_DeleteItemFromObjectCaseSensitive(call->body, WRITTEN[i]);
  ff_fields fields = ff_fields_of(call->body, "", collection->fields, &call->error);
  ff_collection_check(collection, &fields, is_new, (double)call->host->options->max_coordinate);
  return !ff_refused(call);
}

static void merge_and_store(ff_call *call, ff_db *db) {
  item_call *c = call->state;
  for (const char *const *name = c->collection->fields; *name; name++) {
    cJSON *value = cJSON_DetachItemFromObjectCaseSensitive(call->body, *name);
    if (!value) continue;
    cJSON_DeleteItemFromObjectCaseSensitive(c->document, *name);
    cJSON_AddItemToObject(c->document, *name, value);
  }
  ff_buffer text = {0};
  ff_json_tree(&text, NULL, c->document);
  c->number = ff_db_put_item(
      db, &(ff_item){c->number, c->collection->name, c->invite.text, text.bytes, ++c->version});
  ff_buffer_free(&text);
  name_item(c);
  write_item(c);
  ff_call_tag(call, c->version);
}

static void announce(ff_call *call) {
  const item_call *c = call->state;
  ff_world *world = call->world;
  if (world->observer)
    world->observer->on_item(world, c->collection->name, c->id, call->out.size ? call->out.bytes : "null");
  if (call->id)
    ff_answer(call, call->out.size ? 200 : 204);
  else
    ff_answer(call, 201);
}

static void add_item(ff_call *call, ff_db *db) {
  const ff_collection *collection = ((item_call *)call->state)->collection;
  if (collection->forgets_oldest) ff_db_keep_newest_items(db, collection->name, collection->most - 1);
  if (ff_db_count_items(db, collection->name) < collection->most)
    merge_and_store(call, db);
  else
    ff_error_set(&call->error, 422, "This world is at its limit of %" PRIu64 " %s. Delete some first.",
                 collection->most, collection->name);
}

void ff_create_item(ff_call *call) {
  item_call *c = begin(call);
  if (!check_body(call, true)) return;
  if (c->collection->is_talk && call->caller &&
      !ff_allowance_take(&call->caller->talk, uv_now(&call->world->shard->loop), 1, 10)) {
    ff_refuse(call, 429,
              "That is past the limit of about one message a second. Wait a moment and send it again.");
    return;
  }
  c->invite = call->access.invite;
  c->document = cJSON_CreateObject();
  cJSON_AddStringToObject(c->document, "time", ff_format_time(ff_now()).text);
  cJSON_AddItemToObject(c->document, "who",
                        call->caller ? cJSON_CreateString(call->caller->id.text) : cJSON_CreateNull());
  cJSON_AddStringToObject(c->document, "author", call->caller ? call->caller->name : "API");
  ff_call_commit(call, add_item, announce);
}

static bool find_item_to_edit(ff_call *call, ff_db *db) {
  const item_call *c = call->state;
  if (!find_item(call, db)) return false;
  if (call->access.role < FF_EDITOR && strcmp(c->invite.text, call->access.invite.text) != 0)
    return FF_FAIL(&call->error, 403,
                   "It was made with another invite, so changing it needs the role editor.");
  return ff_call_has_seen(call, c->version);
}

static void change_item(ff_call *call, ff_db *db) {
  if (find_item_to_edit(call, db)) merge_and_store(call, db);
}

void ff_patch_item(ff_call *call) {
  begin(call);
  if (check_body(call, false)) ff_call_commit(call, change_item, announce);
}

static void erase_item(ff_call *call, ff_db *db) {
  if (find_item_to_edit(call, db)) ff_db_delete_item(db, ((item_call *)call->state)->number);
}

void ff_delete_item(ff_call *call) {
  begin(call);
  ff_call_commit(call, erase_item, announce);
}
