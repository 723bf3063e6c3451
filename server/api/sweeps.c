#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/api/handlers.h"

enum { MAX_SWEEPS = 10000, BETWEEN_CLOCK_READINGS = 16 };
static const double SMALLEST_RADIUS = 1e-4, LARGEST_SIZE = 1000;

typedef struct {
  ff_capsule capsule;
  ff_vec3 to;
  ff_hit hit;
  uint64_t object;
} sweep;

typedef struct {
  FF_LIST(sweep) sweeps;
  size_t done;
  double seconds;
} batch;

static void clear_batch(void *state) { free(((batch *)state)->sweeps.items); }

static void read_sweep(ff_call *call, batch *b, const cJSON *json) {
  static const char *const KNOWN[] = {"from", "to", "radius", "height", NULL};
  double limit = (double)call->host->options->max_coordinate;
  char prefix[32];
  snprintf(prefix, sizeof prefix, "sweeps[%zu].", b->sweeps.count);
  ff_fields fields = ff_fields_of(json, prefix, KNOWN, &call->error);
  sweep s = {.capsule = ff_avatar_capsule(ff_splat(0))};
  ff_field_require(&fields, "from");
  ff_field_require(&fields, "to");
  ff_field_point(&fields, "from", limit, &s.capsule.feet);
  ff_field_point(&fields, "to", limit, &s.to);
  ff_field_number(&fields, "radius", SMALLEST_RADIUS, LARGEST_SIZE, &s.capsule.radius);
  ff_field_number(&fields, "height", 0, 2 * LARGEST_SIZE, &s.capsule.height);
  if (s.capsule.height < 2 * s.capsule.radius * (1 - 1e-9))
    ff_field_refuse(&fields, "height",
                    "is the capsule's full height, so it must be at least twice its radius.");
  FF_PUSH(b->sweeps, s);
}

static void read_sweeps(ff_call *call) {
  ff_fields fields = ff_fields_of(call->body, "", (const char *const[]){"sweeps", NULL}, &call->error);
  const cJSON *list = ff_field(&fields, "sweeps");
  if (!cJSON_IsArray(list))
    ff_field_refuse(&fields, "sweeps", "must be an array of {from, to, radius, height}.");
  if (cJSON_GetArraySize(list) > MAX_SWEEPS)
    ff_field_refuse(&fields, "sweeps", "is past the limit of 10,000 in one request. Send several.");
  for (const cJSON *item = list ? list->child : NULL; item && ff_fields_ok(&fields); item = item->next)
    read_sweep(call, call->state, item);
}

static void write_results(ff_call *call) {
  const batch *b = call->state;
  ff_buffer *out = &call->out;
  ff_json_open(out, NULL, '{');
  ff_json_open(out, "results", '[');
  for (size_t i = 0; i < b->sweeps.count; i++) {
    const sweep *s = &b->sweeps.items[i];
    ff_json_open(out, NULL, '{');
    ff_json_bool(out, "hit", s->hit.hit);
    ff_json_number(out, "distance", s->hit.hit ? round(s->hit.distance * 1e6) / 1e6 : s->hit.distance);
    if (ff_length(s->hit.normal) > 0) ff_json_numbers(out, "normal", ff_rounded3(s->hit.normal).at, 3);
    if (s->object) ff_json_string(out, "object", ff_object_id_of(s->object).text);
    ff_json_close(out, '}');
  }
  ff_json_close(out, ']');
  ff_json_number(out, "cpu_seconds", round(b->seconds * 1e6) / 1e6);
  ff_json_close(out, '}');
}

static void run_sweep(ff_world *world, sweep *s) {
  ff_capsule end = {s->to, s->capsule.radius, s->capsule.height};
  ff_scene_near(&world->scene, ff_box_join(ff_capsule_box(s->capsule), ff_capsule_box(end)), &world->scratch);
  ff_surroundings near = ff_surroundings_of(&world->scratch, world->settings.ground);
  s->hit = ff_sweep_to(&near, s->capsule, s->to);
  if (s->hit.collider) s->object = ((const ff_object *)s->hit.collider->owner)->spec.number;
}

static void run_slice(ff_call *call) {
  batch *b = call->state;
  ff_slice slice = ff_slice_begin();
  double start = ff_thread_seconds();
  bool yielded = false;
  while (b->done < b->sweeps.count && !yielded) {
    run_sweep(call->world, &b->sweeps.items[b->done++]);
    bool was_long = call->world->scratch.count > BETWEEN_CLOCK_READINGS;
    yielded = (was_long || b->done % BETWEEN_CLOCK_READINGS == 0) && ff_call_yield(call, slice, run_slice);
  }
  b->seconds += ff_thread_seconds() - start;
  if (!yielded) ff_call_offload(call, call->host->reading, write_results, NULL);
}

void ff_run_sweeps(ff_call *call) {
  ff_call_state(call, sizeof(batch), clear_batch);
  ff_call_offload(call, call->host->reading, read_sweeps, run_slice);
}
