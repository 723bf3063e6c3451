/* Letting people into the world. */
#include "server/crowd/engine.h"

static const float ROOMY = 0.9f, ENOUGH = 0.5f, TIGHT = 0.39f; /* m from the nearest other */
static const double BACKLOG = 5;                               /* s of a rate that may be made up later */
enum { MAX_UNSORTED = 256 };
/* Places tried in a step: a few for each who is let in, and a store that the crowds share. */
enum { FIRST_TRIES = 48, TRIES_A_PERSON = 8, SHARED_TRIES = 32768 };

/* Bell-shaped and within 2.5 deviations. A group shares its leader's. */
static float free_speed(const ff_crowd_spec *spec, uint32_t index) {
  uint64_t bits = ff_crowd_draw(spec->seed, index / spec->group_size);
  double sum = 0;
  for (int i = 0; i < 4; i++) sum += (double)(bits >> 16 * i & 0xffff) / 0xffff - 0.5;
  double speed = spec->speed_mean + spec->speed_sd * ff_clamp(sum * 1.7320508, -2.5, 2.5);
  return (float)ff_clamp(speed, FF_PEDESTRIAN_SLOWEST, FF_PEDESTRIAN_FASTEST);
}

void ff_crowds_enter(ff_crowds *crowds, uint32_t crowd, uint32_t index, ff_vec3 position) {
  ff_crowd_route *route = crowds->all.items[crowd].route;
  ff_person walker = {.position = position,
                      .crowd = crowd,
                      .index = index,
                      .free_speed = free_speed(&route->spec, index),
                      .sight = 2 * FF_NEAREST_SIGHT};
  ff_person_orient(&walker, route);
  walker.heading = ff_flat_unit(walker.wish, (ff_flat){1, 0});
  /* Those who come at a rate were already walking. */
  if (route->spec.rate > 0) walker.walk = ff_flat_scale(walker.wish, walker.free_speed);
  FF_PUSH(crowds->walkers, walker);
  crowds->all.items[crowd].progress.walking++;
}

/* `newest` ends the walkers who came after the grid was built and must be looked at too. */
static bool is_free(const ff_crowds *crowds, ff_vec3 place, float room, size_t newest) {
  ff_neighbour near[FF_MAX_NEIGHBOURS];
  int count = ff_people_near(&crowds->grid, place, (ff_flat){0}, room + FF_BODY, near);
  for (int i = 0; i < count; i++)
    if (near[i].figure->radius > 0 && ff_flat_length(near[i].at) < room + near[i].figure->radius - FF_BODY)
      return false;
  for (size_t i = crowds->grid.walkers; i < newest; i++) {
    ff_vec3 apart = ff_sub(crowds->walkers.items[i].position, place);
    if (ff_length(ff_level(apart)) < room && ff_abs(apart.y) < FF_SAME_FLOOR) return false;
  }
  return true;
}

/* Tries each place at most once, so those let in together need not be checked against each other. */
static uint32_t fill_places(ff_crowds *crowds, uint32_t slot, uint32_t wanted, float room) {
  ff_party *crowd = &crowds->all.items[slot];
  const ff_crowd_route *route = crowd->route;
  size_t places = route->places.count, run = route->spec.group_size;
  size_t most = FIRST_TRIES + TRIES_A_PERSON * (size_t)wanted;
  size_t tries = FIRST_TRIES + SHARED_TRIES / crowds->all.count;
  if (crowds->walkers.count - crowds->grid.walkers > MAX_UNSORTED) ff_people_grid_build(crowds, NULL, 0);
  size_t newest = crowds->walkers.count;
  for (size_t tried = 0; wanted && tried < tries && tried < most && tried < places; tried++) {
    size_t at = crowd->next_place++ % places;
    bool would_split = crowd->progress.released % run == 0 && at % run && places >= 8 * run;
    if (would_split || !is_free(crowds, route->places.items[at], room, newest)) continue;
    ff_crowds_enter(crowds, slot, crowd->progress.released++, route->places.items[at]);
    wanted--;
    tries += TRIES_A_PERSON;
  }
  return wanted;
}

void ff_crowds_release(ff_crowds *crowds, uint32_t slot) {
  ff_party *crowd = &crowds->all.items[slot];
  const ff_crowd_spec *spec = &crowd->route->spec;
  uint32_t before = crowd->progress.released;
  double room = FF_CROWD_MAX_WALKING - (double)crowds->walkers.count;
  double wanted = ff_min(spec->count - before, room);
  if (wanted < 1) return;
  if (spec->rate <= 0) {
    fill_places(crowds, slot, (uint32_t)wanted, TIGHT);
    return;
  }
  crowd->due = ff_min(crowd->due + spec->rate * FF_CROWD_STEP, ff_min(spec->rate * BACKLOG + 1, room));
  /* A group leaves together, when its leader is due. */
  uint32_t run = spec->group_size, stragglers = (run - before % run) % run;
  double groups = crowd->due > stragglers + 1e-6 ? ff_floor((crowd->due - stragglers) / run - 1e-8) + 1 : 0;
  uint32_t left = (uint32_t)ff_min(wanted, stragglers + groups * run);
  if (left && run == 1) left = fill_places(crowds, slot, left, ROOMY);
  if (left) fill_places(crowds, slot, left, run == 1 ? ENOUGH : TIGHT);
  crowd->due -= crowd->progress.released - before;
}
