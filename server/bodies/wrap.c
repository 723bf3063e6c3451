/* Hulls from support functions. The corner that adds most comes first, so a hull can stop at any size.
 * Corners are snapped to a grid on which integers decide exactly what is in front of what. */
#include <string.h>

#include "server/bodies/convex.h"

static const double GRID = 1 << 19;      /* triple products stay within 63 bits */
static const double NEGLIGIBLE = 0.0015; /* of the shape's size */
static const double COPLANAR = 0.99995;

typedef struct {
  ff_vec3 exact;
  int64_t at[3];
} corner;

typedef struct {
  uint8_t corners[3];
  int64_t cross[3];
  corner apex; /* the shape's farthest point in front */
  double gain;
} facet;

typedef struct {
  ff_support *support;
  const void *shape;
  double padding, cell;
  ff_vec3 origin;
  corner corners[FF_HULL_CORNERS];
  facet facets[FF_HULL_FACES];
  int corner_count, facet_count;
} wrapper;

static ff_vec3 farthest(const wrapper *w, ff_vec3 direction) {
  /* A slight lean picks a true corner from among points that tie. */
  direction = ff_add(direction, ff_v3(3e-6, 2e-6, 1.3e-6));
  ff_vec3 point = w->support(w->shape, direction);
  for (int i = 0; i < 3; i++) point.at[i] += copysign(w->padding, direction.at[i]);
  return point;
}

static corner corner_towards(const wrapper *w, ff_vec3 direction) {
  corner found = {.exact = farthest(w, direction)};
  for (int i = 0; i < 3; i++) found.at[i] = llround((found.exact.at[i] - w->origin.at[i]) / w->cell);
  return found;
}

static ff_vec3 cross_of(const facet *f) {
  return ff_v3((double)f->cross[0], (double)f->cross[1], (double)f->cross[2]);
}

static int64_t height(const wrapper *w, const facet *f, const corner *point) {
  int64_t sum = 0;
  for (int i = 0; i < 3; i++) sum += f->cross[i] * (point->at[i] - w->corners[f->corners[0]].at[i]);
  return sum;
}

static void add_facet(wrapper *w, uint8_t a, uint8_t b, uint8_t c) {
  facet *f = &w->facets[w->facet_count++];
  *f = (facet){.corners = {a, b, c}};
  const int64_t *p = w->corners[a].at, *q = w->corners[b].at, *r = w->corners[c].at;
  for (int i = 0; i < 3; i++) {
    int j = (i + 1) % 3, k = (i + 2) % 3;
    f->cross[i] = (q[j] - p[j]) * (r[k] - p[k]) - (q[k] - p[k]) * (r[j] - p[j]);
  }
  f->apex = corner_towards(w, ff_unit(cross_of(f)));
  f->gain = (double)height(w, f, &f->apex) / ff_max(ff_length(cross_of(f)), 1) * w->cell;
}

static void add_corner(wrapper *w, corner apex) {
  uint64_t exposed[FF_HULL_CORNERS] = {0}; /* the directed edges of the facets that it covers */
  int kept = 0;
  for (int i = 0; i < w->facet_count; i++) {
    const uint8_t *at = w->facets[i].corners;
    if (height(w, &w->facets[i], &apex) <= 0)
      w->facets[kept++] = w->facets[i];
    else
      for (int side = 0; side < 3; side++) exposed[at[side]] |= (uint64_t)1 << at[(side + 1) % 3];
  }
  w->facet_count = kept;
  uint8_t added = (uint8_t)w->corner_count++;
  w->corners[added] = apex;
  for (uint8_t a = 0; a < added; a++)
    for (uint8_t b = 0; exposed[a] >> b && b < added; b++)
      if (exposed[a] >> b & 1 && !(exposed[b] >> a & 1)) add_facet(w, a, b, added);
}

/* Lays the grid, and starts from one triangle with two sides. Returns how thick the shape is across it. */
static double start(wrapper *w) {
  ff_basis axes = FF_WORLD_AXES;
  ff_vec3 size;
  int longest = 0;
  for (int i = 0; i < 3; i++) {
    w->origin.at[i] = farthest(w, ff_negate(axes.axis[i])).at[i];
    size.at[i] = farthest(w, axes.axis[i]).at[i] - w->origin.at[i];
    if (size.at[i] > size.at[longest]) longest = i;
  }
  w->cell = ff_max(size.at[longest], 1e-30) / GRID;
  corner *first = w->corners;
  first[0] = first[2] = corner_towards(w, axes.axis[longest]);
  first[1] = corner_towards(w, ff_negate(axes.axis[longest]));
  ff_vec3 line = ff_unit(ff_sub(first[1].exact, first[0].exact)), aside = ff_perpendicular(line);
  double widest = 0;
  for (int i = 0; i < 4; i++, aside = ff_cross(line, aside)) {
    corner tried = corner_towards(w, aside);
    double width = ff_square(ff_cross(line, ff_sub(tried.exact, first[0].exact)));
    if (width > widest) first[2] = tried;
    widest = ff_max(widest, width);
  }
  w->corner_count = 3;
  w->facet_count = 0;
  add_facet(w, 0, 1, 2);
  add_facet(w, 0, 2, 1);
  return w->facets[0].gain + w->facets[1].gain;
}

