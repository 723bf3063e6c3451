#include <stdlib.h>
#include <string.h>

#include "server/crowd/engine.h"
#include "server/crowd/fitted.h"

enum { QUIET_STEPS = 20, LEAVING_STEPS = 15, STEPS_A_TURN = 200 };

ff_crowd_spec ff_crowd_defaults(void) {
  return (ff_crowd_spec){
      .speed_mean = FF_FITTED_MODEL.free_speed, .speed_sd = 0.2, .group_size = 1, .seed = 1};
}

void ff_crowds_tune(ff_crowds *crowds, ff_crowd_model model, int lanes) {
  crowds->model = model;
  crowds->weigh = ff_weigh_sections_4;
#ifdef __x86_64__
  if (lanes >= 8 && __builtin_cpu_supports("avx2")) crowds->weigh = ff_weigh_sections_8;
  if (lanes >= 16 && __builtin_cpu_supports("avx512f")) crowds->weigh = ff_weigh_sections_16;
#endif
  (void)lanes;
}

ff_crowds *ff_crowds_new(void) {
  ff_crowds *crowds = FF_NEW(ff_crowds);
  ff_crowds_tune(crowds, FF_FITTED_MODEL, FF_SECTIONS);
  return crowds;
}

void ff_crowds_free(ff_crowds *crowds) {
  if (!crowds) return;
  for (size_t i = 0; i < crowds->all.count; i++) ff_route_free(crowds->all.items[i].route);
  void *lists[] = {crowds->all.items,           crowds->walkers.items,      crowds->groups.items,
                   crowds->arrivals.items,      crowds->bumps.items,        crowds->grid.starts.items,
                   crowds->grid.unsorted.items, crowds->grid.figures.items, crowds->leavers.items,
                   crowds->before.items};
  for (size_t i = 0; i < FF_COUNT(lists); i++) free(lists[i]);
  free(crowds);
}

static ff_party *find(const ff_crowds *crowds, uint32_t number) {
  for (size_t i = 0; i < crowds->all.count; i++)
    if (crowds->all.items[i].number == number) return &crowds->all.items[i];
  return NULL;
}

/* Work done ahead is thrown away by any change, so that a run does not depend on it. */
static void abandon_step(ff_crowds *crowds) {
  if (!crowds->is_mid_step) return;
  memcpy(crowds->walkers.items, crowds->before.items, crowds->walkers.count * sizeof(ff_person));
  crowds->is_mid_step = false;
}

static uint32_t append(ff_crowds *crowds, uint32_t number, ff_crowd_route *route) {
  abandon_step(crowds);
  ff_crowds_remove(crowds, number);
  /* A crowd walks the same after others have finished as it would have alone. */
  if (ff_crowds_are_done(crowds)) crowds->steps = crowds->leavers.count = 0;
  FF_PUSH(crowds->all, (ff_party){.number = number, .route = route});
  return (uint32_t)crowds->all.count - 1;
}

void ff_crowds_add(ff_crowds *crowds, uint32_t crowd, ff_crowd_route *route) {
  uint32_t slot = append(crowds, crowd, route);
  if (route->spec.rate > 0) return;
  ff_people_grid_build(crowds, NULL, 0);
  ff_crowds_release(crowds, slot);
}

void ff_crowds_resume(ff_crowds *crowds, uint32_t crowd, ff_crowd_route *route, uint32_t released,
                      const ff_pedestrian *walking, size_t walking_count) {
  uint32_t slot = append(crowds, crowd, route);
  ff_crowd_progress *progress = &crowds->all.items[slot].progress;
  progress->released = released < route->spec.count ? released : route->spec.count;
  for (size_t i = 0; i < walking_count && progress->walking < progress->released; i++)
    if (crowds->walkers.count < FF_CROWD_MAX_WALKING && ff_length(walking[i].position) < 1e6)
      ff_crowds_enter(crowds, slot, walking[i].index, walking[i].position);
  progress->arrived = progress->released - progress->walking;
}

/* Frees the older routes that nobody needs: those unused, or else those that the newest covers. */
static void prune(ff_crowd_route *newest, bool by_use) {
  for (ff_crowd_route *route = newest; route->older;) {
    ff_crowd_route *older = route->older;
    if (by_use ? older->is_in_use
               : !ff_box_holds(ff_space_area(newest->space), ff_space_area(older->space))) {
      older->is_in_use = false;
      route = older;
      continue;
    }
    route->older = older->older;
    older->older = NULL;
    ff_route_free(older);
  }
}

