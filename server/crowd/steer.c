/* One walker's decision: the cheapest orientation section, and the step that its neighbours leave it. */
#include "server/crowd/meetings.h"

static const float USUAL_SPEED = 1.4f, SHUFFLE = 0.06f, BACKING = 0.5f; /* m/s */
static const float ACCELERATION = 2, AGILITY = 0.55f;               /* the share of a turn made in a step */
static const float INERTIA = 0.5f, KEEP_RIGHT = 0.12f, VEER = 0.3f; /* costs */
static const float WALL_AHEAD = 0.9f, OFF_THE_WALL = 0.24f, GIVE = 0.003f; /* m */

/* What fades for ever would reach the tiny numbers that processors are slow with. */
static float without_dust(float a) { return ff_absf(a) < 1e-6f ? 0 : a; }

static ff_flat section_way(int section) { return (ff_flat){FF_SECTION_X[section], FF_SECTION_Z[section]}; }

/* Walls are looked for only in a section that would otherwise win. The route itself is known to be clear. */
static int cheapest_section(const ff_person *walker, const ff_meetings *met, const ff_sections *sections,
                            float alpha) {
  float costs[FF_SECTIONS], keep_right = met->meets_oncoming ? KEEP_RIGHT : 0, veer = VEER * walker->veering;
  ff_flat heading = ff_flat_into(walker->wish, walker->heading);
  for (int i = 0; i < FF_SECTIONS; i++) {
    float turn = 1 - ff_flat_dot(section_way(i), heading);
    costs[i] = alpha * sections->cost[i] + (1 - alpha) * (1 - FF_SECTION_X[i] + INERTIA * turn) / 2 +
               keep_right * ff_maxf(-FF_SECTION_Z[i], 0) - veer * FF_SECTION_Z[i];
  }
  for (unsigned checked = 1;;) {
    int best = 0;
    for (int i = 1; i < FF_SECTIONS; i++) best = costs[i] < costs[best] ? i : best;
    if (checked >> best & 1) return best;
    checked |= 1U << best;
    float run = ff_person_free_run(walker, ff_flat_out_of(walker->wish, section_way(best)), WALL_AHEAD);
    if (run >= WALL_AHEAD) return best;
    costs[best] += alpha * 2 * (1 - run / WALL_AHEAD);
  }
}

/* About half speed on stairs, and a little less going up than down. */
static float slope_share(float grade) { return 1 / (1 + grade * grade * (grade > 0 ? 3.4f : 2.6f)); }

static void size_up(ff_outlook *outlook, const ff_crowd_model *model, const ff_person *walker,
                    float oncoming) {
  float level_speed =
      walker->free_speed * walker->pace * (1 - model->wariness * oncoming / (0.5f + oncoming));
  outlook->free_speed = level_speed * slope_share(walker->grade);
  /* The quick need more room than the slow, so in a queue all go at much the same speed. */
  float need = __builtin_sqrtf(level_speed / USUAL_SPEED);
  outlook->per_crowding = need * (1 + model->tightness * ff_person_tightness(walker)) / model->crowding;
  outlook->lane_width = model->lane_width;
  outlook->queue_share = model->queue_share;
}

static void keep_timers(ff_person *walker, const ff_meetings *met, float free_speed) {
  float progress = ff_flat_dot((ff_flat){walker->velocity[0], walker->velocity[2]}, walker->wish);
  bool is_slow = progress < 0.12f * free_speed;
  walker->veering = ff_minf(ff_maxf(met->in_path / 2, without_dust(met->veering)), 1);
  walker->yielding = ff_maxf(walker->yielding - FF_DT, met->must_give_way ? 1.5f : met->yielding);
  walker->stalled += is_slow && met->is_face_to_face ? FF_DT : -FF_DT / 2;
  walker->stalled = ff_clampf(walker->stalled, 0, FF_OUT_OF_PATIENCE + 1);
  bool is_hemmed = is_slow && !met->is_queueing && !met->is_face_to_face && walker->yielding <= 0;
  walker->hemmed = ff_clampf(walker->hemmed + (is_hemmed ? FF_DT : -FF_DT), 0, 3);
}

static ff_flat no_longer_than(ff_flat a, float most) {
  float squared = ff_flat_dot(a, a);
  return squared > most * most ? ff_flat_scale(a, most / __builtin_sqrtf(squared)) : a;
}

/* Slides along whoever is in the way, and then stops short of any who still are. */
static ff_flat within_limits(const ff_person_view *view, ff_flat by) {
  const ff_step_limit *end = view->limits + view->met.limit_count;
  for (int pass = 0; pass < 3; pass++) {
    bool is_within = true;
    for (const ff_step_limit *it = view->limits; it < end; it++) {
      float approach = ff_flat_dot(by, it->towards), most = it->slack + GIVE;
      if (approach <= (pass < 2 ? it->slack : most)) continue;
      by = pass < 2 ? ff_flat_along(by, it->towards, it->slack - approach)
                    : ff_flat_scale(by, most / approach);
      is_within = false;
    }
    if (is_within) break;
  }
  return by;
}

static ff_flat displacement(const ff_person *walker, ff_person_view *view, ff_flat walk) {
  ff_flat to_wall = ff_flat_into(walker->wish, walker->wall.towards);
  ff_flat by = ff_flat_along(ff_flat_scale(walk, FF_DT), no_longer_than(view->met.push, 0.1f), 0.6f);
  by = ff_flat_along(by, no_longer_than(view->met.shove, 0.25f), 1);
  by = ff_flat_along(by, to_wall, -0.3f * ff_maxf(OFF_THE_WALL - walker->wall.distance, 0));
  if (walker->wall.distance < FF_WALL_REACH - FF_CELL)
    view->limits[view->met.limit_count++] =
        (ff_step_limit){to_wall, ff_maxf(walker->wall.distance - FF_PASSING, 0)};
  return ff_flat_out_of(walker->wish, within_limits(view, by));
}

ff_flat ff_person_steer(ff_crowds *crowds, ff_person *walker, const ff_figure *self,
                        const ff_figure **touched) {
  ff_person_view view;
  ff_person_look(walker, self, &crowds->grid, &view);
  *touched = view.met.touched;
  size_up(&view.outlook, &crowds->model, walker, view.met.oncoming);
  keep_timers(walker, &view.met, view.outlook.free_speed);

  ff_sections sections;
  crowds->weigh(&view.outlook, &sections);
  int best = cheapest_section(walker, &view.met, &sections, crowds->model.alpha);
  walker->density = without_dust(0.7f * walker->density + 0.3f * sections.density[0]);
  ff_flat target = ff_flat_scale(section_way(best), ff_maxf(sections.speed[best], SHUFFLE));
  /* Back and to the right, as far as those behind have made room. */
  if (walker->yielding > 0)
    target = ff_flat_scale((ff_flat){-0.7f, 0.7f}, view.met.has_back_to_someone ? SHUFFLE : BACKING);

  ff_flat was = ff_flat_into(walker->wish, walker->walk);
  ff_flat walk = no_longer_than(ff_flat_along(was, ff_flat_sub(target, was), AGILITY),
                                ff_flat_length(was) + ACCELERATION * FF_DT);
  walk.z = without_dust(walk.z);
  walker->walk = ff_flat_out_of(walker->wish, walk);
  ff_flat heading = ff_flat_unit(ff_flat_along(walker->heading, walker->walk, 0.8f), walker->heading);
  if (walker->yielding <= 0) walker->heading = (ff_flat){without_dust(heading.x), without_dust(heading.z)};
  walker->grade = without_dust(walker->grade);
  return displacement(walker, &view, walk);
}
