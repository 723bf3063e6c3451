#include "server/world/crowds/crowds.h"

#include <stdlib.h>

/* With nobody there, a world stops ticking for crowds that have had no departure or arrival for this long. */
enum { PATIENCE = 1800 * FF_CROWD_FRAME_RATE, PATIENCE_WHEN_STRANDED = 5 * FF_CROWD_FRAME_RATE };
enum { MOST_IN_ONE_TICK = 1000 }; /* pedestrians; a step of more is spread over its ticks */

ff_world_crowds *ff_crowds_of(ff_world *world) {
  if (!world->crowds) world->crowds = FF_NEW(ff_world_crowds);
  return world->crowds;
}

ff_crowd *ff_crowd_find(const ff_world_crowds *crowds, uint64_t number) {
  for (size_t i = crowds->all.count; i-- > 0;)
    if (crowds->all.items[i]->number == number) return crowds->all.items[i];
  return NULL;
}

uint32_t ff_pedestrian_count(const ff_world *world) {
  uint32_t count = 0;
  for (size_t i = 0; world->crowds && i < world->crowds->under_way.count; i++)
    count += world->crowds->under_way.items[i]->progress.walking;
  return count;
}

/* A new engine for each run, so that a run never depends on those before it. */
static void need_engine(ff_world *world) {
  ff_world_crowds *crowds = world->crowds;
  crowds->steps_without_news = 0;
  if (crowds->engine) return;
  crowds->engine = ff_crowds_new();
  crowds->ticks_since_step = 0;
  crowds->stepped_at = world->tick;
}

static size_t without(ff_crowd **list, size_t count, const ff_crowd *crowd) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++)
    if (list[i] != crowd) list[kept++] = list[i];
  return kept;
}

/* The roster must then be called again. */
static void retire(ff_world_crowds *crowds, ff_crowd *crowd) {
  if (crowd->in_engine) ff_crowds_remove(crowds->engine, crowd->number);
  crowd->in_engine = false;
  crowd->size = 0;
  ff_recording_free(&crowd->recording);
  crowds->under_way.count = without(crowds->under_way.items, crowds->under_way.count, crowd);
  if (crowds->under_way.count || !crowds->engine) return;
  ff_crowds_free(crowds->engine);
  crowds->engine = NULL;
  ff_ways_forget_terrain(&crowds->ways);
}

static void roster_changed(ff_world *world) {
  ff_call_roll(world->crowds, &(ff_crowd_events){0});
  ff_tick_reschedule(world);
}

ff_crowd *ff_world_add_crowd(ff_world *world, uint32_t number, const ff_crowd_plan *plan,
                             ff_crowd_route *route, uint64_t terrain) {
  ff_world_crowds *crowds = ff_crowds_of(world);
  ff_crowd *crowd = FF_NEW(ff_crowd);
  *crowd = (ff_crowd){
      .number = number, .plan = *plan, .step = crowds->clock, .in_engine = true, .terrain = terrain};
  FF_PUSH(crowds->all, crowd);
  FF_PUSH(crowds->under_way, crowd);
  need_engine(world);
  crowd->route_bytes = ff_route_bytes(route);
  ff_crowds_add(crowds->engine, number, route);
  roster_changed(world);
  ff_record_frame(world, crowd);
  ff_ways_review(world);
  return crowd;
}

void ff_world_remove_crowd(ff_world *world, ff_crowd *crowd) {
  ff_world_crowds *crowds = world->crowds;
  retire(crowds, crowd);
  crowds->all.count = without(crowds->all.items, crowds->all.count, crowd);
  if (!crowd->plan.endless) crowds->archive.samples -= crowd->recording.samples;
  free(crowd);
  roster_changed(world);
}

void ff_crowd_take_route(ff_world *world, ff_crowd *crowd, ff_crowd_route *route) {
  need_engine(world);
  ff_crowds *engine = world->crowds->engine;
  crowd->route_bytes = ff_route_bytes(route);
  if (crowd->in_engine) {
    ff_crowds_reroute(engine, crowd->number, route);
    ff_tick_reschedule(world);
    return;
  }
  const ff_track *saved = &crowd->recording.latest;
  ff_pedestrian *walking = ff_alloc(saved->count + 1, sizeof *walking);
  for (size_t i = 0; i < saved->count; i++) {
    const int32_t *at = saved->items[i].at;
    walking[i] =
        (ff_pedestrian){.index = saved->items[i].index,
                        .position = ff_scale(ff_v3(at[0], at[1], at[2]), 1.0 / FF_TRACK_UNITS_A_METRE)};
  }
  bool has_begun = crowd->frame || crowd->progress.released;
  if (has_begun)
    ff_crowds_resume(engine, crowd->number, route, crowd->progress.released, walking, saved->count);
  else
    ff_crowds_add(engine, crowd->number, route);
  free(walking);
  crowd->in_engine = true;
  roster_changed(world);
  if (!has_begun) ff_record_frame(world, crowd);
}