void ff_crowds_reroute(ff_crowds *crowds, uint32_t crowd, ff_crowd_route *route) {
  ff_party *found = find(crowds, crowd);
  if (!found) {
    ff_route_free(route);
    return;
  }
  abandon_step(crowds);
  route->older = found->route;
  found->route = route;
  prune(route, false);
  for (size_t i = 0; i < crowds->walkers.count; i++)
    if (&crowds->all.items[crowds->walkers.items[i].crowd] == found) crowds->walkers.items[i].is_lost = false;
}

void ff_crowds_remove(ff_crowds *crowds, uint32_t crowd) {
  ff_party *found = find(crowds, crowd);
  if (!found) return;
  abandon_step(crowds);
  size_t slot = (size_t)(found - crowds->all.items), kept = 0;
  ff_route_free(found->route);
  for (size_t i = slot + 1; i < crowds->all.count; i++) crowds->all.items[i - 1] = crowds->all.items[i];
  crowds->all.count--;
  for (size_t i = 0; i < crowds->walkers.count; i++) {
    ff_person walker = crowds->walkers.items[i];
    if (walker.crowd == slot) continue;
    walker.crowd -= walker.crowd > slot;
    crowds->walkers.items[kept++] = walker;
  }
  crowds->walkers.count = kept;
}

static bool share_a_goal(const ff_party *a, const ff_party *b) {
  return ff_box_holds(a->route->goal, b->route->goal) || ff_box_holds(b->route->goal, a->route->goal);
}

static void orient(ff_crowds *crowds) {
  for (size_t i = 0; i < crowds->all.count; i++) {
    ff_party *crowd = &crowds->all.items[i];
    crowd->progress.stranded = 0;
    /* Right of way passes from crowd to crowd, so that an endless one starves no other. */
    size_t first = 0;
    while (first < i && !share_a_goal(&crowds->all.items[first], crowd)) first++;
    crowd->rank = (uint32_t)((first + crowds->steps / STEPS_A_TURN) % crowds->all.count);
  }
  for (size_t i = 0; i < crowds->walkers.count; i++) {
    ff_person *walker = &crowds->walkers.items[i];
    ff_party *crowd = &crowds->all.items[walker->crowd];
    ff_person_orient(walker, crowd->route);
    if (walker->route) continue;
    crowd->progress.stranded++;
    walker->walk = (ff_flat){0};
    walker->velocity[0] = walker->velocity[1] = walker->velocity[2] = 0;
  }
  for (size_t i = 0; i < crowds->all.count; i++) prune(crowds->all.items[i].route, true);
}

static ff_bump bump_into(const ff_crowd_obstacle *obstacles, uint32_t place, ff_vec3 feet) {
  ff_vec3 normal = ff_unit(ff_level(ff_sub(feet, obstacles[place].feet)));
  if (ff_length(normal) == 0) normal.x = 1;
  return (ff_bump){.kind = FF_BUMP_OBSTACLE,
                   .object = place,
                   .point = ff_along(feet, normal, -FF_PEDESTRIAN_RADIUS),
                   .normal = normal};
}

static void walk(ff_crowds *crowds, const ff_figure *self, const ff_crowd_obstacle *obstacles) {
  ff_person *walker = &crowds->walkers.items[self->who];
  if (!walker->route) return;
  const ff_figure *touched;
  ff_bump bump;
  bool is_touching =
      ff_person_move(walker, ff_person_steer(crowds, walker, self, &touched), &bump) || touched;
  walker->quiet -= walker->quiet > 0;
  if (is_touching && !walker->is_touching && !walker->quiet) {
    if (touched) bump = bump_into(obstacles, touched->who & ~FF_OBSTACLE_BIT, walker->position);
    bump.crowd = crowds->all.items[walker->crowd].number;
    bump.index = walker->index;
    bump.feet = walker->position;
    bump.point.y += FF_PEDESTRIAN_HEIGHT / 2;
    FF_PUSH(crowds->bumps, bump);
    walker->quiet = QUIET_STEPS;
  }
  walker->is_touching = is_touching;
}

