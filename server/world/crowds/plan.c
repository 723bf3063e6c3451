#include "server/world/crowds/plan.h"

#include <math.h>
#include <stdio.h>

#include "server/base/json_write.h"
#include "server/world/object.h"

enum { MAX_COUNT = 1000000, NAME_CHARACTERS = 64 };
static const double LEAST_RATE = 0.001, MOST_RATE = 100000, LARGEST_SEED = 9007199254740991.0;

static void read_region(const ff_fields *fields, const char *name, double max_coordinate, ff_box *out) {
  char prefix[64];
  ff_field_require(fields, name);
  if (!ff_fields_ok(fields)) return;
  ff_fields corners = ff_fields_in(fields, name, (const char *const[]){"min", "max", NULL}, prefix);
  ff_field_require(&corners, "min");
  ff_field_require(&corners, "max");
  ff_field_point(&corners, "min", max_coordinate, &out->min);
  ff_field_point(&corners, "max", max_coordinate, &out->max);
  for (int axis = 0; axis < 3; axis++)
    if (out->min.at[axis] > out->max.at[axis])
      ff_field_refuse(&corners, "min", "is above `%s.max` in %c. Swap the two.", name, "xyz"[axis]);
}

static void read_speed(const ff_fields *fields, ff_crowd_spec *spec) {
  char prefix[64];
  if (!ff_field(fields, "speed")) return;
  ff_fields speed = ff_fields_in(fields, "speed", (const char *const[]){"mean", "sd", NULL}, prefix);
  if (ff_field_number(&speed, "mean", FF_PEDESTRIAN_SLOWEST, FF_PEDESTRIAN_FASTEST, &spec->speed_mean))
    spec->speed_sd = 0;
  ff_field_number(&speed, "sd", 0, FF_PEDESTRIAN_FASTEST, &spec->speed_sd);
}

static void read_numbers(const ff_fields *fields, ff_crowd_plan *plan) {
  ff_crowd_spec *spec = &plan->spec;
  if (!plan->endless) ff_field_require(fields, "count");
  if (ff_field_whole(fields, "count", 1, MAX_COUNT, &spec->count) && plan->endless)
    ff_field_refuse(fields, "count", "has no meaning for an endless crowd. Give its `rate` alone.");
  if (ff_field_number(fields, "rate", 0, MOST_RATE, &spec->rate) && spec->rate > 0 && spec->rate < LEAST_RATE)
    ff_field_refuse(fields, "rate", "must be at least %g a second, or 0 for all at once.", LEAST_RATE);
  if (plan->endless && spec->rate == 0) ff_field_refuse(fields, "rate", "is required for an endless crowd.");
  if (plan->endless) spec->count = UINT32_MAX;
  if (spec->rate == 0 && spec->count > FF_CROWD_MAX_WALKING)
    ff_field_refuse(fields, "count", "is past the limit of %d pedestrians at once. Give a `rate`, or fewer.",
                    FF_CROWD_MAX_WALKING);
  ff_field_whole(fields, "group_size", 1, FF_CROWD_MAX_GROUP, &spec->group_size);
  double seed;
  if (!ff_field_number(fields, "seed", -LARGEST_SEED, LARGEST_SEED, &seed)) return;
  if (seed != floor(seed)) ff_field_refuse(fields, "seed", "must be a whole number.");
  spec->seed = (uint64_t)(int64_t)seed;
}

bool ff_crowd_plan_read(ff_crowd_plan *plan, const cJSON *json, double max_coordinate, ff_error *error) {
  static const char *const KNOWN[] = {"count",      "from", "to",   "speed",   "rate",
                                      "group_size", "seed", "name", "endless", NULL};
  *plan = (ff_crowd_plan){.spec = ff_crowd_defaults()};
  ff_fields fields = ff_fields_of(json, "", KNOWN, error);
  const char *name = NULL;
  ff_field_optional_text(&fields, "name", NAME_CHARACTERS, &name);
  snprintf(plan->name, sizeof plan->name, "%s", name ? name : "Crowd");
  ff_field_bool(&fields, "endless", &plan->endless);
  read_numbers(&fields, plan);
  read_region(&fields, "from", max_coordinate, &plan->spec.from);
  read_region(&fields, "to", max_coordinate, &plan->spec.to);
  read_speed(&fields, &plan->spec);
  return ff_fields_ok(&fields);
}

bool ff_crowd_plan_read_stored(ff_crowd_plan *plan, cJSON *json, double max_coordinate, ff_error *error) {
  double cut_off = cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(json, "cut_off"));
  cJSON_DeleteItemFromObjectCaseSensitive(json, "cut_off");
  bool read = ff_crowd_plan_read(plan, json, max_coordinate, error);
  plan->cut_off = cut_off > 0 ? fmin(cut_off, 1) : 0;
  return read;
}

void ff_crowd_plan_write_members(ff_buffer *out, const ff_crowd_plan *plan) {
  const ff_crowd_spec *spec = &plan->spec;
  ff_json_string(out, "name", plan->name);
  ff_box_write(out, "from", spec->from);
  ff_box_write(out, "to", spec->to);
  ff_json_open(out, "speed", '{');
  ff_json_number(out, "mean", spec->speed_mean);
  ff_json_number(out, "sd", spec->speed_sd);
  ff_json_close(out, '}');
  ff_json_number(out, "rate", spec->rate);
  ff_json_number(out, "group_size", spec->group_size);
  ff_json_number(out, "seed", (double)(int64_t)spec->seed);
  ff_json_bool(out, "endless", plan->endless);
  ff_json_number(out, "cut_off", round(plan->cut_off * 1000) / 1000);
}
