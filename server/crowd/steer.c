/* One walker's decision: who matters and how (Dellabani's meetings), the cheapest orientation section
 * (Paris et al.), and what bodies that touch do to each other. */
#include <stddef.h>

#include "server/crowd/engine.h"

static const float LONGEST_HORIZON = 8, SHORTEST_HORIZON = 1;
static const float USUAL_SPEED = 1.4f, SHUFFLE = 0.06f, ACCELERATION = 2.0f, AGILITY = 0.55f;
static const float CORE = 0.8f; /* the share of a body's width that no crush can take */
static const float GIVE = 0.003f;
static const float WARY_WITHIN = 2.5f, OFF_THE_WALL = 0.24f;
static const float MARGIN = 0.16f;                     /* m kept between bodies, where there is room */
static const float INERTIA = 0.5f, KEEP_RIGHT = 0.12f; /* costs */
static const float WALL_AHEAD = 0.9f, FACE_TO_FACE = 0.75f;
static const float GIVE_WAY_AFTER = 1, SIDEWAYS_AFTER = 3, OUT_OF_PATIENCE = 11; /* s face to face */
static const float BACKING = 0.5f;
enum { ENOUGH_NEIGHBOURS = 14 };

/* A step may go no farther than `slack` along the unit vector `towards`. */
typedef struct {
  ff_flat towards;
  float slack;
} limit;

/* What the neighbours add up to. */
typedef struct {
  ff_outlook outlook;
  ff_flat push, shove; /* by people, and by obstacles */
  bool meets_oncoming, is_face_to_face, is_queueing;
  float oncoming;         /* how many are near, the nearer counting for more */
  float hemmed, yielding; /* s */
  bool must_give_way, has_back_to_someone;
  const ff_figure *touched;
  int limit_count;
  limit limits[FF_MAX_NEIGHBOURS + 1];
} view;

/* A neighbour in the walker's own frame. */
typedef struct {
  const ff_figure *figure;
  ff_flat at, walk, wish;
  float distance;
} other;

/* How far they would overlap after this step, and which way that pushes. */
static inline ff_flat overlap(const other *it, ff_flat walk, float reach) {
  ff_flat next = ff_flat_along(it->at, ff_flat_sub(it->walk, walk), FF_DT);
  float distance = ff_flat_length(next);
  return ff_flat_scale(ff_flat_unit(next, (ff_flat){0, -1}), -ff_maxf(reach - distance, 0));
}

static void add_threat(view *seen, const other *it, float reach, float weight, float braking) {
  /* What is behind can be felt but not foreseen. */
  if (it->at.x < -0.5f * it->distance) return;
  seen->outlook.threats[seen->outlook.threat_count++] =
      (ff_threat){it->at, it->walk, ff_minf(reach, ff_maxf(it->distance * 0.98f, 0.01f)), weight, braking};
}

static void add_limit(view *seen, const other *it, float slack) {
  seen->limits[seen->limit_count++] = (limit){ff_flat_unit(it->at, (ff_flat){0}), ff_maxf(slack, 0)};
}

/* Obstacles give way to nobody. */
static void meet_obstacle(view *seen, const other *it, ff_flat walk) {
  float reach = FF_BODY + it->figure->radius;
  add_threat(seen, it, reach + MARGIN, 2, 1);
  if (it->distance > reach + 1) return;
  seen->shove = ff_flat_along(seen->shove, overlap(it, walk, reach), 1);
  add_limit(seen, it, it->distance - reach);
  seen->is_queueing = true;
  if (it->distance < reach + 0.02f) seen->touched = it->figure;
}

/* Where two directions want one passage, the lower rank backs out, and so do those behind it. If that does
 * not clear it, they turn sideways and squeeze past: the share of their width that is left is returned. */
static float meet_head_on(view *seen, const ff_figure *self, const other *it) {
  seen->meets_oncoming |= it->at.x > 0;
  seen->oncoming += ff_maxf(1 - it->distance / WARY_WITHIN, 0);
  float stalled = ff_maxf(self->stalled, it->figure->stalled);
  if (it->at.x > 0 && it->distance < FACE_TO_FACE && ff_absf(it->at.z) < 2 * FF_BODY) {
    seen->is_face_to_face = true;
    seen->must_give_way |= self->rank < it->figure->rank && stalled > GIVE_WAY_AFTER;
  }
  float sideways = ff_clampf((stalled - SIDEWAYS_AFTER) / 2, 0, 1);
  return (1 - 0.35f * sideways) * ff_clampf((OUT_OF_PATIENCE - stalled) / 6, 0.01f, 1);
}

/* Of two with one goal, the nearer to it goes first: someone always waits for nobody, so no door locks. Of
 * others, it is whoever is farther along their common direction, and so nearer to where they cross. */
static bool has_right_of_way(const ff_figure *self, const other *it) {
  if (it->figure->rank != self->rank) return it->at.x + ff_flat_dot(it->at, it->wish) > 0;
  float lead = self->remaining - it->figure->remaining;
  return lead > 0 || (lead == 0 && it->figure->who < self->who);
}

