/* Gilbert-Johnson-Keerthi distance, between a segment and any convex shape. */
#include "protocol/geometry/separation.h"

enum { MAX_STEPS = 48 };
static const double PRECISION = 1e-9;

typedef struct {
  ff_vec3 between; /* a point of the segment, less `on_shape` */
  ff_vec3 on_shape;
} vertex;

typedef struct {
  vertex vertices[4];
  int count;
  vertex nearest; /* its point nearest to the origin */
} simplex;

static double squared_distance(const simplex *s) { return ff_dot(s->nearest.between, s->nearest.between); }

static void keep_nearer(simplex *best, const simplex *other) {
  if (!best->count || squared_distance(other) < squared_distance(best)) *best = *other;
}

static simplex reduce_edge(vertex a, vertex b) {
  ff_vec3 edge = ff_sub(b.between, a.between);
  double along = -ff_dot(a.between, edge), squared = ff_dot(edge, edge);
  if (along <= 0) return (simplex){{a}, 1, a};
  if (along >= squared) return (simplex){{b}, 1, b};
  double share = along / squared;
  return (simplex){{a, b}, 2, {ff_along(a.between, edge, share), ff_lerp(a.on_shape, b.on_shape, share)}};
}

/* `a` is the newest vertex. The origin lies on its side, so features without it need no look. */
static simplex reduce_face(vertex a, vertex b, vertex c) {
  ff_vec3 ab = ff_sub(b.between, a.between), ac = ff_sub(c.between, a.between), normal = ff_cross(ab, ac);
  double squared = ff_dot(normal, normal);
  double of_b = ff_dot(ff_cross(ac, a.between), normal), of_c = ff_dot(ff_cross(a.between, ab), normal);
  if (squared > 1e-22 * ff_dot(ab, ab) * ff_dot(ac, ac) && of_b >= 0 && of_c >= 0 && of_b + of_c <= squared) {
    ff_vec3 on_shape = ff_along(ff_lerp(a.on_shape, b.on_shape, of_b / squared),
                                ff_sub(c.on_shape, a.on_shape), of_c / squared);
    return (simplex){{a, b, c}, 3, {ff_scale(normal, ff_dot(a.between, normal) / squared), on_shape}};
  }
  simplex best = reduce_edge(a, b), other = reduce_edge(a, c);
  keep_nearer(&best, &other);
  return best;
}

/* Has no vertices if the tetrahedron holds the origin. */
static simplex reduce_tetrahedron(vertex a, const vertex base[3]) {
  simplex best = {0};
  for (int i = 0; i < 3; i++) {
    vertex b = base[i], c = base[(i + 1) % 3], opposite = base[(i + 2) % 3];
    ff_vec3 normal = ff_cross(ff_sub(b.between, a.between), ff_sub(c.between, a.between));
    double depth = ff_dot(normal, ff_sub(opposite.between, a.between));
    bool flat = depth * depth < 1e-22 * ff_dot(normal, normal);
    if (!flat && ff_dot(normal, a.between) * depth < 0) continue;
    simplex face = reduce_face(a, b, c);
    keep_nearer(&best, &face);
  }
  return best;
}

static vertex lowest_along(ff_support *support, const void *shape, ff_segment segment, ff_vec3 direction) {
  ff_vec3 on_shape = support(shape, direction);
  ff_vec3 on_segment = ff_along(segment.centre, segment.half, ff_dot(segment.half, direction) > 0 ? -1 : 1);
  return (vertex){ff_sub(on_segment, on_shape), on_shape};
}

ff_separation ff_separate_convex(ff_support *support, const void *shape, ff_segment segment) {
  vertex start =
      lowest_along(support, shape, segment, ff_sub(segment.centre, support(shape, segment.centre)));
  simplex current = {{start}, 1, start};

  /* Each step proves a separating plane. The widest is the answer, so it never overstates the distance. */
  ff_separation proven = {0};
  for (int step = 0; step < MAX_STEPS; step++) {
    double distance = ff_length(current.nearest.between);
    if (distance < PRECISION) break;
    ff_vec3 normal = ff_scale(current.nearest.between, 1 / distance);
    vertex next = lowest_along(support, shape, segment, normal);
    double width = ff_dot(next.between, normal);
    if (width > proven.distance) proven = (ff_separation){.distance = width, .normal = normal};
    if (distance - width < PRECISION) break;

    simplex reduced;
    if (current.count == 1)
      reduced = reduce_edge(next, current.vertices[0]);
    else if (current.count == 2)
      reduced = reduce_face(next, current.vertices[0], current.vertices[1]);
    else
      reduced = reduce_tetrahedron(next, current.vertices);
    if (!reduced.count || squared_distance(&reduced) > squared_distance(&current) * (1 + 1e-12)) break;
    current = reduced;
  }
  proven.point = current.nearest.on_shape;
  return proven;
}
