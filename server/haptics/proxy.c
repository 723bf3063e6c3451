#include "server/haptics/proxy.h"

#include <time.h>

#include "server/haptics/settle.h"

enum { MOST_SWEEPS = 96, UNTIMED_SWEEPS = 6, MOST_ESCAPES = 6, MOST_FORESEEN = 5 };
static const double LEAST_RADIUS = 1e-4, STILL = 1e-6, SAME_NORMAL = 0.9995;
static const double AHEAD_SECONDS = 0.3, LEAST_AHEAD = 0.01, MOST_AHEAD = 0.1, KEPT_WITHIN = 0.02;
static const double SLOWEST_AIM = 1e-4, LONGEST_DESCENT_SECONDS = 0.005;
/* Near a seam, a sweep's normal can be off by nearly this angle. */
static const double NORMAL_NOISE = 0.01;

/* Sweeps let a ball sink in by their slop, so it is larger by as much. */
static double radius_of(const ff_proxy *proxy) { return ff_max(proxy->radius, LEAST_RADIUS) + FF_SLOP; }

static ff_capsule ball_at(const ff_proxy *proxy, ff_vec3 centre) {
  double radius = radius_of(proxy);
  return (ff_capsule){ff_sub(centre, ff_v3(0, radius, 0)), radius, 2 * radius};
}

static ff_hit sweep(const ff_proxy *proxy, const ff_solids *near, ff_vec3 from, ff_vec3 way) {
  ff_surroundings solids = {near->colliders, near->count, near->ground};
  return ff_sweep(&solids, ball_at(proxy, from), ff_unit(way), ff_length(way));
}

static ff_hit overlap(const ff_proxy *proxy, const ff_solids *near, ff_vec3 at) {
  return sweep(proxy, near, at, ff_splat(0));
}

/* All but one solid, which is moved to the end of the list. NULL is the ground. */
static ff_solids without(const ff_solids *near, const ff_collider *solid) {
  if (!solid) return (ff_solids){near->colliders, near->count, false};
  uint32_t at = 0;
  while (near->colliders[at] != solid) at++;
  near->colliders[at] = near->colliders[near->count - 1];
  near->colliders[near->count - 1] = solid;
  return (ff_solids){near->colliders, near->count - 1, near->ground};
}

/* A large ball on a fine mesh makes every sweep slow. It then goes the rest of the way with later poses. */
static bool must_stop(int sweeps, double *deadline) {
  if (sweeps < UNTIMED_SWEEPS) return false;
  struct timespec used;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  double seconds = (double)used.tv_sec + (double)used.tv_nsec * 1e-9;
  if (sweeps == UNTIMED_SWEEPS) *deadline = seconds + LONGEST_DESCENT_SECONDS;
  return sweeps == MOST_SWEEPS || seconds > *deadline;
}

/* Moves towards the goal, gathering the surfaces that hold it where it stands, until those leave it no way to
 * get nearer. Each move forgets them, since a face may have ended or curved away. */
static void descend(ff_proxy *proxy, const ff_solids *near, ff_vec3 goal) {
  ff_touch_plane planes[FF_MAX_PLANES];
  double pushes[FF_MAX_PLANES] = {0}, deadline = 0;
  int count = 0;
  bool has_slid = false;
  for (int sweeps = 0;; sweeps++) {
    ff_vec3 wish = ff_sub(goal, proxy->position);
    ff_vec3 way = ff_add(wish, ff_way_out(planes, count, wish, pushes));
    double least = count ? ff_max(STILL, has_slid * NORMAL_NOISE * ff_length(wish)) : 0;
    if (count == FF_MAX_PLANES || ff_length(way) <= least || must_stop(sweeps, &deadline)) break;
    ff_hit hit = sweep(proxy, near, proxy->position, way);
    if (hit.started_inside) break;
    if (!hit.hit && !count) {
      proxy->position = goal;
      break;
    }
    proxy->position = ff_along(proxy->position, ff_unit(way), hit.distance);
    if (!hit.hit || hit.distance > STILL) count = 0;
    has_slid = !hit.hit || (has_slid && count == 0 && hit.distance < FF_SLOP);
    if (!hit.hit) continue;
    planes[count] = (ff_touch_plane){.normal = hit.normal};
    proxy->contacts[count++] = (ff_proxy_contact){.normal = hit.normal, .collider = hit.collider};
  }
  proxy->contact_count = 0;
  for (int i = 0; i < count; i++)
    if (pushes[i] > 0)
      proxy->contacts[proxy->contact_count++] =
          (ff_proxy_contact){planes[i].normal, proxy->position, pushes[i], proxy->contacts[i].collider};
}

/* Goes towards a place that one solid sends it to, as far as the others allow. */
static void give_way(ff_proxy *proxy, const ff_solids *near, const ff_collider *solid, ff_vec3 place) {
  ff_solids others = without(near, solid);
  if (overlap(proxy, &others, proxy->position).started_inside)
    proxy->position = place;
  else
    descend(proxy, &others, place);
}

/* With its centre inside a solid, the ball has no nearest surface to go by. So it comes at the solid from
 * outside, along each of its axes, and takes the nearest place that is free. */