static void meet_person(view *seen, const ff_figure *self, const other *it, ff_flat walk, float margin) {
  bool goes_first = has_right_of_way(self, it);
  float reach = 2 * FF_BODY, share = goes_first ? 0.7f : 0.3f, presence = 1, core = CORE;
  if (it->wish.x < -0.5f && it->figure->rank != self->rank) {
    float width = meet_head_on(seen, self, it);
    reach *= width;
    presence = width;
    share = self->rank < it->figure->rank ? 0.7f : 0.3f;
    add_threat(seen, it, reach + margin * width, 1.5f * width, 0.7f * width);
  } else if (goes_first) {
    add_threat(seen, it, reach + margin * (1 - 0.7f * it->wish.x), 1, 1);
    seen->is_queueing |= it->distance < FACE_TO_FACE;
    if (it->distance < 3 * FF_BODY && it->at.x > 0 && it->figure->rank == self->rank)
      seen->yielding = ff_maxf(seen->yielding, it->figure->yielding - 0.2f);
  } else {
    presence = 0;
    seen->has_back_to_someone |= it->distance < reach && it->at.x < 0;
    core *= ff_clampf(0.9f - seen->hemmed * 0.4f, 0, 1);
    if (it->wish.x < 0.7f) add_threat(seen, it, reach + margin, 0.5f, 0.3f);
  }
  if (presence > 0 && it->distance < FF_LOOK_AHEAD + 0.2f)
    seen->outlook.presences[seen->outlook.presence_count++] = (ff_presence){it->at, presence};
  if (it->distance > reach + 0.5f) return;
  seen->push = ff_flat_along(seen->push, overlap(it, walk, reach), share);
  add_limit(seen, it, (it->distance - core * reach) / 2);
}

static bool is_hidden(const ff_person *walker, const ff_neighbour *near, float distance) {
  float unseen = distance - near->figure->room;
  return distance > 3 * FF_BODY && unseen > walker->room &&
         ff_person_free_run(walker, ff_flat_scale(near->at, 1 / distance), unseen) < unseen;
}

static void look(view *seen, const ff_crowds *crowds, ff_person *walker, const ff_figure *self) {
  ff_neighbour near[FF_MAX_NEIGHBOURS];
  float sight = walker->sight;
  int count = ff_people_near(&crowds->grid, walker->position,
                             ff_flat_scale(walker->wish, 0.65f * sight - 0.45f), sight, near);
  float wanted = __builtin_sqrtf((float)ENOUGH_NEIGHBOURS / (float)(count + 1));
  walker->sight = ff_clampf(sight * ff_clampf(wanted, 0.5f, 1.1f), FF_NEAREST_SIGHT, FF_FARTHEST_SIGHT);
  /* Nobody is foreseen from beyond sight, so the horizon shortens as the neighbours close in. */
  seen->outlook.horizon = ff_clampf(0.75f * sight, SHORTEST_HORIZON, LONGEST_HORIZON);

  ff_flat walk = ff_flat_into(walker->wish, walker->walk);
  float margin = MARGIN * ff_clampf(1.3f - 0.4f * walker->density, 0, 1);
  for (int i = 0; i < count; i++) {
    const ff_figure *figure = near[i].figure;
    float distance = ff_flat_length(near[i].at);
    if (figure == self || is_hidden(walker, &near[i], distance)) continue;
    other it = {figure, ff_flat_into(walker->wish, near[i].at), ff_flat_into(walker->wish, figure->walk),
                ff_flat_into(walker->wish, figure->wish), distance};
    if (figure->who & FF_OBSTACLE_BIT)
      meet_obstacle(seen, &it, walk);
    else
      meet_person(seen, self, &it, walk, margin);
  }
}

static ff_flat section_way(int section) { return (ff_flat){FF_SECTION_X[section], FF_SECTION_Z[section]}; }

/* Walls are looked for only in a section that would otherwise win. The route itself is known to be clear. */
static int cheapest_section(const ff_crowds *crowds, const ff_person *walker, const view *seen,
                            const ff_sections *sections) {
  float alpha = crowds->model.alpha, costs[FF_SECTIONS];
  ff_flat heading = ff_flat_into(walker->wish, walker->heading);
  float keep_right = seen->meets_oncoming ? KEEP_RIGHT : 0;
  for (int i = 0; i < FF_SECTIONS; i++) {
    float turn = 1 - FF_SECTION_X[i] * heading.x - FF_SECTION_Z[i] * heading.z;
    costs[i] = alpha * sections->cost[i] + (1 - alpha) * (1 - FF_SECTION_X[i] + INERTIA * turn) / 2 +
               keep_right * ff_maxf(-FF_SECTION_Z[i], 0);
  }
  for (unsigned checked = 1;;) {
    int best = 0;
    for (int i = 1; i < FF_SECTIONS; i++) best = costs[i] < costs[best] ? i : best;
    if (checked >> best & 1) return best;
    checked |= 1U << best;
    float run = ff_person_free_run(walker, ff_flat_out_of(walker->wish, section_way(best)), WALL_AHEAD);
    costs[best] += alpha * 2 * (1 - run / WALL_AHEAD);
  }
}

