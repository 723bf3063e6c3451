#include "server/refine/probe.h"

#include <math.h>
#include <stddef.h>

#include "protocol/movement/avatar.h"

enum { MAX_LOOKUPS = 6000, MAX_PATCH_CORNERS = 12, MAX_PATCH_DEPTH = 200 };

/* A flat convex set of ball centres. It may be only a segment or a point. */
typedef struct {
  ff_vec3 corners[MAX_PATCH_CORNERS + 1];
  int count;
} patch;

typedef struct {
  const ff_probe *probe;
  double finest; /* patches this small are judged by their centre */
  ff_vec3 normal;
  int lookups;
  const ff_triangle *last_found;
} search;

static double squared_to_edge(ff_vec3 from_start, ff_vec3 edge) {
  double squared = ff_dot(edge, edge), along = ff_clamp(ff_dot(from_start, edge), 0, squared);
  ff_vec3 apart = along > 0 ? ff_along(from_start, edge, -along / squared) : from_start;
  return ff_dot(apart, apart);
}

static double squared_to_triangle(const ff_triangle *triangle, ff_vec3 point) {
  ff_vec3 cross = ff_triangle_cross(triangle), start = ff_load(triangle->corner[2]);
  double least = INFINITY;
  for (int i = 0; i < 3; i++) {
    ff_vec3 end = ff_load(triangle->corner[i]), edge = ff_sub(end, start), from_start = ff_sub(point, start);
    if (ff_dot(ff_cross(edge, from_start), cross) <= 0)
      least = ff_min(least, squared_to_edge(from_start, edge));
    start = end;
  }
  if (least < INFINITY) return least;
  double height = ff_dot(ff_sub(point, start), cross);
  return height * height / ff_dot(cross, cross);
}

static double squared_to_box(ff_box box, ff_vec3 point) {
  ff_vec3 apart = ff_sub(point, ff_box_clamp(box, point));
  return ff_dot(apart, apart);
}

typedef struct {
  const ff_triangle *triangle;
  double squared;
  double enough; /* a triangle this near settles the patch, so the search can stop */
} nearest;

static void find_nearest(const ff_map *map, const ff_node *node, ff_vec3 point, nearest *best) {
  if (ff_node_kind_of(node) == FF_NODE_TRIANGLES) {
    for (const ff_triangle *t = map->triangles + node->first, *end = t + ff_node_count(node); t < end; t++) {
      double squared = squared_to_triangle(t, point);
      if (squared < best->squared) *best = (nearest){t, squared, best->enough};
    }
    return;
  }
  const ff_node *children = &map->nodes[node->first];
  double bounds[2] = {squared_to_box(ff_node_box(children), point),
                      squared_to_box(ff_node_box(children + 1), point)};
  for (int turn = 0, side = bounds[1] < bounds[0]; turn < 2; turn++, side ^= 1)
    if (bounds[side] < best->squared && (!best->triangle || best->squared > best->enough))
      find_nearest(map, children + side, point, best);
}

/* The triangle nearest to `centre` if the ball there touches one; any will do that is `spare` nearer than
 * that. */
static nearest look_up(search *s, ff_vec3 centre, double spare) {
  double radius = s->probe->radius, enough = ff_max(0, radius - spare);
  nearest best = {NULL, radius * radius, enough * enough};
  double hinted = s->last_found ? squared_to_triangle(s->last_found, centre) : INFINITY;
  if (hinted < best.squared) best = (nearest){s->last_found, hinted, best.enough};
  find_nearest(s->probe->exact, s->probe->exact->nodes, centre, &best);
  s->last_found = best.triangle;
  s->lookups++;
  return best;
}

/* The distance to a triangle is convex, so if the corners touch one, the whole patch does. */
static bool touches_throughout(const search *s, const patch *p, const ff_triangle *triangle) {
  for (int i = 0; i < p->count; i++)
    if (squared_to_triangle(triangle, p->corners[i]) > s->probe->radius * s->probe->radius) return false;
  return true;
}

static void add_corner(patch *p, ff_vec3 corner) {
  if (p->count <= MAX_PATCH_CORNERS && (!p->count || ff_distance(p->corners[p->count - 1], corner) > 1e-12))
    p->corners[p->count++] = corner;
}

static patch clipped(const patch *p, ff_plane plane) {
  patch kept;
  kept.count = 0;
  for (int i = 0, previous = p->count - 1; i < p->count; previous = i++) {
    double from = ff_dot(plane.normal, p->corners[previous]) - plane.offset,
           to = ff_dot(plane.normal, p->corners[i]) - plane.offset;
    if ((from < 0) != (to < 0))
      add_corner(&kept, ff_lerp(p->corners[previous], p->corners[i], from / (from - to)));
    if (to < 0) add_corner(&kept, p->corners[i]);
  }
  return kept;
}

/* The sides of the prism over a large triangle that lies close under the patch and under its centre. */
static bool prism_over(const search *s, const ff_triangle *triangle, ff_vec3 centre, ff_plane sides[3]) {
  double facing = ff_dot(ff_triangle_cross(triangle), s->normal);
  if (ff_abs(facing) < 8 * s->finest * s->finest) return false;
  for (int i = 0; i < 3; i++) {
    ff_vec3 start = ff_load(triangle->corner[i]),
            edge = ff_sub(ff_load(triangle->corner[(i + 1) % 3]), start);
    ff_vec3 outward = ff_unit(ff_cross(edge, ff_scale(s->normal, facing)));
    sides[i] = (ff_plane){outward, ff_dot(outward, start) + 0.01 * s->finest};
    if (ff_abs(ff_dot(ff_sub(centre, start), s->normal)) > s->probe->radius ||
        ff_dot(outward, centre) > sides[i].offset)
      return false;
  }
  return true;
}

