#include "server/bodies/engine.h"

enum { MOST_PLANES = 32 };

static bool lies_behind(const ff_bodies *bodies, const ff_finding *piece, const ff_patch *face) {
  double level = ff_dot(face->normal, face->points[0].on_b) + FF_FLUSH - piece->radius;
  for (uint32_t i = 0; i < piece->corner_count; i++)
    if (ff_dot(face->normal, bodies->corners.items[piece->first_corner + i]) > level) return false;
  return piece->corner_count > 0;
}

static bool is_among(ff_plane plane, const ff_plane *planes, int count) {
  for (int i = 0; i < count; i++)
    if (ff_dot(plane.normal, planes[i].normal) > 1 - 1e-8 &&
        ff_abs(plane.offset - planes[i].offset) < FF_FLUSH / 10)
      return true;
  return false;
}

/* A part that is held in front of a face cannot meet what lies behind that face's plane. So the edges and
 * sides by which a flat surface's pieces adjoin give no bumps, with no need to know which pieces adjoin. */
void ff_rigid_drop_inner_edges(ff_bodies *bodies, size_t first, const ff_convex *turned, double depth) {
  ff_finding *findings = bodies->findings.items;
  ff_plane tried[MOST_PLANES];
  int tried_count = 0;
  for (size_t f = first; f < bodies->findings.count && tried_count < MOST_PLANES; f++) {
    const ff_patch *face = &findings[f].patch;
    if (!face->on_face || findings[f].dropped || bodies->findings.count == first + 1) continue;
    ff_plane plane = {face->normal, ff_dot(face->normal, face->points[0].on_b)};
    if (is_among(plane, tried, tried_count)) continue;
    tried[tried_count++] = plane;
    double height = ff_lowest(turned, face->normal) - plane.offset;
    if (height < -ff_max(ff_min(depth, 2 * FF_CONTACT_MARGIN), -face->separation + FF_FLUSH)) continue;
    for (size_t i = first; i < bodies->findings.count; i++) {
      ff_finding *other = &findings[i];
      double likeness = ff_dot(other->patch.normal, face->normal);
      bool supports = likeness > 0.9999 && (other->patch.on_face || turned->corner_count > 1);
      if (other->dropped || supports || !lies_behind(bodies, other, face)) continue;
      /* Two faces can each hide the other, as a floor's top and its neighbour's side. The upper one stays. */
      bool mutual = other->patch.on_face && lies_behind(bodies, &findings[f], &other->patch);
      other->dropped = !mutual || other->patch.separation > face->separation;
    }
  }
}