static bool is_active(const ff_world *world) {
  const ff_world_crowds *crowds = world->crowds;
  for (size_t i = 0; crowds && i < crowds->under_way.count; i++) {
    const ff_crowd *crowd = crowds->under_way.items[i];
    bool is_stranded = crowd->progress.walking && crowd->progress.stranded == crowd->progress.walking;
    if (crowd->in_engine && !crowd->plan.endless &&
        crowds->steps_without_news < (is_stranded ? PATIENCE_WHEN_STRANDED : PATIENCE))
      return true;
  }
  return false;
}

/* Departures and arrivals so far, of the crowds that will end. */
static uint64_t news_of(const ff_world_crowds *crowds) {
  uint64_t news = 0;
  for (size_t i = 0; i < crowds->under_way.count; i++) {
    const ff_crowd *crowd = crowds->under_way.items[i];
    if (!crowd->plan.endless) news += (uint64_t)crowd->progress.released + crowd->progress.arrived;
  }
  return news;
}

static void take_step(ff_world *world) {
  ff_world_crowds *crowds = world->crowds;
  uint64_t news = news_of(crowds);
  if (!ff_crowds_are_mid_step(crowds->engine)) ff_gather_crowd_obstacles(world);
  ff_crowd_events events = ff_crowds_step(crowds->engine, crowds->obstacles.items, crowds->obstacles.count);
  crowds->clock++;
  crowds->stepped_at = world->tick;
  ff_call_roll(crowds, &events);
  crowds->steps_without_news = news_of(crowds) == news ? crowds->steps_without_news + 1 : 0;
  ff_log_crowd_contacts(world, &events);

  size_t before = crowds->under_way.count;
  for (size_t i = before; i-- > 0;) {
    ff_crowd *crowd = crowds->under_way.items[i];
    if (!crowd->in_engine) continue;
    crowd->frame++;
    crowd->step = crowds->clock;
    ff_record_frame(world, crowd);
    if (ff_crowd_is_over(crowd)) retire(crowds, crowd);
  }
  if (crowds->under_way.count < before) ff_call_roll(crowds, &(ff_crowd_events){0});
  ff_ways_watch_motion(world);
}

/* The first tick makes ready and the last records, so the walking is shared among those between. */
static void work_ahead(ff_world *world) {
  ff_world_crowds *crowds = world->crowds;
  if (ff_crowds_walking(crowds->engine) <= MOST_IN_ONE_TICK) return;
  if (!ff_crowds_are_mid_step(crowds->engine)) ff_gather_crowd_obstacles(world);
  ff_crowds_work_ahead(crowds->engine, crowds->obstacles.items, crowds->obstacles.count,
                       (crowds->ticks_since_step - 1.0) / (FF_CROWD_TICKS - 2));
}

static void tick(ff_world *world, bool live) {
  ff_world_crowds *crowds = world->crowds;
  if (!crowds || !crowds->engine || (live && !world->occupants.count && !is_active(world))) return;
  if (++crowds->ticks_since_step < FF_CROWD_TICKS) {
    work_ahead(world);
    return;
  }
  crowds->ticks_since_step = 0;
  take_step(world);
}

static bool is_busy(const ff_world *world) {
  return world->crowds && (world->crowds->ways.is_working || ff_archive_is_behind(&world->crowds->archive));
}

static void on_object(ff_world *world, uint64_t number) {
  (void)number;
  ff_ways_review(world);
}

static void free_crowds(ff_world *world) {
  ff_world_crowds *crowds = world->crowds;
  if (!crowds) return;
  for (size_t i = 0; i < crowds->all.count; i++) {
    ff_recording_free(&crowds->all.items[i]->recording);
    free(crowds->all.items[i]);
  }
  if (crowds->engine) ff_crowds_free(crowds->engine);
  ff_ways_forget_terrain(&crowds->ways);
  ff_archive_free(&crowds->archive);
  void *lists[] = {crowds->all.items,
                   crowds->under_way.items,
                   crowds->roster.items,
                   crowds->order.items,
                   crowds->spare.items,
                   crowds->obstacles.items,
                   crowds->obstacle_objects.items,
                   crowds->ways.movers.items};
  for (size_t i = 0; i < FF_COUNT(lists); i++) free(lists[i]);
  free(crowds);
}

const ff_simulation FF_CROWDS = {.load = ff_load_crowds,
                                 .open = ff_ways_review,
                                 .tick = tick,
                                 .is_active = is_active,
                                 .is_busy = is_busy,
                                 .on_object = on_object,
                                 .on_settings = ff_ways_review,
                                 .save = ff_save_crowds,
                                 .free = free_crowds};