/* Gives facets that lie in one plane the same face, the largest first. Returns how many faces there are. */
static int group_facets(const wrapper *w, int *face_of, ff_vec3 *normals) {
  for (int i = 0; i < w->facet_count; i++) face_of[i] = -1;
  for (int count = 0;; count++) {
    ff_vec3 largest = ff_splat(0);
    for (int i = 0; i < w->facet_count; i++)
      if (face_of[i] < 0 && ff_square(cross_of(&w->facets[i])) > ff_square(largest))
        largest = cross_of(&w->facets[i]);
    if (ff_square(largest) == 0) return count;
    ff_vec3 sum = ff_splat(0);
    for (int i = 0; i < w->facet_count; i++) {
      if (face_of[i] >= 0 || ff_dot(ff_unit(cross_of(&w->facets[i])), ff_unit(largest)) < COPLANAR) continue;
      face_of[i] = count;
      const uint8_t *at = w->facets[i].corners;
      ff_vec3 a = w->corners[at[0]].exact;
      sum = ff_add(sum, ff_cross(ff_sub(w->corners[at[1]].exact, a), ff_sub(w->corners[at[2]].exact, a)));
    }
    normals[count] = ff_unit(ff_dot(ff_unit(sum), ff_unit(largest)) > COPLANAR ? sum : largest);
  }
}

/* Orders the corners in `members` as a convex polygon, leaving out those inside it. */
static int outline(const ff_vec3 *corners, uint64_t members, ff_vec3 normal, uint8_t *loop) {
  ff_vec3 any = corners[__builtin_ctzll(members)];
  int first = __builtin_ctzll(members), count = 0;
  for (uint64_t rest = members; rest; rest &= rest - 1)
    if (ff_distance(corners[__builtin_ctzll(rest)], any) > ff_distance(corners[first], any))
      first = __builtin_ctzll(rest);
  int at = first;
  do {
    loop[count++] = (uint8_t)at;
    if (at != first) members &= ~((uint64_t)1 << at);
    int next = at;
    for (uint64_t rest = members; rest; rest &= rest - 1) {
      int other = __builtin_ctzll(rest);
      ff_vec3 best = ff_sub(corners[next], corners[at]), tried = ff_sub(corners[other], corners[at]);
      double left = ff_dot(ff_cross(best, tried), normal), tie = 1e-9 * (ff_square(best) + ff_square(tried));
      if (left < -tie || (left <= tie && ff_square(tried) > ff_square(best))) next = other;
    }
    at = next == at ? first : next;
  } while (at != first);
  return count;
}

static void finish(const wrapper *w, ff_hull *hull) {
  int face_of[FF_HULL_FACES];
  ff_vec3 normals[FF_HULL_FACES];
  int face_count = group_facets(w, face_of, normals);
  uint64_t members[FF_HULL_FACES] = {0};
  uint8_t left_of[FF_HULL_CORNERS][FF_HULL_CORNERS]; /* the face beside each directed edge */
  memset(left_of, UINT8_MAX, sizeof left_of);
  ff_hull_clear(hull);
  hull->convex.corner_count = w->corner_count;
  for (int i = 0; i < w->corner_count; i++) hull->room.corners[i] = w->corners[i].exact;
  for (int i = 0; i < w->facet_count; i++)
    for (int side = 0; side < 3 && face_of[i] >= 0; side++) {
      uint8_t a = w->facets[i].corners[side], b = w->facets[i].corners[(side + 1) % 3];
      uint8_t face = left_of[a][b] = (uint8_t)face_of[i];
      members[face] |= (uint64_t)1 << a;
      if (left_of[b][a] != UINT8_MAX && left_of[b][a] != face)
        hull->edges[hull->convex.edge_count++] = (ff_edge){{a, b}, {face, left_of[b][a]}};
    }
  for (int face = 0; face < face_count; face++) {
    uint8_t loop[FF_HULL_CORNERS];
    ff_hull_add_face(hull, normals[face], loop,
                     outline(hull->room.corners, members[face], normals[face], loop));
  }
}

void ff_hull_wrap(ff_hull *hull, ff_support *support, const void *shape, int most_corners, double thickness) {
  wrapper w = {.support = support, .shape = shape};
  double across = start(&w);
  thickness = ff_max(thickness, 64 * w.cell);
  if (across < thickness) {
    w.padding = thickness / 2;
    start(&w);
  }
  while (w.corner_count < most_corners) {
    const facet *best = w.facets;
    for (int i = 1; i < w.facet_count; i++)
      if (w.facets[i].gain > best->gain) best = &w.facets[i];
    if (w.corner_count > 3 && best->gain < ff_min(NEGLIGIBLE * GRID * w.cell, thickness / 4)) break;
    add_corner(&w, best->apex);
  }
  finish(&w, hull);
}

static ff_vec3 capsule_support(const void *half_length, ff_vec3 direction) {
  ff_vec3 point = ff_unit(direction);
  point.y += copysign(*(const double *)half_length, direction.y);
  return point;
}

void ff_hull_of_stretched(ff_hull *hull, double radius, double half_length, ff_vec3 scale) {
  double in_radii = half_length / radius;
  ff_hull_wrap(hull, capsule_support, &in_radii, FF_HULL_CORNERS, 0.01);
  hull->convex = ff_convex_scaled(&hull->convex, ff_scale(scale, radius), &hull->room);
}
