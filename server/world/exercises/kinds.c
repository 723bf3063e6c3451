/* The fields of each kind of exercise. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/training/board.h"
#include "server/training/hiding.h"
#include "server/training/patterns.h"
#include "server/training/trail.h"
#include "server/world/exercises/exercise.h"
#include "server/world/tissues/tissues.h"

const char *const FF_TARGET_NAMES[] = {"high", "low", "clutter", "lump"};
const char *const FF_TONE_TERM_NAMES[] = {"gain", "reach", "fade", "base", "rise", NULL};

static const double SHORTEST_PATH = 0.001, THINNEST = 1e-5, WIDEST = 1000;

uint64_t ff_secret_seed(void) { return strtoull(ff_new_id('s').text + 1, NULL, 16); }

static uint64_t seed_of(const ff_fields *fields) {
  uint32_t seed;
  return ff_field_whole(fields, "seed", 0, UINT32_MAX, &seed) ? seed : ff_secret_seed();
}

static ff_pattern example_pattern(const ff_exercise *exercise, const ff_fields *fields,
                                  double max_coordinate) {
  static ff_pattern (*const MAKERS[])(uint32_t) = {ff_maze_pattern, ff_loops_pattern, ff_labyrinth_pattern};
  ff_vec3 origin = ff_v3(0, 1.4, 0);
  ff_field_point(fields, "origin", max_coordinate - 1, &origin);
  ff_pattern pattern = MAKERS[exercise->example - FF_EXAMPLES](exercise->drill.level);
  for (size_t i = 0; i < pattern.path.count; i++)
    pattern.path.items[i] = ff_rounded3(ff_add(origin, pattern.path.items[i]));
  pattern.width = round(pattern.width * 1000) / 1000;
  return pattern;
}

static void read_path(const ff_fields *fields, double max_coordinate, ff_pattern *pattern) {
  const cJSON *path = ff_field(fields, "path"), *item;
  if (!path) return;
  pattern->path.count = 0;
  int count = cJSON_IsArray(path) ? cJSON_GetArraySize(path) : 0;
  if (count < 2 || count > FF_MOST_PATH_POINTS)
    ff_field_refuse(fields, "path", "must be a list of points [x,y,z]: at least 2, up to the limit of %d.",
                    FF_MOST_PATH_POINTS);
  cJSON_ArrayForEach(item, path) {
    if (!ff_fields_ok(fields)) return;
    ff_vec3 point = ff_splat(0);
    bool is_point = cJSON_IsArray(item) && cJSON_GetArraySize(item) == 3;
    for (int axis = 0; is_point && axis < 3; axis++) {
      point.at[axis] = cJSON_GetNumberValue(cJSON_GetArrayItem(item, axis));
      is_point = fabs(point.at[axis]) <= max_coordinate;
    }
    if (!is_point)
      ff_field_refuse(fields, "path",
                      "has at index %zu what is no point [x,y,z] within the coordinate limit of ±%g m "
                      "(--max-coordinate).",
                      pattern->path.count, max_coordinate);
    FF_PUSH(pattern->path, point);
  }
}

void ff_read_trace(ff_exercise *exercise, const ff_fields *fields, const ff_exercise_context *context) {
  ff_trace_drill *trace = &exercise->drill.trace;
  ff_pattern pattern = {0};
  if (exercise->example) {
    pattern = example_pattern(exercise, fields, context->max_coordinate);
  } else {
    ff_field_require(fields, "path");
    ff_field_require(fields, "width");
    ff_field_require(fields, "tolerance");
    if (ff_field(fields, "origin"))
      ff_field_refuse(fields, "origin", "places an `example`. A `path` is in world axes.");
  }
  read_path(fields, context->max_coordinate, &pattern);
  ff_field_number(fields, "width", THINNEST, WIDEST, &pattern.width);
  *trace = (ff_trace_drill){.width = pattern.width, .tolerance = pattern.width / 4};
  if (ff_field_number(fields, "tolerance", THINNEST / 4, WIDEST, &trace->tolerance) &&
      trace->tolerance > trace->width)
    ff_field_refuse(fields, "tolerance",
                    "must be no more than `width`: it is a distance from the path, within the corridor.");
  if (!ff_fields_ok(fields)) {
    free(pattern.path.items);
    return;
  }
  trace->line = ff_trail_new(pattern.path.items, pattern.path.count);
  if (trace->line->length < SHORTEST_PATH) ff_field_refuse(fields, "path", "must be at least 1 mm long.");
}

void ff_read_transfer(ff_exercise *exercise, const ff_fields *fields, const ff_exercise_context *context) {
  static const uint32_t PIECES[FF_LEVELS] = {1, 2, 3, 4, 6};
  ff_transfer_drill *transfer = &exercise->drill.transfer;
  *transfer = (ff_transfer_drill){ff_v3(0, 1, 0), PIECES[exercise->drill.level - 1],
                                  exercise->example == &FF_EXAMPLES[FF_EXAMPLE_HANDOVER]};
  ff_field_point(fields, "origin", context->max_coordinate, &transfer->origin);
  ff_field_whole(fields, "pieces", 1, FF_MOST_RINGS, &transfer->pieces);
  ff_field_bool(fields, "handover", &transfer->handover);
}

static void read_sound(ff_tone tones[FF_METALS], const ff_fields *outer) {
  memcpy(tones, FF_DEFAULT_TONES, sizeof FF_DEFAULT_TONES);
  if (!ff_field(outer, "sound")) return;
  char prefix[64], inner_prefix[64];
  ff_fields sound =
      ff_fields_in(outer, "sound", (const char *const[]){"high", "low", "clutter", NULL}, prefix);
  for (int metal = 0; metal < FF_METALS; metal++) {
    if (!ff_field(&sound, FF_TARGET_NAMES[metal])) continue;
    ff_fields terms = ff_fields_in(&sound, FF_TARGET_NAMES[metal], FF_TONE_TERM_NAMES, inner_prefix);
    for (int i = 0; i < FF_TONE_TERMS; i++)
      ff_field_number(&terms, FF_TONE_TERM_NAMES[i], FF_LOWEST_TONE.at[i], FF_HIGHEST_TONE.at[i],
                      &tones[metal].at[i]);
  }
}

static void read_targets(ff_exercise *exercise, const ff_fields *outer, double max_coordinate) {
  const cJSON *list = ff_field(outer, "targets"), *item;
  const ff_sweep_drill *lane = &exercise->drill.sweep;
  if (!cJSON_IsArray(list) || cJSON_GetArraySize(list) > FF_MOST_TARGETS)
    ff_field_refuse(outer, "targets", "must be a list of {kind, position}, up to the limit of %d.",
                    FF_MOST_TARGETS);
  cJSON_ArrayForEach(item, list) {
    if (!ff_fields_ok(outer)) return;
    char prefix[64];
    snprintf(prefix, sizeof prefix, "targets[%zu].", exercise->layout.count);
    ff_fields fields =
        ff_fields_of(item, prefix, (const char *const[]){"kind", "position", NULL}, outer->error);
    ff_target *target = &exercise->layout.items[exercise->layout.count++];
    int metal = FF_TARGET_HIGH;
    ff_field_require(&fields, "position");
    ff_field_choice(&fields, "kind", FF_TARGET_NAMES, FF_METALS, &metal);
    ff_field_point(&fields, "position", max_coordinate, &target->position);
    target->kind = (uint64_t)metal;
    ff_vec3 offset = ff_abs3(ff_sub(target->position, lane->origin));
    if (offset.x > lane->size[0] / 2 + THINNEST || offset.z > lane->size[1] / 2 + THINNEST)
      ff_field_refuse(&fields, "position", "must be in the lane, whose middle is `origin`, in world axes.");
  }
}

static void bury_targets(ff_exercise *exercise, const ff_fields *fields) {
  uint32_t level = exercise->drill.level, mines = 1 + level, clutter = level - 1;
  ff_field_whole(fields, "mines", 0, FF_MOST_TARGETS / 2, &mines);
  ff_field_whole(fields, "clutter", 0, FF_MOST_TARGETS / 2, &clutter);
  ff_layout *layout = &exercise->layout;
  for (uint32_t i = 0; i < mines; i++)
    layout->items[layout->count++].kind = i % 2 ? FF_TARGET_LOW : FF_TARGET_HIGH;
  for (uint32_t i = 0; i < clutter; i++) layout->items[layout->count++].kind = FF_TARGET_CLUTTER;
  uint64_t seed = seed_of(fields);
  if (ff_fields_ok(fields)) ff_bury_targets(&exercise->drill, layout, seed);
}

void ff_read_sweep(ff_exercise *exercise, const ff_fields *fields, const ff_exercise_context *context) {
  ff_sweep_drill *lane = &exercise->drill.sweep;
  *lane =
      (ff_sweep_drill){.size = {1.5, 1.5}, .height = {0.01, 0.08}, .head = 0.1, .speed = 0.8, .radius = 0.1};
  ff_field_point(fields, "origin", context->max_coordinate - 10, &lane->origin);
  if (ff_field_numbers(fields, "size", 2, 20, lane->size) && fmin(lane->size[0], lane->size[1]) < 0.3)
    ff_field_refuse(fields, "size", "must be [x, z], each from 0.3 to 20 m.");
  if (ff_field_numbers(fields, "height", 2, 2, lane->height) && lane->height[0] >= lane->height[1])
    ff_field_refuse(fields, "height", "must be [lowest, highest], above `origin`.");
  ff_field_number(fields, "head", 0.02, 0.3, &lane->head);
  ff_field_number(fields, "speed", 0.01, 10, &lane->speed);
  ff_field_number(fields, "radius", 0.01, 1, &lane->radius);
  exercise->colour = exercise->example && exercise->drill.level <= 2;
  ff_field_bool(fields, "colour", &exercise->colour);
  read_sound(exercise->tones, fields);
  exercise->shuffle = !ff_field(fields, "targets");
  if (exercise->shuffle)
    bury_targets(exercise, fields);
  else
    read_targets(exercise, fields, context->max_coordinate);
  ff_field_bool(fields, "shuffle", &exercise->shuffle);
}

static void read_organ(ff_exercise *exercise, const ff_fields *fields, ff_world *world) {
  const char *id = "";
  ff_field_text(fields, "object", 64, &id);
  exercise->object = ff_object_number(id);
  if (!world) return;
  /* With none named, the first soft object. */
  for (size_t i = world->scene.objects.count; !*id && i-- > 0;)
    if (world->scene.objects.items[i]->spec.body == FF_BODY_SOFT)
      exercise->object = world->scene.objects.items[i]->spec.number;
  const ff_object *object = ff_scene_find(&world->scene, exercise->object);
  if (!object || object->spec.body != FF_BODY_SOFT)
    ff_field_refuse(fields, "object",
                    "must be the id of an object whose `body` is soft. Add an organ first.");
}