/* About half speed on stairs, and a little less going up than down. */
static float slope_share(float grade) { return 1 / (1 + grade * grade * (grade > 0 ? 3.4f : 2.6f)); }

static ff_flat no_longer_than(ff_flat a, float most) {
  float length = ff_flat_length(a);
  return length > most ? ff_flat_scale(a, most / length) : a;
}

/* Slides along whoever is in the way, and then stops short of any who still are. */
static ff_flat within_limits(const view *seen, ff_flat by) {
  const limit *end = seen->limits + seen->limit_count;
  for (int pass = 0; pass < 2; pass++)
    for (const limit *it = seen->limits; it < end; it++)
      by = ff_flat_along(by, it->towards, -ff_maxf(ff_flat_dot(by, it->towards) - it->slack, 0));
  for (const limit *it = seen->limits; it < end; it++) {
    float approach = ff_flat_dot(by, it->towards);
    if (approach > it->slack + GIVE) by = ff_flat_scale(by, (it->slack + GIVE) / approach);
  }
  return by;
}

/* Back and to the right, as far as those behind have made room. */
static void give_way(ff_person *walker, const view *seen, ff_flat *target) {

  walker->yielding = ff_maxf(walker->yielding - FF_DT, seen->must_give_way ? 1.5f : seen->yielding);
  if (walker->yielding > 0)
    *target = ff_flat_scale((ff_flat){-0.7f, 0.7f}, seen->has_back_to_someone ? SHUFFLE : BACKING);
}

static void count_delays(ff_person *walker, const view *seen, float free_speed) {
  float progress = ff_flat_dot((ff_flat){walker->velocity[0], walker->velocity[2]}, walker->wish);
  bool is_slow = progress < 0.12f * free_speed;
  bool is_hemmed = is_slow && !seen->is_queueing && !seen->is_face_to_face && walker->yielding <= 0;
  walker->stalled += is_slow && seen->is_face_to_face ? FF_DT : -FF_DT / 2;
  walker->stalled = ff_clampf(walker->stalled, 0, OUT_OF_PATIENCE + 1);
  walker->hemmed = ff_clampf(walker->hemmed + (is_hemmed ? FF_DT : -FF_DT), 0, 3);
}

ff_flat ff_person_steer(ff_crowds *crowds, ff_person *walker, const ff_figure *self,
                        const ff_figure **touched) {
  view seen;
  seen.outlook.presence_count = seen.outlook.threat_count = seen.limit_count = 0;
  seen.push = seen.shove = (ff_flat){0};
  seen.meets_oncoming = seen.is_face_to_face = seen.is_queueing = false;
  seen.yielding = seen.oncoming = 0;
  seen.touched = NULL;
  seen.must_give_way = seen.has_back_to_someone = false;
  seen.hemmed = walker->hemmed;
  look(&seen, crowds, walker, self);

  /* Crowding adds the same time a metre for everyone, so the quick lose more by it than the slow. */
  float speed = walker->free_speed * walker->pace * slope_share(walker->grade);
  speed *= 1 - crowds->model.wariness * seen.oncoming / (0.5f + seen.oncoming);
  float ratio = speed / USUAL_SPEED;
  float cube_root = (1 + 2 * ratio) / (2 + ratio);
  seen.outlook.free_speed = speed;
  seen.outlook.queue_share = crowds->model.queue_share;
  seen.outlook.lane_width = crowds->model.lane_width;
  seen.outlook.per_crowding =
      cube_root * (1 + crowds->model.tightness * ff_person_tightness(walker)) / crowds->model.crowding;
  ff_sections sections;
  crowds->weigh(&seen.outlook, &sections);
  int best = cheapest_section(crowds, walker, &seen, &sections);
  walker->density += 0.3f * (sections.density[0] - walker->density);

  ff_flat was = ff_flat_into(walker->wish, walker->walk);
  ff_flat target = ff_flat_scale(section_way(best), ff_maxf(sections.speed[best], SHUFFLE));
  give_way(walker, &seen, &target);
  ff_flat walk = ff_flat_along(was, ff_flat_sub(target, was), AGILITY);
  walk = no_longer_than(walk, ff_flat_length(was) + ACCELERATION * FF_DT);

  count_delays(walker, &seen, speed);
  walker->walk = ff_flat_out_of(walker->wish, walk);
  if (walker->yielding <= 0)
    walker->heading = ff_flat_unit(ff_flat_along(walker->heading, walker->walk, 0.8f), walker->heading);

  *touched = seen.touched;
  ff_flat by = ff_flat_along(ff_flat_scale(walk, FF_DT), no_longer_than(seen.push, 0.1f), 0.6f);
  by = ff_flat_along(by, no_longer_than(seen.shove, 0.25f), 1);
  ff_flat to_wall = ff_flat_into(walker->wish, walker->wall.towards);
  by = ff_flat_along(by, to_wall, -0.3f * ff_maxf(OFF_THE_WALL - walker->wall.distance, 0));
  seen.limits[seen.limit_count++] = (limit){to_wall, ff_maxf(walker->wall.distance - FF_PASSING, 0)};
  return ff_flat_out_of(walker->wish, within_limits(&seen, by));
}
