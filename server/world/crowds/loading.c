/* Crowds from the world's file. Those under way wait, where they stood, for their routes to be found again.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/log.h"
#include "server/world/crowds/crowds.h"

enum { MAX_DEPTH = 4 };
static const uint64_t LATEST_STEP = (uint64_t)1 << 48;

typedef struct {
  ff_world *world;
  bool foreign;
  ff_error *error;
  size_t walking;
} loader;

static bool read_walkers(const loader *l, const ff_crowd_moment *latest, double max_coordinate,
                         ff_track *out) {
  ff_reader reader = ff_reader_of(latest->bytes, latest->size);
  if (latest->size && !ff_track_decode(&reader, &(ff_track){0}, out)) return false;
  for (size_t i = 0; i < out->count; i++) {
    const int32_t *at = out->items[i].at;
    if (out->items[i].index >= latest->released ||
        ff_largest(ff_abs3(ff_v3(at[0], at[1], at[2]))) > 2 * max_coordinate * FF_TRACK_UNITS_A_METRE)
      return false;
  }
  return latest->arrived + out->count == latest->released && l->walking + out->count <= FF_CROWD_MAX_WALKING;
}

static bool read_crowd(const loader *l, const ff_crowd_row *row, ff_crowd *crowd, ff_error *cause) {
  const ff_world_crowds *crowds = l->world->crowds;
  const ff_crowd_moment *latest = &row->latest;
  double max_coordinate = l->foreign ? (double)l->world->options->max_coordinate : FF_FAR;
  cJSON *json = ff_json_parse(row->definition, strlen(row->definition), MAX_DEPTH, cause);
  bool read = json && ff_crowd_plan_read_stored(&crowd->plan, json, max_coordinate, cause);
  cJSON_Delete(json);
  if (!read) return false;
  if (!latest->crowd || latest->crowd > INT32_MAX || latest->frame > INT32_MAX ||
      latest->step > LATEST_STEP || row->samples > LATEST_STEP || latest->released > crowd->plan.spec.count ||
      latest->arrived > latest->released ||
      !read_walkers(l, latest, max_coordinate, &crowd->recording.latest))
    return FF_FAIL(cause, 500, "Its progress is damaged.");
  crowd->number = (uint32_t)latest->crowd;
  crowd->frame = (uint32_t)latest->frame;
  crowd->step = latest->step;
  crowd->progress = (ff_crowd_progress){.released = (uint32_t)latest->released,
                                        .walking = (uint32_t)crowd->recording.latest.count,
                                        .arrived = (uint32_t)latest->arrived};
  crowd->recording.samples = row->samples;
  crowd->recording.truncated = row->truncated;
  return (crowds->all.count < FF_MAX_CROWDS &&
          (ff_crowd_is_over(crowd) || crowds->under_way.count < FF_MAX_CROWDS_UNDER_WAY)) ||
         FF_FAIL(cause, 500, "It is past the limit of %d crowds, %d of them under way.", FF_MAX_CROWDS,
                 FF_MAX_CROWDS_UNDER_WAY);
}

static bool load_crowd(void *context, const ff_crowd_row *row) {
  loader *l = context;
  ff_world_crowds *crowds = ff_crowds_of(l->world);
  ff_crowd *crowd = FF_NEW(ff_crowd);
  ff_error cause = {0};
  if (!read_crowd(l, row, crowd, &cause)) {
    ff_recording_free(&crowd->recording);
    free(crowd);
    if (l->foreign)
      return FF_FAIL(l->error, 500, "Crowd c%" PRIu64 " cannot be used: %s", row->latest.crowd, cause.detail);
    ff_log("%s: crowd c%" PRIu64 " is left out: %s", l->world->name, row->latest.crowd, cause.detail);
    return true;
  }
  FF_PUSH(crowds->all, crowd);
  if (!ff_crowd_is_over(crowd)) FF_PUSH(crowds->under_way, crowd);
  if (!crowd->plan.endless) crowds->archive.samples += crowd->recording.samples;
  if (crowd->step > crowds->clock) crowds->clock = crowd->step;
  l->walking += crowd->progress.walking;
  return true;
}

void ff_load_crowds(ff_world *world, bool foreign, ff_error *error) {
  ff_db_each_crowd(world->store.db, load_crowd, &(loader){world, foreign, error, 0});
}
