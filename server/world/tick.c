#include <stdlib.h>
#include <string.h>

#include "server/base/metrics.h"
#include "server/world/world.h"

enum { TICK_NANOSECONDS = 1000000000 / FF_TICK_RATE };
/* After a longer stall the lost time is given up, not raced through. */
enum { CATCH_UP_AFTER = 6, MAX_TICKS_BEHIND = 15 };
static const double NEAR_MARGIN = 1, FALL_DEPTH = 30;

static ff_surroundings surroundings_of(ff_world *world, ff_occupant *occupant) {
  ff_box reach = ff_avatar_reach(&occupant->body, world->settings.gravity.y);
  uint64_t revision = world->scene.revision + world->scene.motion;
  if (occupant->near_revision != revision || !ff_box_holds(occupant->near_region, reach)) {
    occupant->near_region = ff_box_grown(reach, ff_splat(NEAR_MARGIN));
    occupant->near_revision = revision;
    ff_scene_near(&world->scene, occupant->near_region, &occupant->near);
    if (occupant->carried) ff_colliders_drop(&occupant->near, occupant->carried);
  }
  return ff_surroundings_of(&occupant->near, world->settings.ground);
}

static bool has_left_the_world(ff_world *world, ff_vec3 feet) {
  if (ff_largest(ff_abs3(feet)) > (double)world->options->max_coordinate + FALL_DEPTH) return true;
  return feet.y < world->settings.spawn.y - FALL_DEPTH && !world->settings.ground &&
         feet.y < ff_scene_bounds(&world->scene).min.y - FALL_DEPTH;
}

static bool is_pressing_a_ghost(const ff_world *world, const ff_occupant *occupant) {
  for (int i = 0; i < FF_MAX_PRESSES; i++)
    if (occupant->presses[i].ghost && occupant->presses[i].seen + 1 >= world->tick) return true;
  return false;
}

static void step(ff_world *world, ff_occupant *occupant, ff_move move) {
  move.push = occupant->push;
  bool idle = ff_move_is_idle(&move) && move.push.x == 0 && move.push.z == 0;
  if (idle && occupant->rested_at == ff_world_solidity(world) && !is_pressing_a_ghost(world, occupant))
    return;

  ff_surroundings near = surroundings_of(world, occupant);
  ff_touches touches;
  ff_avatar before = occupant->body;
  occupant->body = ff_avatar_step(before, move, &near, world->settings.gravity.y, &touches);
  ff_vec3 moved = ff_sub(occupant->body.position, before.position);
  bool still = ff_dot(moved, moved) < 1e-18;
  occupant->unsaved |= !still;
  occupant->rested_at =
      idle && still && before.grounded && occupant->body.grounded ? ff_world_solidity(world) : 0;

  if (touches.stuck || has_left_the_world(world, occupant->body.position)) {
    ff_place_at(occupant, touches.stuck ? before.position : world->settings.spawn);
    return;
  }
  ff_lean_on_bodies(world, occupant, move, &touches);
  ff_after_step(world, occupant, move, &touches);
}

void ff_place_waiting(ff_world *world) {
  for (size_t slot = 0; slot < world->occupants.slots.count; slot++) {
    ff_occupant *occupant = world->occupants.slots.items[slot];
    if (!occupant || !occupant->placing || !ff_try_placing(world, occupant) || occupant->visible) continue;
    occupant->visible = true;
    if (world->observer) world->observer->on_appear(world, occupant);
  }
}

void ff_tick_advance(ff_world *world, bool watched) {
  world->tick++;
  ff_dynamics_step(world, watched);
  ff_push_apart(&world->crowding, &world->occupants);
  for (size_t slot = 0; slot < world->occupants.slots.count; slot++) {
    ff_occupant *occupant = world->occupants.slots.items[slot];
    if (!occupant || !occupant->visible) continue;
    ff_ride(world, occupant);
    ff_move moves[FF_MAX_STEPS_A_TICK];
    int count = ff_controls_next(&occupant->controls, occupant->rested_at == ff_world_solidity(world), moves);
    for (int i = 0; i < count && !occupant->placing; i++) step(world, occupant, moves[i]);
    /* One who is waiting for inputs must still be pushed free of what is put on them. */
    if (!count && !occupant->placing && occupant->rested_at &&
        occupant->rested_at != ff_world_solidity(world))
      step(world, occupant, (ff_move){0});
  }
  FF_TELL_SIMULATIONS(tick, world, watched);
  ff_scripting_tick(world);
}

static bool has_work(const ff_world *world) {
  return world->phase == FF_WORLD_OPEN &&
         (world->occupants.count ||
          (!world->settings.paused && (ff_dynamics_is_active(&world->dynamics) ||
                                       ff_scripting_is_active(world) || ff_simulations_are_active(world))));
}

static void on_timer(uv_timer_t *timer);

static void schedule(ff_world *world) {
  uv_update_time(&world->shard->loop);
  uint64_t now = uv_hrtime(), due = world->ticker.due;
  /* At least a millisecond, so that sockets are served between the ticks of a world that is behind. */
  uv_timer_start(&world->ticker.timer, on_timer, due > now ? (due - now + 999999) / 1000000 : 1, 0);
}

static void on_timer(uv_timer_t *timer) {
  ff_world *world = FF_CONTAINER(timer, ff_world, ticker.timer);
  ff_ticker *ticker = &world->ticker;
  uint64_t start = uv_hrtime(), behind = start > ticker->due ? (start - ticker->due) / TICK_NANOSECONDS : 0;
  ticker->late += behind > 0;
  if (behind) ff_metric_add(FF_METRIC_LATE_TICKS, 1);
  ticker->due = (behind > MAX_TICKS_BEHIND ? start : ticker->due) + TICK_NANOSECONDS;

  /* An overloaded world keeps its pace by telling its clients less often, which is most of its work. */
  bool catching_up = behind >= CATCH_UP_AFTER && behind <= MAX_TICKS_BEHIND;
  if (catching_up) ticker->due += TICK_NANOSECONDS;
  for (int i = 0; i <= catching_up && !world->settings.paused; i++) ff_tick_advance(world, true);
  ff_place_waiting(world);
  if (world->observer) world->observer->on_tick(world);
  ff_store_soon(world);
  uint64_t took = uv_hrtime() - start;
  ticker->milliseconds[ticker->timed++ % FF_TICKS_TIMED] = (float)took / 1e6F;
  ff_metric_time(FF_TIMING_TICK, took);
  if (has_work(world)) schedule(world);
}

void ff_tick_reschedule(ff_world *world) {
  if (!has_work(world)) {
    uv_timer_stop(&world->ticker.timer);
  } else if (!uv_is_active((uv_handle_t *)&world->ticker.timer)) {
    world->ticker.due = uv_hrtime();
    schedule(world);
  }
}

static int ascending(const void *a, const void *b) {
  return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

ff_tick_times ff_tick_times_of(const ff_ticker *ticker) {
  size_t count = ticker->timed < FF_TICKS_TIMED ? ticker->timed : FF_TICKS_TIMED;
  if (!count) return (ff_tick_times){0};
  float sorted[FF_TICKS_TIMED];
  memcpy(sorted, ticker->milliseconds, sizeof sorted);
  qsort(sorted, count, sizeof *sorted, ascending);
  return (ff_tick_times){sorted[count / 2], sorted[count * 99 / 100], sorted[count - 1]};
}
