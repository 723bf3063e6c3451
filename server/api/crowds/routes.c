#include "server/api/crowds/reports.h"

typedef struct {
  ff_crowd_plan plan;
  ff_survey survey;
  ff_crowd_route *route; /* until the world has it */
  uint64_t number;
} creation;

static void clear_creation(void *state) {
  creation *c = state;
  ff_survey_free(&c->survey);
  if (c->route) ff_route_free(c->route);
}

ff_crowd *ff_named_crowd(ff_call *call, const char *id) {
  ff_crowd *crowd = ff_crowd_find(ff_crowds_of(call->world), ff_number_in_id('c', id));
  if (!crowd) ff_refuse(call, 404, "This world has no crowd `%.64s`. GET its /crowds lists them.", id);
  return crowd;
}

static void write_crowd(ff_call *call, const void *items, size_t index) {
  const ff_crowd *crowd = ((ff_crowd *const *)items)[index];
  ff_crowd_progress progress = crowd->progress;
  uint32_t count = crowd->plan.endless ? progress.released : crowd->plan.spec.count;
  ff_buffer *out = &call->out;
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "id", ff_id_with('c', crowd->number).text);
  ff_json_number(out, "count", count);
  ff_json_number(out, "waiting", count - progress.released);
  ff_json_number(out, "walking", progress.walking);
  ff_json_number(out, "arrived", progress.arrived);
  ff_json_number(out, "stranded", progress.stranded);
  ff_json_number(out, "seconds", (double)crowd->frame / FF_CROWD_FRAME_RATE);
  ff_json_bool(out, "truncated", crowd->recording.truncated);
  ff_crowd_plan_write_members(out, &crowd->plan);
  ff_json_close(out, '}');
}

static void find_route(ff_call *call) {
  creation *c = call->state;
  c->route = ff_survey_route(&c->survey, &c->plan.spec, &call->error);
  if (c->route && ff_route_check(c->route, &call->error)) c->plan.cut_off = ff_route_cut_off(c->route);
}

static void store_crowd(ff_call *call, ff_db *db) {
  creation *c = call->state;
  ff_buffer definition = {0};
  ff_json_open(&definition, NULL, '{');
  if (!c->plan.endless) ff_json_number(&definition, "count", c->plan.spec.count);
  ff_crowd_plan_write_members(&definition, &c->plan);
  ff_json_close(&definition, '}');
  c->number = ff_db_add_crowd(db, definition.bytes);
  ff_buffer_free(&definition);
}

static void crowd_stored(ff_call *call) {
  creation *c = call->state;
  if (c->number > INT32_MAX) {
    ff_refuse(call, 500, "The world's file has run out of ids for crowds. It may be damaged.");
    return;
  }
  ff_crowd *crowd =
      ff_world_add_crowd(call->world, (uint32_t)c->number, &c->plan, c->route, c->survey.signature);
  c->route = NULL;
  ff_survey_return(&c->survey, call->world);
  write_crowd(call, &crowd, 0);
  ff_answer(call, 201);
}

static void route_found(ff_call *call) { ff_call_commit(call, store_crowd, crowd_stored); }

static void create_crowd(ff_call *call) {
  creation *c = ff_call_state(call, sizeof *c, clear_creation);
  const ff_world_crowds *crowds = ff_crowds_of(call->world);
  if (ff_crowd_plan_read(&c->plan, call->body, (double)call->host->options->max_coordinate, &call->error) &&
      (crowds->all.count >= FF_MAX_CROWDS || crowds->under_way.count >= FF_MAX_CROWDS_UNDER_WAY))
    ff_error_set(&call->error, 422,
                 "This world is at its limit of %d crowds, or of %d under way. Delete one first.",
                 FF_MAX_CROWDS, FF_MAX_CROWDS_UNDER_WAY);
  if (ff_refused(call)) return;
  ff_survey_take(&c->survey, call->world);
  ff_call_offload(call, call->host->scouting, find_route, route_found);
}

static void list_crowds(ff_call *call) {
  const ff_world_crowds *crowds = ff_crowds_of(call->world);
  ff_page_write(call, ff_page_asked(call), crowds->all.count, write_crowd, crowds->all.items);
  ff_answer(call, 200);
}

static void get_crowd(ff_call *call) {
  ff_crowd *crowd = ff_named_crowd(call, call->id);
  if (!crowd) return;
  write_crowd(call, &crowd, 0);
  ff_answer(call, 200);
}

static void erase_crowd(ff_call *call, ff_db *db) { ff_db_delete_crowd(db, ff_number_in_id('c', call->id)); }

static void crowd_erased(ff_call *call) {
  ff_world_remove_crowd(call->world, ff_named_crowd(call, call->id));
  ff_answer(call, 204);
}

static void delete_crowd(ff_call *call) {
  if (ff_named_crowd(call, call->id)) ff_call_commit(call, erase_crowd, crowd_erased);
}

#define W FF_WORLD_PATH

const ff_route FF_CROWD_ROUTES[] = {
    {"POST", W "/crowds", FF_EDITOR, FF_EDITS | FF_TAKES_JSON, create_crowd, NULL},
    {"GET", W "/crowds", FF_VISITOR, 0, list_crowds, NULL},
    {"GET", W "/crowds/{id}", FF_VISITOR, 0, get_crowd, NULL},
    {"DELETE", W "/crowds/{id}", FF_EDITOR, FF_EDITS, delete_crowd, NULL},
    {"GET", W "/crowds/{id}/trajectories", FF_VISITOR, 0, ff_get_trajectories, NULL},
    {"GET", W "/crowds/{id}/emptying", FF_VISITOR, 0, ff_get_emptying, NULL},
    {"GET", W "/density", FF_VISITOR, 0, ff_get_density, NULL},
    {"GET", W "/flow", FF_VISITOR, 0, ff_get_flow, NULL},
    {0},
};
