#include "server/crowd/meetings.h"

static const float LONGEST_HORIZON = 8;
static const float CORE = 0.8f;    /* the share of a body's width that no crush can take */
static const float MARGIN = 0.16f; /* m kept between bodies, where there is room */
static const float WARY_WITHIN = 2.5f, FACE_TO_FACE = 0.75f;
static const float GIVE_WAY_AFTER = 1, SIDEWAYS_AFTER = 3, FORCING_TAKES = 6; /* s face to face */
enum { ENOUGH_NEIGHBOURS = 14 };

typedef struct {
  ff_person_view *view;
  const ff_figure *self;
  ff_flat walk;
  float margin, hemmed;
} looker;

typedef struct {
  const ff_figure *figure;
  ff_flat at, walk, wish;
  float distance;
} other;

/* How far they would overlap after this step, and which way that pushes. */
static inline ff_flat overlap(const looker *me, const other *it, float reach) {
  ff_flat next = ff_flat_along(it->at, ff_flat_sub(it->walk, me->walk), FF_DT);
  if (ff_flat_dot(next, next) >= reach * reach) return (ff_flat){0};
  ff_flat otherwise = {0, it->figure->who < me->self->who ? -1 : 1};
  return ff_flat_scale(ff_flat_unit(next, otherwise), ff_flat_length(next) - reach);
}

static void add_threat(ff_outlook *outlook, const other *it, float reach, float weight, float braking) {
  /* What is behind can be felt but not foreseen. */
  if (it->at.x < -0.5f * it->distance) return;
  outlook->threats[outlook->threat_count++] =
      (ff_threat){it->at, it->walk, ff_minf(reach, ff_maxf(it->distance * 0.98f, 0.01f)), weight, braking};
}

static void add_limit(ff_person_view *view, const other *it, float slack) {
  view->limits[view->met.limit_count++] =
      (ff_step_limit){ff_flat_scale(it->at, 1 / (it->distance + 1e-6f)), ff_maxf(slack, 0)};
}

static void add_presence(ff_outlook *outlook, const other *it, float weight) {
  outlook->presences[outlook->presence_count] = (ff_presence){it->at, weight};
  outlook->presence_count += it->distance < FF_LOOK_AHEAD + 0.2f;
}

/* `share` is how much of an overlap is the walker's to undo. */
static void keep_apart(const looker *me, const other *it, float reach, float core, float share) {
  if (it->distance > reach + 0.5f) return;
  me->view->met.push = ff_flat_along(me->view->met.push, overlap(me, it, reach), share);
  add_limit(me->view, it, (it->distance - core * reach) / 2);
}

/* Obstacles give way to nobody. */
static void meet_obstacle(const looker *me, const other *it) {
  ff_meetings *met = &me->view->met;
  float reach = FF_BODY + it->figure->radius;
  add_threat(&me->view->outlook, it, reach + MARGIN, 2, 1);
  if (it->distance > reach + 1) return;
  met->shove = ff_flat_along(met->shove, overlap(me, it, reach), 1);
  add_limit(me->view, it, it->distance - reach);
  met->is_queueing = true;
  if (it->distance < reach + 0.02f) met->touched = it->figure;
}

/* Both make for their right. Where that does not clear the way, the lower rank backs out; and where that
 * does not either, they turn sideways and at last force their way past. */
static void meet_head_on(const looker *me, const other *it) {
  ff_meetings *met = &me->view->met;
  bool is_ahead = it->at.x > 0, is_outranked = me->self->rank < it->figure->rank;
  float nearness = ff_maxf(1 - it->distance / WARY_WITHIN, 0);
  float stalled = ff_maxf(me->self->stalled, it->figure->stalled);
  met->meets_oncoming |= is_ahead;
  met->oncoming += nearness;
  if (is_ahead && it->at.z > -2 * FF_BODY && it->at.z < 4 * FF_BODY) met->in_path += nearness;
  if (is_ahead && it->distance < FACE_TO_FACE && ff_absf(it->at.z) < 2 * FF_BODY) {
    met->is_face_to_face = true;
    met->must_give_way |= is_outranked && stalled > GIVE_WAY_AFTER;
  }
  float sideways = ff_clampf((stalled - SIDEWAYS_AFTER) / 2, 0, 1);
  float width = (1 - 0.35f * sideways) * ff_clampf((FF_OUT_OF_PATIENCE - stalled) / FORCING_TAKES, 0.01f, 1);
  add_threat(&me->view->outlook, it, (2 * FF_BODY + me->margin) * width, 1.5f * width, 0.7f * width);
  add_presence(&me->view->outlook, it, width);
  keep_apart(me, it, 2 * FF_BODY * width, CORE, is_outranked ? 0.7f : 0.3f);
}

