#include "protocol/movement/avatar.h"

#include <stddef.h>

enum { MAX_SLIDES = 5, MAX_NUDGES = 4 };
static const double TERMINAL_SPEED = 60;
static const double STEP_LIMIT = FF_STEP_HEIGHT + 0.002;
static const double LIMIT_SINE = 0.76612; /* of the slope whose cosine is FF_WALKABLE_NORMAL */
static const double LOOSE_TOP = 0.9;      /* the least upright normal on which a loose thing is stood */
static const double NEGLIGIBLE = 1e-7;

typedef struct {
  const ff_surroundings *near;
  ff_touches *touches;
  bool overlapped; /* some sweep started inside a solid */
} walker;

/* Moves `*feet` by `travel`, or to a skin short of what it hits. Backing off along the path is safe, where
 * pushing out along the normal could cross another surface. */
static ff_hit advance(walker *w, ff_vec3 *feet, ff_vec3 travel) {
  double length = ff_length(travel);
  ff_vec3 direction = length > 0 ? ff_scale(travel, 1 / length) : travel;
  ff_hit hit = ff_sweep(w->near, ff_avatar_capsule(*feet), direction, length);
  w->overlapped |= hit.started_inside;
  if (hit.hit)
    hit.distance = ff_max(0, hit.distance - FF_SKIN / ff_max(-ff_dot(hit.normal, direction), NEGLIGIBLE));
  *feet = ff_along(*feet, direction, hit.distance);
  return hit;
}

static void touch(walker *w, const ff_hit *hit, ff_vec3 feet, bool incidental) {
  if (w->touches->count < FF_MAX_TOUCHES)
    w->touches->items[w->touches->count++] = (ff_touch){*hit, feet, incidental};
}

static void make_incidental(walker *w, int from) {
  for (int i = from; i < w->touches->count; i++) w->touches->items[i].incidental = true;
}

static ff_vec3 without(ff_vec3 travel, ff_vec3 normal) {
  return ff_along(travel, normal, -ff_dot(travel, normal));
}

static bool is_clear(const walker *w, ff_vec3 from, ff_vec3 direction, double length) {
  const double radius = 3 * FF_SLOP;
  ff_capsule thread = {ff_v3(from.x, from.y - radius, from.z), radius, 2 * radius};
  return !ff_sweep(w->near, thread, direction, length).hit;
}

/* A round foot meets the edge of a step with a steep normal, as it meets a steep slope. They differ in what
 * lies beyond: a line that rises from the contact at the steepest walkable angle clears a ledge. */
static bool is_foothold(const walker *w, const ff_hit *hit) {
  if (!hit->hit || hit->normal.y < 0.05) return false;
  if (hit->normal.y >= FF_WALKABLE_NORMAL) return true;
  ff_vec3 uphill = ff_scale(ff_unit(ff_level(hit->normal)), -FF_WALKABLE_NORMAL);
  uphill.y = LIMIT_SINE;
  return is_clear(w, ff_along(hit->point, hit->normal, 2e-4), uphill, 0.12);
}

/* Whether a steep face is the bevel or sloping riser of a step that rises from the height `floor`. */
static bool is_riser(const walker *w, const ff_hit *hit, ff_vec3 feet, double floor) {
  double top = floor + STEP_LIMIT;
  if (!hit->hit || hit->normal.y < 0.05 || hit->point.y < floor || hit->point.y > top) return false;
  ff_vec3 ahead = ff_level(ff_sub(hit->point, feet));
  double run = ff_max((top - hit->point.y) * FF_WALKABLE_NORMAL / LIMIT_SINE, 0.08);
  return is_clear(w, ff_v3(feet.x, top, feet.z), ff_unit(ahead), ff_length(ahead) + run);
}

/* Moves by the level vector `wish`: up walkable slopes, and along anything steeper as if it were upright.
 * Returns the height of the lowest such obstacle, or FF_FAR. */