static ff_vec3 nearest_exit(const ff_proxy *proxy, const ff_solids *near, const ff_collider *solid) {
  ff_solids alone = {&solid, 1, false};
  double far = ff_length(ff_box_size(solid->bounds)) + 2 * radius_of(proxy), least = FF_FAR;
  ff_vec3 best = proxy->position;
  for (int side = 0; side < 6; side++) {
    ff_vec3 outward = ff_scale(solid->placement.rotation.axis[side / 2], side % 2 ? -1 : 1);
    ff_hit hit = sweep(proxy, &alone, ff_along(proxy->position, outward, far), ff_scale(outward, -far));
    ff_vec3 place = ff_along(proxy->position, outward, far - hit.distance);
    if (far - hit.distance >= least || overlap(proxy, near, place).started_inside) continue;
    least = far - hit.distance;
    best = place;
  }
  return best;
}

static void work_free(ff_proxy *proxy, ff_solids *near) {
  for (int escapes = 0;; escapes++) {
    ff_hit hit = overlap(proxy, near, proxy->position);
    if (!hit.started_inside) return;
    if (escapes >= MOST_ESCAPES)
      *near = without(near, hit.collider);
    else if (ff_length(hit.normal) > 0)
      give_way(proxy, near, hit.collider, ff_along(proxy->position, hit.normal, hit.depth + FF_SLOP));
    else
      give_way(proxy, near, hit.collider, nearest_exit(proxy, near, hit.collider));
  }
}

double ff_proxy_reach(const ff_proxy *proxy) { return 2 * radius_of(proxy) + MOST_AHEAD; }

/* Seen from the solid, it is the ball that has moved: from where the solid would have carried it. */
void ff_proxy_dodge(ff_proxy *proxy, ff_solids *near, uint32_t moved, const ff_placement *was) {
  const ff_collider *solid = near->colliders[moved];
  ff_solids alone = {&solid, 1, false};
  ff_proxy carried = *proxy;
  carried.position = ff_to_world(&solid->placement, ff_to_local(was, proxy->position));
  if (overlap(proxy, &alone, carried.position).started_inside) return;
  descend(&carried, &alone, proxy->position);
  if (ff_distance(carried.position, proxy->position) > 0) give_way(proxy, near, solid, carried.position);
}

void ff_proxy_slide(ff_proxy *proxy, ff_solids *near, ff_vec3 goal) {
  if (ff_proxy_is_pressing(proxy) && ff_proxy_settle(proxy, radius_of(proxy), near, goal)) return;
  work_free(proxy, near);
  descend(proxy, near, goal);
  if (ff_distance(proxy->position, goal) > 0) ff_proxy_settle(proxy, radius_of(proxy), near, goal);
}

static bool knows(const ff_proxy *proxy, ff_vec3 normal) {
  for (int i = 0; i < proxy->contact_count; i++)
    if (ff_dot(proxy->contacts[i].normal, normal) > SAME_NORMAL) return true;
  return false;
}

static void foresee(ff_proxy *proxy, const ff_solids *near, ff_vec3 direction, double length) {
  if (proxy->contact_count >= MOST_FORESEEN) return;
  ff_hit hit = sweep(proxy, near, proxy->position, ff_scale(direction, length));
  if (hit.hit && !hit.started_inside && !knows(proxy, hit.normal))
    proxy->contacts[proxy->contact_count++] =
        (ff_proxy_contact){hit.normal, ff_along(proxy->position, direction, hit.distance), 0, hit.collider};
}

void ff_proxy_look_ahead(ff_proxy *proxy, const ff_solids *near, ff_vec3 velocity, const ff_proxy *before) {
  ff_touch_plane held[FF_MAX_PLANES];
  for (int i = 0; i < proxy->contact_count; i++)
    held[i] = (ff_touch_plane){.normal = proxy->contacts[i].normal};
  velocity = ff_add(velocity, ff_way_out(held, proxy->contact_count, velocity, (double[FF_MAX_PLANES]){0}));
  double speed = ff_length(velocity);
  if (speed > SLOWEST_AIM)
    foresee(proxy, near, ff_unit(velocity), ff_clamp(speed * AHEAD_SECONDS, LEAST_AHEAD, MOST_AHEAD));
  for (int i = 0; i < before->contact_count; i++) {
    ff_vec3 normal = before->contacts[i].normal;
    if (!knows(proxy, normal)) foresee(proxy, near, ff_scale(normal, -1), KEPT_WITHIN);
  }
}

void ff_proxy_keep_foreseen(ff_proxy *proxy, const ff_proxy *before) {
  for (int i = 0; i < before->contact_count && proxy->contact_count < MOST_FORESEEN; i++) {
    const ff_proxy_contact *contact = &before->contacts[i];
    bool is_ahead =
        contact->push == 0 && ff_dot(contact->normal, ff_sub(proxy->position, contact->centre)) >= 0;
    if (is_ahead && !knows(proxy, contact->normal)) proxy->contacts[proxy->contact_count++] = *contact;
  }
}
