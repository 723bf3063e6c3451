/* A model as a few convex parts. Its box tree is opened wherever a node's hull spans empty space, and the
 * many small clusters that result are then joined again wherever that spans little. */
#include <assert.h>
#include <stdlib.h>

#include "protocol/geometry/query.h"
#include "server/base/alloc.h"
#include "server/bodies/shape.h"

enum { MOST_CLUSTERS = 96, PART_CORNERS = 32 };
/* As shares of the model's diagonal. */
static const double TOLERANCE = 0.012, THICKNESS = 0.004;

typedef struct {
  const ff_node *node; /* NULL for one triangle, or once joined */
  ff_hull *hull;
  double error;
} cluster;

typedef struct {
  ff_collider model;
  double size;
  cluster clusters[MOST_CLUSTERS];
  int count;
  double joined_error[MOST_CLUSTERS][MOST_CLUSTERS]; /* by the greater index, then the lesser */
  ff_hull trial;
} splitter;

typedef struct {
  const ff_map *map;
  const ff_node *node;
} subtree;

static double box_reach(const ff_node *node, ff_vec3 direction) {
  ff_vec3 most = ff_max3(ff_mul(ff_load(node->min), direction), ff_mul(ff_load(node->max), direction));
  return most.x + most.y + most.z;
}

static ff_vec3 triangles_support(const ff_triangle *triangles, uint32_t count, ff_vec3 direction) {
  ff_vec3 best = ff_load(triangles->corner[0]);
  for (uint32_t i = 1; i < 3 * count; i++) {
    ff_vec3 corner = ff_load(triangles[i / 3].corner[i % 3]);
    if (ff_dot(corner, direction) > ff_dot(best, direction)) best = corner;
  }
  return best;
}

static void search(const ff_map *map, const ff_node *node, ff_vec3 direction, ff_vec3 *best, double *reach) {
  if (box_reach(node, direction) <= *reach) return;
  if (ff_node_kind_of(node) == FF_NODE_BRANCH) {
    const ff_node *children = &map->nodes[node->first];
    int farther = box_reach(children + 1, direction) > box_reach(children, direction);
    search(map, children + farther, direction, best, reach);
    search(map, children + 1 - farther, direction, best, reach);
    return;
  }
  ff_vec3 found = triangles_support(&map->triangles[node->first], ff_node_count(node), direction);
  if (ff_dot(found, direction) <= *reach) return;
  *best = found;
  *reach = ff_dot(found, direction);
}

static ff_vec3 subtree_support(const void *shape, ff_vec3 direction) {
  const subtree *tree = shape;
  ff_vec3 best = ff_splat(0);
  search(tree->map, tree->node, direction, &best, &(double){-INFINITY});
  return best;
}

static ff_vec3 triangle_support(const void *triangle, ff_vec3 direction) {
  return triangles_support(triangle, 1, direction);
}

static ff_vec3 pair_support(const void *shape, ff_vec3 direction) {
  const ff_convex *pair = shape;
  ff_vec3 a = ff_convex_support(pair, direction), b = ff_convex_support(pair + 1, direction);
  return ff_dot(a, direction) >= ff_dot(b, direction) ? a : b;
}

/* Whether the model hides the point from all six sides. Unlike counting crossings, this forgives holes. */
static bool is_enclosed(const splitter *s, ff_vec3 point) {
  const ff_collider *model = &s->model;
  ff_capsule probe = {point, 1e-4, 2e-4};
  for (int side = 0; side < 6; side++) {
    ff_vec3 direction = ff_scale(FF_WORLD_AXES.axis[side / 2], side % 2 ? 1 : -1);
    if (!ff_sweep(&(ff_surroundings){&model, 1, false}, probe, direction, 1).hit) return false;
  }
  return true;
}

static double with_sample(const splitter *s, ff_vec3 point, double error) {
  point = ff_to_world(&s->model.placement, point);
  ff_capsule probe = {.feet = point};
  if (ff_clearance(&s->model, probe, error) < error) return error;
  return is_enclosed(s, point) ? error : ff_clearance(&s->model, probe, 1);
}

/* How far the hull's surface strays into open air, as a share of the model's size. */
static double error_of(const splitter *s, const ff_convex *hull) {
  double error = THICKNESS;
  for (const ff_face *face = hull->faces; face < hull->faces + hull->face_count; face++) {
    ff_vec3 middle = ff_splat(0);
    const uint8_t *loop = hull->loops + face->first;
    for (int i = 0; i < face->count; i++)
      middle = ff_along(middle, hull->corners[loop[i]], 1.0 / face->count);
    error = with_sample(s, middle, error);
    for (int i = 0; i < face->count && face->count > 3; i++)
      error = with_sample(s, ff_lerp(middle, hull->corners[loop[i]], 0.5), error);
  }
  for (const ff_edge *edge = hull->edges; edge < hull->edges + hull->edge_count; edge++)
    error = with_sample(s, ff_lerp(hull->corners[edge->ends[0]], hull->corners[edge->ends[1]], 0.5), error);
  return error;
}