void ff_read_palpation(ff_exercise *exercise, const ff_fields *fields, const ff_exercise_context *context) {
  static const ff_palpation_drill LEVELS[FF_LEVELS] = {
      {0.018, 16}, {0.016, 12}, {0.014, 10}, {0.012, 8}, {0.011, 5}};
  ff_palpation_drill *palpation = &exercise->drill.palpation;
  *palpation = LEVELS[exercise->drill.level - 1];
  ff_field_number(fields, "radius", 0.001, 10, &palpation->radius);
  ff_field_number(fields, "stiffness", 1, 20, &palpation->stiffness);
  read_organ(exercise, fields, context->world);
  exercise->layout = (ff_layout){{{.kind = FF_TARGET_LUMP}}, 1};
  ff_vec3 *lump = &exercise->layout.items[0].position;
  exercise->shuffle = !ff_field_point(fields, "lump", context->max_coordinate, lump);
  uint64_t seed = seed_of(fields);
  if (context->world && ff_fields_ok(fields)) {
    const ff_object_spec *organ = &ff_scene_find(&context->world->scene, exercise->object)->spec;
    ff_placement placement = ff_object_placement(organ);
    if (exercise->shuffle &&
        !ff_tissues_pick_inside(context->world, exercise->object, palpation->radius, seed, lump))
      ff_field_refuse(fields, "object", "has no tissue in which to hide a lump.");
    if (!ff_box_overlaps(ff_box_to_world(&placement, ff_object_local_bounds(organ)), (ff_box){*lump, *lump}))
      ff_field_refuse(fields, "lump", "must be inside the object, in world axes.");
  }
  ff_field_bool(fields, "shuffle", &exercise->shuffle);
}