/* From behind or from the side: the walker slows, overtakes, or passes behind. */
static void meet_superior(const looker *me, const other *it) {
  ff_meetings *met = &me->view->met;
  add_threat(&me->view->outlook, it, 2 * FF_BODY + me->margin * (1 - 0.7f * it->wish.x), 1, 1);
  add_presence(&me->view->outlook, it, 1);
  keep_apart(me, it, 2 * FF_BODY, CORE, 0.7f);
  met->is_queueing |= it->distance < FACE_TO_FACE;
  if (it->at.x <= 0 || it->distance >= 1 || it->figure->rank != me->self->rank) return;
  met->veering = ff_maxf(met->veering, 0.9f * it->figure->veering);
  if (it->distance < 3 * FF_BODY) met->yielding = ff_maxf(met->yielding, it->figure->yielding - 0.2f);
}

/* The walker goes on, and if it is hemmed in by such people for long, shoulders through. */
static void meet_inferior(const looker *me, const other *it) {
  if (it->wish.x < 0.7f) add_threat(&me->view->outlook, it, 2 * FF_BODY + me->margin, 0.5f, 0.3f);
  keep_apart(me, it, 2 * FF_BODY, CORE * ff_maxf(0.9f - 0.4f * me->hemmed, 0), 0.3f);
  me->view->met.has_back_to_someone |= it->distance < 2 * FF_BODY && it->at.x < 0;
}

/* Of two with one goal, the nearer to it goes first: someone always waits for nobody, so no door locks. Of
 * others, it is whoever is farther along their common direction, and so nearer to where they cross. */
static bool has_right_of_way(const other *it, const ff_figure *self) {
  if (it->figure->rank != self->rank) return it->at.x + ff_flat_dot(it->at, it->wish) > 0;
  float lead = self->remaining - it->figure->remaining;
  return lead > 0 || (lead == 0 && it->figure->who < self->who);
}

static bool stays_far(const ff_person *walker, const ff_neighbour *near, float horizon) {
  ff_flat drift = ff_flat_sub(near->figure->walk, walker->walk);
  float nearest_at =
      ff_clampf(-ff_flat_dot(near->at, drift) / (ff_flat_dot(drift, drift) + 1e-6f), 0, horizon);
  ff_flat nearest = ff_flat_along(near->at, drift, nearest_at);
  return ff_flat_dot(nearest, nearest) > WARY_WITHIN * WARY_WITHIN;
}

static bool is_hidden(const ff_person *walker, const ff_neighbour *near, float distance) {
  float unseen = distance - near->figure->room;
  return unseen > walker->room && distance > 3 * FF_BODY &&
         ff_person_free_run(walker, ff_flat_scale(near->at, 1 / distance), unseen) < unseen;
}

void ff_person_look(ff_person *walker, const ff_figure *self, const ff_people_grid *grid,
                    ff_person_view *view) {
  ff_neighbour near[FF_MAX_NEIGHBOURS];
  ff_flat ahead = walker->wish;
  float sight = walker->sight;
  int count =
      ff_people_near(grid, walker->position, ff_flat_scale(ahead, 0.65f * sight - 0.45f), sight, near);
  float wanted = __builtin_sqrtf((float)ENOUGH_NEIGHBOURS / (float)(count + 1));
  walker->sight = ff_clampf(sight * ff_clampf(wanted, 0.5f, 1.1f), FF_NEAREST_SIGHT, FF_FARTHEST_SIGHT);
  /* Nobody is foreseen from beyond sight, so the horizon shortens as the neighbours close in. */
  view->outlook.horizon = ff_minf(0.75f * sight, LONGEST_HORIZON);
  view->outlook.presence_count = view->outlook.threat_count = 0;
  view->met = (ff_meetings){0};

  looker me = {view, self, ff_flat_into(ahead, walker->walk),
               MARGIN * ff_clampf(1.3f - 0.4f * walker->density, 0, 1), walker->hemmed};
  for (int i = 0; i < count; i++) {
    const ff_figure *figure = near[i].figure;
    float distance = ff_flat_length(near[i].at);
    if (distance > WARY_WITHIN && stays_far(walker, &near[i], view->outlook.horizon)) continue;
    if (figure == self || is_hidden(walker, &near[i], distance)) continue;
    other it = {figure, ff_flat_into(ahead, near[i].at), ff_flat_into(ahead, figure->walk),
                ff_flat_into(ahead, figure->wish), distance};
    bool is_stranded = figure->wish.x == 0 && figure->wish.z == 0;
    if (figure->radius == 0)
      add_presence(&view->outlook, &it, 1);
    else if (figure->who & FF_OBSTACLE_BIT)
      meet_obstacle(&me, &it);
    else if (it.wish.x < -0.5f && figure->rank != self->rank)
      meet_head_on(&me, &it);
    else if (!is_stranded && has_right_of_way(&it, self))
      meet_superior(&me, &it);
    else
      meet_inferior(&me, &it);
  }
}