static void add_cluster(splitter *s, const ff_node *node, ff_support *support, const void *shape) {
  ff_hull *hull = FF_NEW(ff_hull);
  int corners = node == s->model.map->nodes ? FF_HULL_CORNERS : PART_CORNERS;
  ff_hull_wrap(hull, support, shape, corners, THICKNESS * s->size);
  s->clusters[s->count++] = (cluster){node, hull, error_of(s, &hull->convex)};
}

static void add_node(splitter *s, const ff_node *node) {
  add_cluster(s, node, subtree_support, &(subtree){s->model.map, node});
}

static bool split_worst(splitter *s) {
  cluster *worst = NULL;
  for (cluster *c = s->clusters; c < s->clusters + s->count; c++)
    if (c->node && c->error > (worst ? worst->error : TOLERANCE)) worst = c;
  if (!worst) return false;
  const ff_map *map = s->model.map;
  const ff_node *node = worst->node;
  bool is_branch = ff_node_kind_of(node) == FF_NODE_BRANCH;
  uint32_t children = is_branch ? 2 : ff_node_count(node);
  if (s->count - 1 + children > MOST_CLUSTERS) return false;
  free(worst->hull);
  *worst = s->clusters[--s->count];
  for (uint32_t i = node->first; i < node->first + children; i++)
    if (is_branch)
      add_node(s, &map->nodes[i]);
    else
      add_cluster(s, NULL, triangle_support, &map->triangles[i]);
  return true;
}

static void wrap_pair(const splitter *s, int a, int b, ff_hull *hull) {
  assert(s->clusters[a].hull && s->clusters[b].hull);
  const ff_convex pair[] = {s->clusters[a].hull->convex, s->clusters[b].hull->convex};
  ff_hull_wrap(hull, pair_support, pair, PART_CORNERS, THICKNESS * s->size / 2);
}

/* A pair's error is first guessed from below, and stored negated until it is worth measuring. */
static void guess_error(splitter *s, int a, int b) {
  ff_box first = ff_convex_bounds(&s->clusters[a].hull->convex);
  ff_box second = ff_convex_bounds(&s->clusters[b].hull->convex);
  ff_vec3 gap = ff_max3(ff_max3(ff_sub(first.min, second.max), ff_sub(second.min, first.max)), ff_splat(0));
  double least = ff_max(ff_max(s->clusters[a].error, s->clusters[b].error), ff_length(gap) / s->size);
  s->joined_error[a > b ? a : b][a > b ? b : a] = -least;
}

static double cheapest_pair(splitter *s, int *a, int *b) {
  for (;;) {
    double least = FF_FAR;
    for (int i = 0; i < s->count; i++)
      for (int j = 0; j < i && s->clusters[i].hull; j++) {
        if (!s->clusters[j].hull || ff_abs(s->joined_error[i][j]) >= least) continue;
        least = ff_abs(s->joined_error[i][j]);
        *a = i;
        *b = j;
      }
    if (s->joined_error[*a][*b] > 0) return least;
    wrap_pair(s, *a, *b, &s->trial);
    s->joined_error[*a][*b] = error_of(s, &s->trial.convex);
  }
}

static void join_clusters(splitter *s) {
  for (int a = 0; a < s->count; a++)
    for (int b = 0; b < a; b++) guess_error(s, a, b);
  for (int left = s->count; left > 1; left--) {
    int a = 1, b = 0;
    double error = cheapest_pair(s, &a, &b);
    if (left <= FF_MOST_PARTS && error > TOLERANCE) return;
    ff_hull *hull = FF_NEW(ff_hull);
    wrap_pair(s, a, b, hull);
    free(s->clusters[a].hull);
    free(s->clusters[b].hull);
    s->clusters[a].hull = NULL;
    s->clusters[b] = (cluster){NULL, hull, error};
    for (int other = 0; other < s->count; other++)
      if (other != b && s->clusters[other].hull) guess_error(s, b, other);
  }
}

ff_parts *ff_parts_of(const ff_map *exact) {
  ff_parts *parts = FF_NEW(ff_parts);
  double size = exact->triangle_count ? ff_length(ff_box_size(ff_node_box(exact->nodes))) : 0;
  if (!(size > 0 && size < FF_FAR)) return parts;
  splitter *s = FF_NEW(splitter);
  s->size = size;
  /* Measured at size 1, where the queries' own tolerances are negligible. */
  s->model =
      (ff_collider){.map = exact, .placement = {.scale = ff_splat(1 / size), .rotation = FF_WORLD_AXES}};
  s->model.bounds = ff_box_to_world(&s->model.placement, ff_node_box(exact->nodes));
  add_node(s, exact->nodes);
  while (split_worst(s)) continue;
  join_clusters(s);
  for (int i = 0; i < s->count; i++)
    if (s->clusters[i].hull) parts->hulls[parts->count++] = s->clusters[i].hull;
  free(s);
  return parts;
}

void ff_parts_free(ff_parts *parts) {
  for (int i = 0; parts && i < parts->count; i++) free(parts->hulls[i]);
  free(parts);
}