static double stride(walker *w, ff_vec3 *feet, ff_vec3 wish) {
  ff_vec3 walls[MAX_SLIDES], travel = wish;
  int wall_count = 0;
  double obstacle = FF_FAR;
  for (int slide = 0; slide < MAX_SLIDES && ff_length(travel) > NEGLIGIBLE; slide++) {
    ff_hit hit = advance(w, feet, travel);
    if (!hit.hit || hit.started_inside) break;
    double left = 1 - hit.distance / ff_length(travel);
    wish = ff_scale(wish, left);
    bool is_loose = hit.collider && hit.collider->is_loose;
    if (hit.normal.y >= (is_loose ? LOOSE_TOP : FF_WALKABLE_NORMAL)) {
      travel = ff_scale(ff_level(travel), left);
      travel.y = -ff_dot(travel, hit.normal) / hit.normal.y;
      continue;
    }
    touch(w, &hit, *feet, false);
    if (!is_loose) obstacle = ff_min(obstacle, hit.point.y);
    if (ff_length(ff_level(hit.normal)) < 1e-4) break;
    ff_vec3 wall = ff_unit(ff_level(hit.normal));
    travel = without(wish, wall);
    for (int i = 0; i < wall_count; i++)
      if (ff_dot(travel, walls[i]) < -1e-9) return obstacle;
    walls[wall_count++] = wall;
  }
  return obstacle;
}

/* Moves straight up or down, glancing once off a wall that leans a little into the way. */
static ff_hit shift(walker *w, ff_vec3 *feet, double height) {
  ff_vec3 travel = ff_v3(0, height, 0);
  ff_hit hit = advance(w, feet, travel);
  if (!hit.hit || hit.started_inside || ff_abs(hit.normal.y) > 0.2 || is_foothold(w, &hit)) return hit;
  return advance(w, feet, without(ff_scale(travel, 1 - hit.distance / ff_abs(height)), hit.normal));
}

/* Lowers the avatar by at most `drop` onto something within a step of the height `floor`. */
static bool set_down(walker *w, ff_avatar *avatar, double drop, double floor) {
  ff_vec3 feet = avatar->position;
  ff_hit hit = shift(w, &feet, -drop);
  if (!hit.hit || hit.started_inside) return false;
  touch(w, &hit, feet, true);
  if (ff_abs(hit.point.y - floor) > STEP_LIMIT) return false;
  if (is_foothold(w, &hit))
    floor = hit.point.y;
  else if (!is_riser(w, &hit, feet, floor))
    return false;
  avatar->position = feet;
  avatar->support = floor - feet.y;
  w->touches->floor = hit.collider;
  return true;
}

/* Returns false if there is nothing to stand on at the end. */
static bool walk(walker *w, ff_avatar *avatar, ff_vec3 wish) {
  ff_vec3 start = avatar->position;
  double floor = start.y + avatar->support;
  double obstacle = stride(w, &avatar->position, wish);

  if (obstacle <= floor + STEP_LIMIT) {
    int blocked_touches = w->touches->count;
    ff_avatar raised = {.position = start, .grounded = true};
    /* No higher than needed, or a sill under a low lintel could not be crossed. */
    ff_hit ceiling =
        shift(w, &raised.position, ff_min(obstacle + 0.1, floor + STEP_LIMIT) - start.y + FF_SKIN);
    if (ceiling.hit) touch(w, &ceiling, raised.position, true);
    stride(w, &raised.position, wish);
    double gain = ff_dot(ff_sub(raised.position, avatar->position), wish);
    if (gain > 1e-3 * ff_dot(wish, wish) &&
        set_down(w, &raised, raised.position.y - start.y + STEP_LIMIT, floor)) {
      make_incidental(w, 0);
      *avatar = raised;
      return true;
    }
    make_incidental(w, blocked_touches);
  }
  return set_down(w, avatar, STEP_LIMIT + FF_SKIN, floor);
}

static void land(ff_avatar *avatar, double floor) {
  avatar->grounded = true;
  avatar->velocity.y = 0;
  avatar->support = floor - avatar->position.y;
}

