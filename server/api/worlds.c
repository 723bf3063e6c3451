#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/api/handlers.h"
#include "server/world/crowds/crowds.h"

enum { MAX_TICKS_A_STEP = 3600 * FF_TICK_RATE };

static void make_world(ff_call *call) {
  const ff_world_summary *summary = call->state;
  ff_directory_create(call->host->directory, summary->name, &summary->settings, &call->error);
}

void ff_answer_new_world(ff_call *call) {
  ff_world_summary_write(&call->out, NULL, call->state);
  ff_answer(call, 201);
}

void ff_create_world(ff_call *call) {
  ff_world_summary *summary = ff_call_state(call, sizeof *summary, NULL);
  *summary = (ff_world_summary){.settings = ff_default_settings(), .role = call->access.role};
  ff_fields fields = ff_fields_of(call->body, "", NULL, &call->error);
  const char *name = "";
  ff_field_require(&fields, "name");
  if (ff_field_text(&fields, "name", FF_WORLD_NAME_SIZE - 1, &name) && !ff_is_world_name(name))
    ff_field_refuse(&fields, "name",
                    "must be 1 to 64 letters (a to z), digits, - or _, since it becomes part of links.");
  ff_settings_read(&summary->settings, call->body, (double)call->host->options->max_coordinate, &call->error);
  if (ff_refused(call)) return;
  snprintf(summary->name, sizeof summary->name, "%s", name);
  ff_call_offload(call, call->host->writing, make_world, ff_answer_new_world);
}

static void write_summary(ff_call *call, const void *items, size_t index) {
  ff_world_summary_write(&call->out, NULL, (const ff_world_summary *)items + index);
}

void ff_list_worlds(ff_call *call) {
  ff_world_summaries worlds = {0};
  ff_directory_list(call->host->directory, &call->token, &worlds);
  ff_page_write(call, ff_page_asked(call), worlds.count, write_summary, worlds.items);
  /* One more member in the page just closed, so that a client knows whether it may create worlds. */
  call->out.size--;
  ff_json_bool(&call->out, "admin", call->access.role == FF_ADMIN);
  ff_json_close(&call->out, '}');
  free(worlds.items);
  ff_answer(call, 200);
}

void ff_get_world(ff_call *call) {
  ff_world_summary summary = ff_world_summarise(call->world, call->access.role);
  ff_world_summary_write(&call->out, NULL, &summary);
  ff_answer(call, 200);
}

static void store_settings(ff_call *call, ff_db *db) { ff_settings_store(db, call->state); }

static void settings_stored(ff_call *call) {
  ff_world_set_settings(call->world, call->state);
  ff_get_world(call);
}

void ff_patch_world(ff_call *call) {
  ff_settings *settings = ff_call_state(call, sizeof *settings, NULL);
  *settings = call->world->settings;
  ff_fields fields = ff_fields_of(call->body, "", NULL, &call->error);
  const char *name;
  if (ff_field_text(&fields, "name", FF_WORLD_NAME_SIZE - 1, &name) && strcmp(name, call->world->name) != 0)
    ff_field_refuse(&fields, "name",
                    "cannot be changed while the server runs. Stop it and rename the world's file.");
  ff_settings_read(settings, call->body, (double)call->host->options->max_coordinate, &call->error);
  if (!ff_refused(call)) ff_call_commit(call, store_settings, settings_stored);
}

typedef struct {
  ff_deletion deletion;
  ff_call *call;
} pending_deletion;

static void world_deleted(ff_deletion *deletion) {
  ff_call *call = FF_CONTAINER(deletion, pending_deletion, deletion)->call;
  call->error = deletion->error;
  ff_answer(call, 204);
}

static void delete_unopened(ff_job *job) {
  ff_call *call = FF_CONTAINER(job, ff_call, job);
  ff_directory_delete(call->host->directory, call->visit.name, &call->error);
  ff_answer(call, 204);
}

void ff_delete_world(ff_call *call) {
  if (!call->world) {
    call->job = (ff_job){.work = delete_unopened};
    ff_pool_submit(call->host->writing, &call->job);
    return;
  }
  pending_deletion *pending = ff_call_state(call, sizeof *pending, NULL);
  *pending = (pending_deletion){{.done = world_deleted}, call};
  /* The world cannot close while this call holds it. */
  ff_world *world = call->world;
  call->world = NULL;
  call->has_turn = false;
  ff_world_close(world, &pending->deletion);
  ff_world_end_edit(world);
  ff_world_release(world);
}

void ff_get_stats(ff_call *call) {
  const ff_world *world = call->world;
  ff_tick_times times = ff_tick_times_of(&world->ticker);
  ff_buffer *out = &call->out;
  ff_json_open(out, NULL, '{');
  ff_json_number(out, "tick", (double)world->tick);
  ff_json_number(out, "avatars", world->occupants.count);
  ff_json_number(out, "bodies", world->dynamics.bodies ? ff_bodies_count(world->dynamics.bodies) : 0);
  ff_json_number(out, "bodies_awake", world->dynamics.bodies ? ff_bodies_awake(world->dynamics.bodies) : 0);
  ff_json_number(out, "pedestrians", ff_pedestrian_count(world));
  ff_json_open(out, "tick_ms", '{');
  ff_json_number(out, "p50", ff_rounded(times.p50));
  ff_json_number(out, "p99", ff_rounded(times.p99));
  ff_json_number(out, "max", ff_rounded(times.max));
  ff_json_close(out, '}');
  ff_json_number(out, "late_ticks", (double)world->ticker.late);
  ff_json_close(out, '}');
  ff_answer(call, 200);
}

static void answer_tick(ff_call *call) {
  ff_json_open(&call->out, NULL, '{');
  ff_json_number(&call->out, "tick", (double)call->world->tick);
  ff_json_close(&call->out, '}');
  ff_answer(call, 200);
}

static void advance(ff_call *call) {
  uint32_t *left = call->state;
  if (!call->world->settings.paused) {
    ff_refuse(call, 409, "Only a paused world can be stepped. PATCH it with {\"paused\": true} first.");
    return;
  }
  for (ff_slice slice = ff_slice_begin(); *left > 0; --*left) {
    /* Waiting for mends, clusters and scripts makes the result the same however fast the workers are. */
    if (ff_call_await_quiet(call, advance) || ff_call_yield(call, slice, advance)) return;
    if (call->world->tick % FF_LOG_EVERY == 0 && call->world->has_new_ghosts) {
      call->world->has_new_ghosts = false;
      ff_call_save(call, advance);
      return;
    }
    ff_place_waiting(call->world);
    ff_tick_advance(call->world, false);
  }
  if (ff_call_await_quiet(call, advance)) return;
  ff_call_save(call, answer_tick);
}

void ff_step_world(ff_call *call) {
  ff_fields fields = ff_fields_of(call->body, "", (const char *const[]){"ticks", NULL}, &call->error);
  ff_field_require(&fields, "ticks");
  ff_field_whole(&fields, "ticks", 0, MAX_TICKS_A_STEP, ff_call_state(call, sizeof(uint32_t), NULL));
  if (!ff_refused(call)) advance(call);
}
