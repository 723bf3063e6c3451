/* The table of routes, and admitting a call to one. */
#include <stdio.h>
#include <string.h>

#include "server/api/handlers.h"

#define W FF_WORLD_PATH
#define EDIT_WITH_JSON (FF_EDITS | FF_TAKES_JSON)

static const ff_route ROUTES[] = {
    {"GET", "/node", FF_ADMIN, 0, ff_get_node, NULL},
    {"PATCH", "/node", FF_ADMIN, FF_TAKES_JSON, ff_patch_node, NULL},

    {"POST", "/worlds", FF_ADMIN, FF_TAKES_JSON, ff_create_world, NULL},
    {"GET", "/worlds", FF_VISITOR, 0, ff_list_worlds, NULL},
    {"GET", W, FF_VISITOR, 0, ff_get_world, NULL},
    {"PATCH", W, FF_EDITOR, EDIT_WITH_JSON, ff_patch_world, NULL},
    {"DELETE", W, FF_OWNER, FF_EDITS | FF_EVEN_IF_DAMAGED, ff_delete_world, NULL},
    {"GET", W "/file", FF_OWNER, 0, ff_download_world, NULL},
    {"POST", W "/file", FF_ADMIN, FF_TAKES_FILE | FF_MAKES_WORLD, ff_upload_world, NULL},
    {"GET", W "/stats", FF_VISITOR, 0, ff_get_stats, NULL},
    {"POST", W "/step", FF_EDITOR, FF_TAKES_JSON, ff_step_world, NULL},

    {"POST", W "/invites", FF_OWNER, EDIT_WITH_JSON, ff_create_invite, NULL},
    {"GET", W "/invites", FF_OWNER, 0, ff_list_invites, NULL},
    {"GET", W "/invites/{id}", FF_OWNER, 0, ff_get_invite, NULL},
    {"DELETE", W "/invites/{id}", FF_OWNER, FF_EDITS, ff_delete_invite, NULL},

    {"POST", W "/assets", FF_EDITOR, FF_TAKES_FILE, ff_create_asset, ff_check_upload},
    {"GET", W "/assets", FF_VISITOR, 0, ff_list_assets, NULL},
    {"GET", W "/assets/{id}", FF_VISITOR, 0, ff_get_asset, NULL},
    {"GET", W "/assets/{id}/model", FF_VISITOR, 0, ff_get_model, NULL},
    {"DELETE", W "/assets/{id}", FF_EDITOR, FF_EDITS, ff_delete_asset, NULL},

    {"POST", W "/objects", FF_EDITOR, EDIT_WITH_JSON, ff_create_objects, NULL},
    {"GET", W "/objects", FF_VISITOR, 0, ff_list_objects, NULL},
    {"GET", W "/objects/{id}", FF_VISITOR, 0, ff_get_object, NULL},
    {"PATCH", W "/objects/{id}", FF_EDITOR, EDIT_WITH_JSON, ff_patch_object, NULL},
    {"DELETE", W "/objects/{id}", FF_EDITOR, FF_EDITS, ff_delete_object, NULL},
    {"GET", W "/objects/{id}/map", FF_VISITOR, 0, ff_get_map, NULL},
    {"GET", W "/objects/{id}/script", FF_EDITOR, 0, ff_get_script, NULL},

    {"GET", W "/people", FF_VISITOR, 0, ff_list_people, NULL},
    {"DELETE", W "/people/{id}", FF_OWNER, FF_EDITS, ff_kick_person, NULL},

    {"POST", W "/notes", FF_VISITOR, FF_TAKES_JSON, ff_create_item, NULL},
    {"GET", W "/notes", FF_VISITOR, 0, ff_list_items, NULL},
    {"GET", W "/notes/{id}", FF_VISITOR, 0, ff_get_item, NULL},
    {"PATCH", W "/notes/{id}", FF_VISITOR, FF_TAKES_JSON, ff_patch_item, NULL},
    {"DELETE", W "/notes/{id}", FF_VISITOR, 0, ff_delete_item, NULL},
    {"POST", W "/viewpoints", FF_EDITOR, FF_TAKES_JSON, ff_create_item, NULL},
    {"GET", W "/viewpoints", FF_VISITOR, 0, ff_list_items, NULL},
    {"GET", W "/viewpoints/{id}", FF_VISITOR, 0, ff_get_item, NULL},
    {"PATCH", W "/viewpoints/{id}", FF_EDITOR, FF_TAKES_JSON, ff_patch_item, NULL},
    {"DELETE", W "/viewpoints/{id}", FF_EDITOR, 0, ff_delete_item, NULL},
    {"POST", W "/tours", FF_EDITOR, FF_TAKES_JSON, ff_create_item, NULL},
    {"GET", W "/tours", FF_VISITOR, 0, ff_list_items, NULL},
    {"GET", W "/tours/{id}", FF_VISITOR, 0, ff_get_item, NULL},
    {"PATCH", W "/tours/{id}", FF_EDITOR, FF_TAKES_JSON, ff_patch_item, NULL},
    {"DELETE", W "/tours/{id}", FF_EDITOR, 0, ff_delete_item, NULL},
    {"POST", W "/chat", FF_VISITOR, FF_TAKES_JSON, ff_create_item, NULL},
    {"GET", W "/chat", FF_VISITOR, 0, ff_list_items, NULL},
    {"GET", W "/chat/{id}", FF_VISITOR, 0, ff_get_item, NULL},
    {"DELETE", W "/chat/{id}", FF_OWNER, 0, ff_delete_item, NULL},

    {"POST", W "/sweeps", FF_VISITOR, FF_TAKES_JSON, ff_run_sweeps, NULL},
    {"GET", W "/contacts", FF_VISITOR, 0, ff_list_logged_contacts, NULL},
    {"GET", W "/clusters", FF_VISITOR, 0, ff_list_clusters, NULL},
    {"GET", W "/heat", FF_VISITOR, 0, ff_list_heat, NULL},
    {"GET", W "/history", FF_VISITOR, 0, ff_list_history, NULL},
    {0},
};

