/* How a soft object's simulation stands, what a viewer needs to decode it, and putting it back to rest. */
#include <stdlib.h>

#include "server/api/handlers.h"
#include "server/world/tissues/soft.h"

#define W FF_WORLD_PATH

/* The named object if it is soft, or NULL once the call has been refused. */
static ff_object *named_soft(ff_call *call) {
  ff_object *object = ff_named_object(call);
  if (!object || object->soft) return object;
  ff_refuse(call, 409, "Object `%s` has no tissue. PATCH it with {\"body\": \"soft\"} first.", call->id);
  return NULL;
}

static void write_level(ff_buffer *out, const ff_tissue_level *level, const ff_level_use *use) {
  ff_json_open(out, NULL, '{');
  ff_json_number(out, "tetrahedra", level->tetrahedra);
  ff_json_number(out, "spacing", ff_largest(level->spacing));
  ff_json_number(out, "active_tetrahedra", use->tetrahedra);
  ff_json_number(out, "active_points", use->points);
  ff_json_number(out, "ghost_points", use->ghosts);
  ff_json_number(out, "time_step", use->time_step);
  ff_json_close(out, '}');
}

static void answer_state(ff_call *call, const ff_soft_object *soft) {
  const ff_soft_report *shown = &soft->shown;
  ff_buffer *out = &call->out;
  ff_json_open(out, NULL, '{');
  ff_json_bool(out, "asleep", soft->asleep);
  ff_json_number(out, "resets", soft->resets);
  ff_json_number(out, "volume", ff_tissue_volume_in(soft->model, &shown->view));
  ff_json_number(out, "rest_volume", soft->model->volume);
  ff_json_numbers(out, "centre", ff_rounded3(ff_box_centre(shown->view.bounds)).at, 3);
  ff_json_number(out, "load", soft->asleep ? 0 : ff_rounded(shown->load));
  ff_json_open(out, "levels", '[');
  double active = 0;
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) {
    write_level(out, &soft->model->levels[level], &shown->news.levels[level]);
    active += shown->news.levels[level].tetrahedra;
  }
  ff_json_close(out, ']');
  ff_json_number(out, "active_tetrahedra", active);
  ff_json_close(out, '}');
  ff_answer(call, 200);
}

static void get_tissue(ff_call *call) {
  const ff_object *object = named_soft(call);
  if (object) answer_state(call, object->soft);
}

static void reset_tissue(ff_call *call) {
  ff_object *object = named_soft(call);
  if (!object) return;
  ff_soft_reset(call->world, object);
  answer_state(call, object->soft);
}

typedef struct {
  ff_tissue_model *model;
  uint32_t layout;
} layout_job;

static void clear_layout_job(void *state) { ff_tissue_model_release(((layout_job *)state)->model); }

static void write_lattice(ff_buffer *out, const ff_tissue_model *model) {
  ff_json_numbers(out, "origin", ff_add(model->centre, model->corner).at, 3);
  ff_json_numbers(out, "spacing", model->levels[FF_FINEST].spacing.at, 3);
  ff_json_open(out, "axes", '[');
  for (int axis = 0; axis < 3; axis++) ff_json_numbers(out, NULL, model->axes.axis[axis].at, 3);
  ff_json_close(out, ']');
  ff_box pins = ff_tissue_pins(model);
  if (model->is_pinned)
    ff_box_write(out, "pinned", (ff_box){ff_add(pins.min, model->centre), ff_add(pins.max, model->centre)});
}

static void write_surface(ff_buffer *out, const ff_tissue_model *model, const ff_tissue_encoder *encoder) {
  uint32_t *numbers = ff_alloc(model->cell_count, sizeof *numbers), count = 0;
  ff_json_open(out, "cells", '[');
  for (size_t i = 0; i < model->vertices.count; i++) {
    uint32_t index = model->vertices.items[i].cell;
    if (numbers[index]) continue;
    numbers[index] = ++count;
    for (int axis = 0; axis < 3; axis++) ff_json_number(out, NULL, model->cells[index].at[axis]);
    for (int k = 0; k < 8; k++) ff_json_number(out, NULL, encoder->numbers[model->cells[index].corners[k]]);
  }
  ff_json_close(out, ']');
  ff_json_open(out, "vertex_cells", '[');
  for (size_t i = 0; i < model->vertices.count; i++)
    ff_json_number(out, NULL, numbers[model->vertices.items[i].cell] - 1);
  ff_json_close(out, ']');
  ff_json_open(out, "positions", '[');
  for (size_t i = 0; i < 3 * model->vertices.count; i++)
    ff_json_number(out, NULL,
                   round((model->centre.at[i % 3] + model->vertices.items[i / 3].rest[i % 3]) * 1e6) / 1e6);
  ff_json_close(out, ']');
  ff_json_open(out, "indices", '[');
  for (size_t i = 0; i < model->indices.count; i++) ff_json_number(out, NULL, model->indices.items[i]);
  ff_json_close(out, ']');
  free(numbers);
}

static void write_layout(ff_call *call) {
  const layout_job *job = call->state;
  ff_tissue_encoder encoder = ff_tissue_encoder_new(job->model);
  ff_buffer *out = &call->out;
  ff_json_open(out, NULL, '{');
  ff_json_number(out, "layout", job->layout);
  ff_json_number(out, "levels", FF_TISSUE_LEVELS);
  double metres = encoder.quantum;
  ff_json_numbers(out, "quanta", (double[]){metres, metres, metres, FF_STRAIN_QUANTUM, FF_LEVEL_QUANTUM},
                  FF_TISSUE_CHANNELS);
  ff_json_number(out, "roots", encoder.roots);
  ff_json_open(out, "parents", '[');
  for (uint32_t i = encoder.roots; i < encoder.count; i++)
    for (int side = 0; side < 2; side++)
      ff_json_number(out, NULL, encoder.numbers[job->model->points[encoder.points[i]].parents[side]]);
  ff_json_close(out, ']');
  write_lattice(out, job->model);
  write_surface(out, job->model, &encoder);
  ff_json_close(out, '}');
  ff_tissue_encoder_free(&encoder);
}

static void get_layout(ff_call *call) {
  const ff_object *object = named_soft(call);
  if (!object) return;
  layout_job *job = ff_call_state(call, sizeof *job, clear_layout_job);
  *job = (layout_job){ff_tissue_model_hold(object->soft->model), object->soft->layout};
  ff_call_offload(call, call->host->reading, write_layout, NULL);
}

const ff_route FF_TISSUE_ROUTES[] = {
    {"GET", W "/objects/{id}/tissue", FF_VISITOR, 0, get_tissue, NULL},
    {"GET", W "/objects/{id}/tissue/layout", FF_VISITOR, 0, get_layout, NULL},
    {"POST", W "/objects/{id}/tissue/reset", FF_EDITOR, 0, reset_tissue, NULL},
    {0}};
