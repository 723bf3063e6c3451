#include "server/haptics/feel.h"

static const double SPEED_SMOOTHING_SECONDS = 0.008;
/* The load's spring is tuned to 3 Hz, just below tremor, and critically damped. */
static const double LOAD_RADIANS_A_SECOND = 2 * FF_PI * 3;
static const double ROUNDING = 1e-11, COPLANAR = 1e-10;

typedef struct {
  const ff_touch_plane *planes;
  int count;
  double depths[FF_MAX_PLANES];
  double *pushes;
  ff_vec3 way;
} escape;

/* Tries resting on just these planes. That is the answer if each pushes, and no other is crossed. */
static bool rests_on(escape *e, const int *chosen, int count) {
  ff_vec3 normals[3], way = {0};
  double depths[3] = {0}, pushes[3];
  for (int i = 0; i < count; i++) {
    normals[i] = e->planes[chosen[i]].normal;
    depths[i] = e->depths[chosen[i]];
  }
  if (count == 1) {
    way = ff_scale(normals[0], pushes[0] = depths[0]);
  } else {
    if (count == 2) normals[2] = ff_unit(ff_cross(normals[0], normals[1]));
    double volume = ff_dot(normals[2], ff_cross(normals[0], normals[1]));
    if (volume * volume < COPLANAR) return false;
    ff_vec3 duals[3];
    for (int i = 0; i < 3; i++) {
      duals[i] = ff_scale(ff_cross(normals[(i + 1) % 3], normals[(i + 2) % 3]), 1 / volume);
      way = ff_along(way, duals[i], depths[i]);
    }
    for (int i = 0; i < count; i++) pushes[i] = ff_dot(way, duals[i]);
  }
  for (int i = 0; i < count; i++)
    if (pushes[i] < 0) return false;
  for (int i = 0; i < e->count; i++) {
    bool is_chosen = i == chosen[0] || i == chosen[count / 2] || i == chosen[count - 1];
    if (!is_chosen && ff_dot(way, e->planes[i].normal) < e->depths[i] - ROUNDING) return false;
  }
  for (int i = 0; i < count; i++) e->pushes[chosen[i]] = pushes[i];
  e->way = way;
  return true;
}

static bool finds_rest(escape *e) {
  for (int a = 0; a < e->count; a++) {
    if (rests_on(e, &a, 1)) return true;
    for (int b = 0; b < a; b++) {
      if (rests_on(e, (int[]){a, b}, 2)) return true;
      for (int c = 0; c < b; c++)
        if (rests_on(e, (int[]){a, b, c}, 3)) return true;
    }
  }
  return false;
}

ff_vec3 ff_way_out(const ff_touch_plane *planes, int count, ff_vec3 point, double pushes[FF_MAX_PLANES]) {
  escape e = {.planes = planes, .count = count, .pushes = pushes};
  int deepest = 0;
  for (int i = 0; i < count; i++) {
    pushes[i] = 0;
    e.depths[i] = planes[i].offset - ff_dot(planes[i].normal, point);
    if (e.depths[i] > e.depths[deepest]) deepest = i;
  }
  if (e.depths[deepest] <= 0 || finds_rest(&e)) return e.way;
  /* The planes leave no room between them. */
  return ff_scale(planes[deepest].normal, pushes[deepest] = e.depths[deepest]);
}

ff_vec3 ff_planes_force(const ff_feel *feel, ff_vec3 position) {
  double pushes[FF_MAX_PLANES];
  ff_way_out(feel->planes, feel->plane_count, position, pushes);
  ff_vec3 force = {0};
  for (int i = 0; i < feel->plane_count; i++)
    force = ff_along(force, feel->planes[i].normal, pushes[i] * feel->planes[i].stiffness);
  return force;
}

static ff_vec3 pull_force(const ff_pull *pull, ff_vec3 position) {
  ff_vec3 way = ff_sub(pull->point, position);
  way = ff_along(way, pull->along, -ff_dot(way, pull->along));
  return ff_at_most(ff_scale(way, pull->stiffness), pull->most);
}

/* One backward Euler step. Gives the load's acceleration. */
static ff_vec3 drag_load(ff_hand_motion *hand, double seconds) {
  double spring = LOAD_RADIANS_A_SECOND * LOAD_RADIANS_A_SECOND, damper = 2 * LOAD_RADIANS_A_SECOND;
  ff_vec3 stretch = ff_sub(hand->position, ff_along(hand->load, hand->load_velocity, seconds));
  ff_vec3 drawn = ff_along(ff_scale(stretch, spring), ff_sub(hand->velocity, hand->load_velocity), damper);
  ff_vec3 acceleration = ff_scale(drawn, 1 / (1 + seconds * (damper + seconds * spring)));
  hand->load_velocity = ff_along(hand->load_velocity, acceleration, seconds);
  hand->load = ff_along(hand->load, hand->load_velocity, seconds);
  return acceleration;
}

ff_vec3 ff_aids_force(const ff_feel *feel, ff_hand_motion *hand, ff_vec3 position, double seconds) {
  ff_vec3 surprise = ff_sub(position, ff_along(hand->position, hand->velocity, seconds));
  hand->velocity = ff_along(hand->velocity, surprise, 1 / (SPEED_SMOOTHING_SECONDS + seconds));
  hand->position = position;
  ff_vec3 force = ff_along(pull_force(&feel->pull, position), hand->velocity, -feel->viscosity);
  return ff_along(force, drag_load(hand, seconds), -feel->mass);
}
