#include "server/bodies/engine.h"

static int deepest_point(const ff_manifold *m) {
  int deepest = 0;
  for (int i = 1; i < (int)m->normal[3]; i++)
    if (m->points[i].arm_a[3] < m->points[deepest].arm_a[3]) deepest = i;
  return deepest;
}

void ff_rigid_report_touches(ff_bodies *bodies, uint32_t index) {
  ff_body *body = &bodies->all.items[index];
  size_t first = bodies->touches.count;
  for (uint32_t at = body->solids.manifolds; at; at = bodies->manifolds.items[at].next) {
    ff_manifold *m = &bodies->manifolds.items[at];
    /* Whoever holds it up may walk away unannounced. */
    body->restless |= m->on_bystander && m->material[2] > 0;
    if (!m->solid) continue;
    int deepest = deepest_point(m);
    bool was_touching = m->was_touching || m->touching;
    m->touching = m->material[2] > 0 || m->points[deepest].arm_a[3] < (was_touching ? FF_TOUCHING : 0);
    m->was_touching = false;
    if (!m->touching) continue;
    size_t slot = first;
    while (slot < bodies->touches.count && bodies->touches.items[slot].solid != m->solid) slot++;
    bool is_new = slot == bodies->touches.count;
    if (is_new) FF_APPEND(bodies->touches, (ff_body_touch){.began = true});
    /* The list ends with the deepest. */
    ff_body_touch *touch = &bodies->touches.items[slot];
    *touch = (ff_body_touch){.owner = bodies->proxies.items[index].owner,
                             .solid = m->solid,
                             .point = ff_add(body->pose.origin, ff_unpack(m->points[deepest].arm_b)),
                             .normal = ff_unpack(m->normal),
                             .approximate = m->approximate,
                             .began = touch->began && !was_touching};
  }
}