static bool patch_is_tight(search *s, const patch *p, int depth) {
  if (!p->count || (s->last_found && touches_throughout(s, p, s->last_found))) return true;
  if (s->lookups > MAX_LOOKUPS || depth > MAX_PATCH_DEPTH || p->count > MAX_PATCH_CORNERS) return false;

  ff_vec3 centre = ff_splat(0), farthest = centre;
  for (int i = 0; i < p->count; i++) centre = ff_along(centre, p->corners[i], 1.0 / p->count);
  for (int i = 0; i < p->count; i++) {
    ff_vec3 out = ff_sub(p->corners[i], centre);
    if (ff_dot(out, out) > ff_dot(farthest, farthest)) farthest = out;
  }
  double reach = ff_length(farthest);
  nearest found = look_up(s, centre, reach < s->finest ? 0 : reach);
  if (!found.triangle) return false;
  if (found.squared <= found.enough || touches_throughout(s, p, found.triangle)) return true;

  /* Take a large triangle's shadow out of the patch in one go; otherwise halve the patch. */
  ff_plane middle = {farthest, ff_dot(farthest, centre)}, sides[3];
  bool shadowed = prism_over(s, found.triangle, centre, sides);
  patch rest = *p;
  for (int i = 0; i < (shadowed ? 3 : 1); i++) {
    ff_plane cut = shadowed ? sides[i] : middle;
    patch beyond = clipped(&rest, ff_plane_flipped(cut));
    s->last_found = found.triangle;
    if (!patch_is_tight(s, &beyond, depth + 1)) return false;
    rest = clipped(&rest, cut);
  }
  s->last_found = found.triangle;
  return patch_is_tight(s, &rest, depth + 1);
}

static ff_vec3 mean_normal(const ff_piece *piece, uint64_t planes) {
  ff_vec3 sum = ff_splat(0);
  for (int plane = 0; plane < 8; plane++) {
    if (!(planes >> plane & 1)) continue;
    if (plane < 6)
      sum.at[plane / 2] += plane % 2 ? 1 : -1;
    else
      sum = ff_add(sum, piece->slab[plane - 6].normal);
  }
  return ff_unit(sum);
}

/* Searches the face, edge or corner where these planes meet, with the ball pressed squarely on it. */
static bool feature_is_tight(search *s, const ff_piece *piece, uint64_t planes) {

  s->normal = mean_normal(piece, planes);
  patch p;
  p.count = 0;
  ff_vec3 corners[FF_POLYTOPE_MAX_CORNERS];
  for (int i = 0, count = ff_polytope_feature(&piece->polytope, planes, corners); i < count; i++)
    add_corner(&p, ff_along(corners[i], s->normal, s->probe->radius - s->probe->depth));
  return patch_is_tight(s, &p, 0);
}

/* A ball that is free anywhere in `centres` is in a room. */
static bool has_no_room(search *s, const ff_piece *piece, ff_box centres) {
  ff_vec3 centre = ff_box_centre(centres), size = ff_box_size(centres);
  bool centre_inside = true;
  for (int side = 0; piece->kind == FF_NODE_CUT_BOX && side < 2; side++) {
    double height = ff_dot(piece->slab[side].normal, centre) - piece->slab[side].offset;
    if (height - ff_dot(ff_abs3(piece->slab[side].normal), size) / 2 > s->probe->depth - s->probe->radius)
      return true;
    centre_inside &= height <= 0;
  }
  if (s->lookups > MAX_LOOKUPS) return false;
  double reach = ff_length(size) / 2;
  bool finest = reach < s->probe->radius / 2;
  nearest found = look_up(s, centre, finest ? 0 : reach);
  if (!found.triangle && centre_inside) return false;
  if (finest || (found.triangle && found.squared <= found.enough && reach < s->probe->radius)) return true;

  int axis = size.y > size.x;
  if (size.z > size.at[axis]) axis = 2;
  ff_box low = centres, high = centres;
  low.max.at[axis] = high.min.at[axis] = centre.at[axis];
  return has_no_room(s, piece, low) && has_no_room(s, piece, high);
}

bool ff_is_tight(const ff_probe *probe, ff_piece *piece) {
  const ff_polytope *solid = ff_piece_polytope(piece);
  /* A ball sunk by `depth` reaches about sqrt(2 radius depth) to each side. */
  search s = {.probe = probe, .finest = 0.3 * sqrt(2 * probe->radius * ff_min(probe->depth, probe->radius))};

  /* Corners first: they are the cheapest, and the likeliest to stick out. */
  for (int i = 0; i < solid->count; i++)
    if (!feature_is_tight(&s, piece, solid->planes[i])) return false;
  for (int plane = 0; plane < solid->plane_count; plane++)
    if (!feature_is_tight(&s, piece, (uint64_t)1 << plane)) return false;
  for (int a = 0; a < solid->count; a++)
    for (int b = 0; b < a; b++)
      if (ff_polytope_has_edge(solid, a, b) &&
          !feature_is_tight(&s, piece, solid->planes[a] & solid->planes[b]))
        return false;

  ff_box centres = ff_box_grown(piece->box, ff_splat(probe->depth - probe->radius));
  bool could_hold_avatar =
      ff_smallest(ff_box_size(centres)) > 0 &&
      ff_largest(ff_box_size(piece->box)) > probe->radius * FF_AVATAR_HEIGHT / FF_AVATAR_RADIUS;
  return !probe->rooms || !could_hold_avatar || has_no_room(&s, piece, centres);
}