static void let_arrivals_leave(ff_crowds *crowds) {
  for (size_t i = crowds->leavers.count; i--;) {
    ff_leaver *leaver = &crowds->leavers.items[i];
    leaver->position = ff_along(leaver->position, ff_v3(leaver->walk.x, 0, leaver->walk.z), FF_CROWD_STEP);
    if (!--leaver->steps_left) *leaver = crowds->leavers.items[--crowds->leavers.count];
  }
  for (size_t i = crowds->walkers.count; i--;) {
    ff_person *walker = &crowds->walkers.items[i];
    if (!walker->has_arrived) continue;
    FF_PUSH(crowds->leavers,
            (ff_leaver){walker->position, ff_flat_scale(walker->heading, walker->free_speed), LEAVING_STEPS});
    FF_PUSH(crowds->arrivals, ff_crowds_pedestrian(crowds, i));
    crowds->all.items[walker->crowd].progress.walking--;
    crowds->all.items[walker->crowd].progress.arrived++;
    *walker = crowds->walkers.items[--crowds->walkers.count];
  }
}

static void begin_step(ff_crowds *crowds, const ff_crowd_obstacle *obstacles, size_t obstacle_count) {
  crowds->arrivals.count = crowds->bumps.count = crowds->figures_walked = 0;
  orient(crowds);
  ff_crowds_gather_groups(crowds);
  ff_people_grid_build(crowds, obstacles, obstacle_count);
}

/* In the grid's order, so that one walker's neighbours are still in the cache for the next. */
static void walk_share(ff_crowds *crowds, const ff_crowd_obstacle *obstacles, double share) {
  size_t end = (size_t)(ff_clamp(share, 0, 1) * (double)crowds->grid.figures.count);
  for (; crowds->figures_walked < end; crowds->figures_walked++) {
    const ff_figure *figure = &crowds->grid.figures.items[crowds->figures_walked];
    if (!(figure->who & FF_OBSTACLE_BIT)) walk(crowds, figure, obstacles);
  }
}

void ff_crowds_work_ahead(ff_crowds *crowds, const ff_crowd_obstacle *obstacles, size_t obstacle_count,
                          double share) {
  if (!crowds->walkers.count) return;
  if (!crowds->is_mid_step) {
    FF_RESERVE(crowds->before, crowds->walkers.count);
    memcpy(crowds->before.items, crowds->walkers.items, crowds->walkers.count * sizeof(ff_person));
    crowds->is_mid_step = true;
    begin_step(crowds, obstacles, obstacle_count);
  }
  walk_share(crowds, obstacles, share);
}

bool ff_crowds_are_mid_step(const ff_crowds *crowds) { return crowds->is_mid_step; }

ff_crowd_events ff_crowds_step(ff_crowds *crowds, const ff_crowd_obstacle *obstacles, size_t obstacle_count) {
  if (!crowds->is_mid_step) begin_step(crowds, obstacles, obstacle_count);
  walk_share(crowds, obstacles, 1);
  crowds->is_mid_step = false;
  for (uint32_t slot = 0; slot < crowds->all.count; slot++) ff_crowds_release(crowds, slot);
  let_arrivals_leave(crowds);
  crowds->steps++;
  return (ff_crowd_events){crowds->arrivals.items, crowds->bumps.items, crowds->arrivals.count,
                           crowds->bumps.count};
}

ff_crowd_progress ff_crowds_progress(const ff_crowds *crowds, uint32_t crowd) {
  const ff_party *found = find(crowds, crowd);
  return found ? found->progress : (ff_crowd_progress){0};
}

bool ff_crowds_are_done(const ff_crowds *crowds) {
  for (size_t i = 0; i < crowds->all.count; i++)
    if (crowds->all.items[i].progress.arrived < crowds->all.items[i].route->spec.count) return false;
  return true;
}

size_t ff_crowds_walking(const ff_crowds *crowds) { return crowds->walkers.count; }

ff_pedestrian ff_crowds_pedestrian(const ff_crowds *crowds, size_t place) {
  const ff_person *walker = (crowds->is_mid_step ? crowds->before.items : crowds->walkers.items) + place;
  return (ff_pedestrian){crowds->all.items[walker->crowd].number,
                         walker->index,
                         walker->position,
                         {walker->velocity[0], walker->velocity[1], walker->velocity[2]},
                         {walker->heading.x, walker->heading.z}};
}