static const ff_route *const TABLES[] = {
    ROUTES, FF_CROWD_ROUTES, FF_WALK_ROUTES, FF_EXERCISE_ROUTES, FF_TISSUE_ROUTES, FF_PATIENT_ROUTES};

enum { MAX_SEGMENTS = 8, NAME_SEGMENT = 1, ID_SEGMENT = 3, INNER_ID_SEGMENT = 5 };

typedef struct {
  const char *segments[MAX_SEGMENTS];
  int count;
} path;

/* Splits before it decodes, so that an escaped slash stays within its segment. No segments if it is no path.
 */
static path split_path(char *text) {
  path parts = {0};
  if (*text++ != '/') return parts;
  for (char *segment; text && *text && (segment = strsep(&text, "/"));) {
    if (parts.count == MAX_SEGMENTS || !*segment || !ff_percent_decode(segment, false)) return (path){0};
    parts.segments[parts.count++] = segment;
  }
  return parts;
}

static bool matches(const char *pattern, const path *parts) {
  for (int i = 0; i < parts->count; i++) {
    if (!*pattern++) return false;
    size_t length = strcspn(pattern, "/");
    if (*pattern != '{' && (strncmp(pattern, parts->segments[i], length) != 0 || parts->segments[i][length]))
      return false;
    pattern += length;
  }
  return !*pattern;
}

static bool find_route(ff_call *call, const char *method, const path *parts) {
  ff_buffer allowed = {0};
  for (size_t i = 0; i < FF_COUNT(TABLES); i++)
    for (const ff_route *route = TABLES[i]; route->method && !call->route; route++) {
      if (!matches(route->pattern, parts)) continue;
      if (strcmp(route->method, method) == 0) call->route = route;
      ff_buffer_printf(&allowed, "%s%s", allowed.size ? ", " : "", route->method);
    }
  if (!allowed.size) {
    ff_error_set(&call->error, 404, "There is no such route. protocol/openapi.yaml lists them.");
  } else if (!call->route) {
    ff_error_set(&call->error, 405, "This route does not take %.16s. Use %s.", method, allowed.bytes);
    ff_buffer_printf(&call->headers, "Allow: %s\r\n", allowed.bytes);
  }
  ff_buffer_free(&allowed);
  return call->route != NULL;
}

static bool has_role(ff_call *call) {
  ff_role needed = call->route->role;
  if (call->access.role >= needed) return true;
  if (needed == FF_ADMIN) return FF_FAIL(&call->error, 403, "This needs the admin token.");
  return FF_FAIL(&call->error, 403,
                 "This needs the role %s, and the token has %s. Ask an owner for an invite.",
                 FF_ROLE_NAMES[needed], FF_ROLE_NAMES[call->access.role]);
}

bool ff_call_admit(ff_call *call, const char *method, const char *target, const ff_hash *token) {
  if (!token)
    return FF_FAIL(&call->error, 401, "A token is needed. Send it as `Authorization: Bearer TOKEN`.");
  char *query = call->target = ff_strdup(target);
  path parts = split_path(strsep(&query, "?"));
  const char *name = parts.count > NAME_SEGMENT && strcmp(parts.segments[0], "worlds") == 0
                         ? parts.segments[NAME_SEGMENT]
                         : NULL;
  call->token = *token;
  /* The token comes first, so that a stranger learns nothing, not even which worlds exist. */
  call->access = ff_directory_access(call->host->directory, name, token);
  if (!call->access.role)
    return FF_FAIL(&call->error, 401,
                   "The token is not valid here. It may be for another world, expired or revoked; ask for a "
                   "new invite.");
  if (!find_route(call, method, &parts) || !has_role(call)) return false;
  if (name && !ff_is_world_name(name) && call->route->flags & FF_MAKES_WORLD)
    return FF_FAIL(&call->error, 422, "A world's name must be 1 to 64 letters (a to z), digits, - or _.");
  if (name && !ff_is_world_name(name))
    return FF_FAIL(&call->error, 404, "There is no world named `%.64s`. GET /api/v1/worlds lists them.",
                   name);

  snprintf(call->visit.name, sizeof call->visit.name, "%s", name ? name : "");
  call->id = parts.segments[ID_SEGMENT];
  call->inner_id = parts.segments[INNER_ID_SEGMENT];
  ff_query_parse(call, query);
  if (call->error.status) return false;
  if (call->json_only && call->route->flags & FF_TAKES_FILE)
    return FF_FAIL(&call->error, 415, "A file cannot be uploaded over the WebSocket. POST it by HTTP.");
  return !call->route->precheck || call->route->precheck(call);
}
