/* What a crowd was asked to be, and its JSON. */
#pragma once
#include "server/base/buffer.h"
#include "server/crowd/crowd.h"
#include "server/world/fields.h"

typedef struct {
  ff_crowd_spec spec;
  bool endless;
  double cut_off; /* not asked for, but found with its first route */
  char name[4 * 64 + 1];
} ff_crowd_plan;

bool ff_crowd_plan_read(ff_crowd_plan *plan, const cJSON *json, double max_coordinate, ff_error *error);
/* The same, from what was written below. */
bool ff_crowd_plan_read_stored(ff_crowd_plan *plan, cJSON *json, double max_coordinate, ff_error *error);
/* Into an open JSON object: all but `count`. */
void ff_crowd_plan_write_members(ff_buffer *out, const ff_crowd_plan *plan);
