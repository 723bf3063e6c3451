/* Patches with one normal become one manifold, whichever parts and pieces they came from: a chair's four
 * legs on a floor of many triangles are four points. */
#include "server/bodies/engine.h"

enum { MOST_NORMALS = 16 };
static const double ALIKE = 0.999, AKIN = 0.9, TOUCHING = 1e-3;

void ff_rigid_free_manifolds(ff_bodies *bodies, uint32_t first) {
  while (first) {
    uint32_t next = bodies->manifolds.items[first].next;
    bodies->manifolds.items[first].next = bodies->spare_manifolds;
    bodies->spare_manifolds = first;
    first = next;
  }
}

static uint32_t take_manifold(ff_bodies *bodies) {
  uint32_t taken = bodies->spare_manifolds;
  if (!taken) {
    FF_APPEND(bodies->manifolds, (ff_manifold){0});
    return (uint32_t)bodies->manifolds.count - 1;
  }
  bodies->spare_manifolds = bodies->manifolds.items[taken].next;
  return taken;
}

void ff_rigid_list_contacts(ff_bodies *bodies, uint32_t first, uint32_t a, uint32_t b) {
  for (; first; first = bodies->manifolds.items[first].next)
    FF_APPEND(bodies->contacts, (ff_contact){first, a, b, 0});
}

/* The deepest comes first, and a face before an edge that is as deep. */
static ff_finding *next_leader(const ff_bodies *bodies) {
  ff_finding *best = NULL;
  double least = FF_FAR;
  for (size_t i = 0; i < bodies->findings.count; i++) {
    ff_finding *finding = &bodies->findings.items[i];
    double rank = finding->patch.separation - (finding->patch.on_face ? 1e-3 : 0);
    if (finding->dropped || rank >= least) continue;
    best = finding;
    least = rank;
  }
  return best;
}

static void gather_points(ff_bodies *bodies, ff_finding *leader) {
  bodies->points.count = 0;
  for (size_t i = 0; i < bodies->findings.count; i++) {
    ff_finding *other = &bodies->findings.items[i];
    if (other != leader && (other->dropped || other->solid != leader->solid ||
                            ff_dot(other->patch.normal, leader->patch.normal) < ALIKE ||
                            !ff_same(other->surface_velocity, leader->surface_velocity)))
      continue;
    other->dropped = true;
    for (int k = 0; k < other->patch.count; k++) FF_APPEND(bodies->points, other->patch.points[k]);
  }
}

/* Moves the points that touch to the front, and returns how many they are. */
static int touching_first(ff_point *points, int count) {
  int touching = 0;
  for (int i = 0; i < count; i++) {
    ff_point point = points[i];
    if (point.separation > TOUCHING) continue;
    points[i] = points[touching];
    points[touching++] = point;
  }
  return touching;
}

static void set_points(ff_manifold *m, const ff_finding *leader, ff_point *points, int count, ff_vec3 to_b) {
  count = ff_reduce_points(points, count, leader->patch.normal);
  m->normal = ff_pack(leader->patch.normal, count);
  for (int i = 0; i < FF_MANIFOLD_POINTS; i++) {
    m->points[i].arm_a = i < count ? ff_pack(points[i].on_a, points[i].separation) : (ff_float4){0};
    m->points[i].arm_b = i < count ? ff_pack(ff_sub(points[i].on_b, to_b), 0) : (ff_float4){0};
  }
}

static float dot3(ff_float4 a, ff_float4 b) {
  ff_float4 products = a * b;
  return products[0] + products[1] + products[2];
}

/* Each old force goes to the nearest new point, so none is lost when other corners are chosen. */
static void inherit(ff_manifold *heir, const ff_manifold *old) {
  heir->drag += old->drag;
  for (int i = 0; i < (int)old->normal[3]; i++) {
    int nearest = 0;
    float least = INFINITY;
    for (int k = 0; k < (int)heir->normal[3]; k++) {
      ff_float4 apart = heir->points[k].arm_a - old->points[i].arm_a;
      float distance = dot3(apart, apart);
      nearest = distance < least ? k : nearest;
      least = distance < least ? distance : least;
    }
    heir->points[nearest].arm_b[3] += old->points[i].arm_b[3];
  }
}

static void hand_on(ff_manifold *manifolds, uint32_t first, const ff_manifold *old) {
  ff_manifold *heir = NULL;
  float most = (float)AKIN;
  for (uint32_t at = first; at; at = manifolds[at].next) {
    ff_manifold *m = &manifolds[at];
    bool same_solid = m->solid == old->solid;
    m->was_touching |= same_solid && old->touching;
    float likeness = dot3(m->normal, old->normal) + (same_solid ? 0.01F : 0);
    if (likeness <= most) continue;
    most = likeness;
    heir = m;
  }
  if (heir) inherit(heir, old);
}

/* Puts a manifold with no points at the head of a list. */
static ff_manifold *prepend(ff_bodies *bodies, uint32_t *first, const ff_finding *leader,
                            ff_float4 material) {
  uint32_t taken = take_manifold(bodies);
  ff_manifold *m = &bodies->manifolds.items[taken];
  m->drag = (ff_float4){0};
  m->material = material;
  m->next = *first;
  m->approximate = leader->approximate;
  m->on_bystander = leader->on_bystander;
  m->touching = m->was_touching = false;
  m->moving = ff_square(leader->surface_velocity) + ff_square(leader->surface_spin) > 0;
  m->solid = leader->solid ? leader->solid->id : 0;
  m->surface_velocity = ff_pack(leader->surface_velocity, 0);
  m->surface_spin = ff_pack(leader->surface_spin, 0);
  *first = taken;
  return m;
}

uint32_t ff_rigid_renew_manifolds(ff_bodies *bodies, uint32_t old, ff_vec3 to_b, float friction,
                                  float restitution) {
  ff_float4 material = {friction, restitution};
  uint32_t first = 0;
  for (int made = 0; made < MOST_NORMALS; made++) {
    ff_finding *leader = next_leader(bodies);
    if (!leader) break;
    gather_points(bodies, leader);
    ff_point *points = bodies->points.items;
    int count = (int)bodies->points.count;
    /* Points still in the air must not crowd out those that bear, so they get a manifold of their own. The
     * bearing one comes first, and so inherits. */
    int touching = count > FF_MANIFOLD_POINTS ? touching_first(points, count) : 0;
    if (touching < count)
      set_points(prepend(bodies, &first, leader, material), leader, points + touching, count - touching,
                 to_b);
    if (touching) set_points(prepend(bodies, &first, leader, material), leader, points, touching, to_b);
  }
  for (uint32_t at = old; at; at = bodies->manifolds.items[at].next)
    hand_on(bodies->manifolds.items, first, &bodies->manifolds.items[at]);
  ff_rigid_free_manifolds(bodies, old);
  return first;
}