static void fall(walker *w, ff_avatar *avatar, double gravity) {
  double speed = ff_clamp(avatar->velocity.y + gravity * FF_TICK_SECONDS, -TERMINAL_SPEED, TERMINAL_SPEED);
  double height = (avatar->velocity.y + speed) / 2 * FF_TICK_SECONDS, start = avatar->position.y;
  *avatar = (ff_avatar){.position = avatar->position, .velocity = ff_v3(0, speed, 0)};

  ff_vec3 wish = ff_v3(0, height, 0), travel = wish, last_normal = ff_splat(0);
  for (int slide = 0; slide < 3; slide++) {
    ff_hit hit = advance(w, &avatar->position, travel);
    if (!hit.hit || hit.started_inside) break;
    bool landed = height < 0 && is_foothold(w, &hit);
    touch(w, &hit, avatar->position, landed);
    if (landed) {
      land(avatar, hit.point.y);
      w->touches->floor = hit.collider;
      return;
    }
    if (height > 0 && hit.normal.y < -0.5) {
      avatar->velocity.y = 0;
      return;
    }
    wish = ff_scale(wish, 1 - hit.distance / ff_max(ff_length(travel), NEGLIGIBLE));
    travel = without(wish, hit.normal);
    if (ff_dot(travel, last_normal) < -1e-12) {
      ff_vec3 crease = ff_unit(ff_cross(hit.normal, last_normal));
      travel = ff_scale(crease, ff_dot(wish, crease));
    }
    last_normal = hit.normal;
  }
  /* Wedged between steep faces it must count as standing, or it could never jump out. */
  if (height < 0 && last_normal.y > 0 && start - avatar->position.y < -0.1 * height)
    land(avatar, avatar->position.y);
}

static ff_avatar move_once(walker *w, ff_avatar avatar, ff_move move, double gravity) {
  w->touches->count = 0;
  w->touches->floor = NULL;
  ff_vec3 start = avatar.position, heading = ff_v3(move.x, 0, move.z);
  double speed = (move.run ? FF_RUN_SPEED : FF_WALK_SPEED) / ff_max(ff_length(heading), 1);
  ff_vec3 wish = ff_scale(ff_along(move.push, heading, speed), FF_TICK_SECONDS);

  if (avatar.grounded) avatar.velocity.y = move.jump ? FF_JUMP_SPEED : 0;
  if (avatar.grounded && !move.jump && gravity <= 0) {
    if (!walk(w, &avatar, wish)) fall(w, &avatar, gravity);
  } else {
    stride(w, &avatar.position, wish);
    fall(w, &avatar, gravity);
  }
  avatar.velocity.x = (avatar.position.x - start.x) * FF_TICK_RATE;
  avatar.velocity.z = (avatar.position.z - start.z) * FF_TICK_RATE;
  return avatar;
}

/* Out of a shallow overlap, as when an object is moved against the avatar. */
static bool nudge_free(const ff_surroundings *near, ff_vec3 *feet) {
  for (int nudge = 0; nudge <= MAX_NUDGES; nudge++) {
    ff_hit hit = ff_overlap(near, ff_avatar_capsule(*feet));
    if (!hit.started_inside) return true;
    if (ff_dot(hit.normal, hit.normal) == 0) return false;
    *feet = ff_along(*feet, hit.normal, hit.depth + FF_SKIN);
    if (hit.depth > FF_AVATAR_RADIUS) return false;
  }
  return false;
}

ff_box ff_avatar_reach(const ff_avatar *avatar, double gravity) {
  double vertical = (ff_abs(avatar->velocity.y) + ff_abs(gravity) * FF_TICK_SECONDS) * FF_TICK_SECONDS;
  double margin = (MAX_NUDGES + 1) * FF_AVATAR_RADIUS + vertical;
  return ff_box_grown(ff_capsule_box(ff_avatar_capsule(avatar->position)), ff_splat(margin));
}

ff_avatar ff_avatar_step(ff_avatar avatar, ff_move move, const ff_surroundings *near, double gravity,
                         ff_touches *touches) {
  walker w = {near, touches, false};
  touches->stuck = false;
  ff_avatar moved = move_once(&w, avatar, move, gravity);
  if (!w.overlapped) return moved;

  moved = avatar;
  touches->stuck = !nudge_free(near, &moved.position);
  return touches->stuck ? avatar : move_once(&w, moved, move, gravity);
}
