#include "protocol/geometry/query.h"

#include <stddef.h>

enum { MAX_ADVANCES = 40 };
static const double TOUCHING = 1e-7, INSIDE = -1e-6, PARALLEL = 1e-9;

/* One query against one collider, in its rigid frame. A sweep looks for the least distance travelled, a
 * clearance for the least distance apart; `limit` is the least so far, and prunes the tree. */
typedef struct {
  const ff_collider *collider;
  ff_segment core;
  double radius;
  bool sweeping;
  ff_vec3 direction, inverse_direction;
  ff_vec3 extent; /* half the box of the capsule, or for a clearance of its core */
  double limit;
  ff_hit *hit;
} query;

/* The least that anything within `box` could measure. */
static inline double lower_bound(const query *q, ff_box box) {
  ff_vec3 low = ff_sub(ff_sub(box.min, q->extent), q->core.centre),
          high = ff_sub(ff_add(box.max, q->extent), q->core.centre);
  if (!q->sweeping) return ff_length(ff_box_clamp((ff_box){low, high}, ff_splat(0)));
  ff_box times = ff_box_between(ff_mul(low, q->inverse_direction), ff_mul(high, q->inverse_direction));
  double enter = ff_max(ff_largest(times.min), 0);
  return enter <= ff_smallest(times.max) ? enter : FF_FAR;
}

static inline double node_bound(const query *q, const ff_node *node) {
  ff_vec3 scale = q->collider->placement.scale;
  return lower_bound(q, ff_box_between(ff_mul(ff_load(node->min), scale), ff_mul(ff_load(node->max), scale)));
}

static void record(query *q, const ff_piece *piece, ff_separation apart, double travelled, double gap) {
  const ff_placement *placement = &q->collider->placement;
  bool inside = travelled == 0 && (gap < INSIDE || apart.distance == 0);
  if (q->hit->started_inside && (!inside || -gap <= q->hit->depth)) return;
  q->limit = travelled;
  *q->hit = (ff_hit){.hit = true,
                     .started_inside = inside,
                     .approximate = piece->kind != FF_NODE_TRIANGLES,
                     .distance = travelled,
                     .depth = inside ? -gap : 0,
                     .normal = ff_turn(&placement->rotation, apart.normal),
                     .point = ff_add(placement->position, ff_turn(&placement->rotation, apart.point)),
                     .collider = q->collider};
}

/* The distance between convex shapes is convex along a straight path, so Newton's steps reach the first
 * touch without ever passing it, however far or fast the capsule goes. */
static void sweep_piece(query *q, ff_piece *piece, double travelled) {
  for (int advance = 0;; advance++) {
    ff_segment core = {ff_along(q->core.centre, q->direction, travelled), q->core.half};
    ff_separation apart = ff_piece_separation(piece, core);
    double gap = apart.distance - q->radius, closing = -ff_dot(apart.normal, q->direction);
    bool inside = gap < INSIDE || apart.distance == 0;
    if (!inside && closing <= PARALLEL) return;
    if (gap < TOUCHING || advance == MAX_ADVANCES) {
      record(q, piece, apart, travelled, gap);
      return;
    }
    travelled += gap / closing;
    if (travelled >= q->limit) return;
  }
}

static void measure(query *q, ff_piece *piece, double bound) {
  if (q->sweeping)
    sweep_piece(q, piece, bound);
  else
    q->limit = ff_min(q->limit, ff_piece_separation(piece, q->core).distance);
}

static bool reaches_into(ff_piece *piece, const ff_opening *opening) {
  const ff_polytope *solid = ff_piece_polytope(piece);
  if (solid->plane_count + 6 > FF_POLYTOPE_MAX_PLANES) return false;
  for (int face = 0; face < 6; face++)
    if (ff_polytope_reach(solid, ff_plane_flipped(opening->planes[face])) <= 0) return false;
  return true;
}

static bool cuts(const query *q, const ff_opening *opening, ff_piece *piece) {
  return ff_box_overlaps(opening->bounds, piece->box) && lower_bound(q, opening->bounds) <= q->limit &&
         reaches_into(piece, opening);
}

/* What an opening leaves of a piece is at most one convex fragment beyond each of its faces. */
static void measure_less_openings(query *q, ff_piece *piece, double bound, uint32_t next) {
  const ff_collider *collider = q->collider;
  while (next < collider->opening_count && !cuts(q, &collider->openings[next], piece)) next++;
  if (next == collider->opening_count) {
    measure(q, piece, bound);
    return;
  }
  for (int face = 0; face < 6 && piece->polytope.count; face++) {
    ff_plane plane = collider->openings[next].planes[face];
    if (ff_polytope_reach(&piece->polytope, plane) <= 0) continue;
    ff_piece fragment = *piece;
    fragment.is_fragment = true;
    ff_polytope_clip(&fragment.polytope, ff_plane_flipped(plane));
    measure_less_openings(q, &fragment, bound, next + 1);
    ff_polytope_clip(&piece->polytope, plane);
  }
}

static void measure_piece(query *q, ff_piece *piece, double bound) {
  if (q->collider->opening_count)
    measure_less_openings(q, piece, bound, 0);
  else
    measure(q, piece, bound);
}

/* Narrows a sweep's bound to the time that it spends within a slab, which spares most cut boxes an iteration.
 */
static double bound_by_slab(const query *q, const ff_piece *piece, double enter) {
  double leave = q->limit, reach = q->radius + ff_abs(ff_dot(piece->slab[0].normal, q->core.half));
  for (int side = 0; side < 2; side++) {
    ff_plane plane = piece->slab[side];
    double gap = ff_dot(plane.normal, q->core.centre) - plane.offset - reach,
           closing = -ff_dot(plane.normal, q->direction);
    if (gap > 0 && closing <= 0) return FF_FAR;
    if (gap > 0) enter = ff_max(enter, gap / closing);
    if (gap <= 0 && closing < 0) leave = ff_min(leave, gap / closing);
  }
  return enter <= leave ? enter : FF_FAR;
}

static void measure_leaf(query *q, const ff_node *leaf, double bound) {
  const ff_map *map = q->collider->map;
  ff_piece piece;
  if (ff_node_kind_of(leaf) != FF_NODE_TRIANGLES) {
    ff_piece_of_leaf(&piece, map, leaf, q->collider->placement.scale);
    if (q->sweeping && piece.kind == FF_NODE_CUT_BOX) bound = bound_by_slab(q, &piece, bound);
    if (bound <= q->limit) measure_piece(q, &piece, bound);
    return;
  }
  for (uint32_t i = 0; i < ff_node_count(leaf); i++) {
    ff_piece_of_triangle(&piece, &map->triangles[leaf->first + i], q->collider->placement.scale);
    bound = lower_bound(q, piece.box);
    if (bound <= q->limit) measure_piece(q, &piece, bound);
  }
}

static void search(query *q) {
  const ff_map *map = q->collider->map;
  if (!map->node_count) return;
  struct {
    const ff_node *node;
    double bound;
  } later[FF_MAP_MAX_DEPTH];
  int top = 0;
  const ff_node *node = map->nodes;
  double bound = node_bound(q, node);
  for (;;) {
    while (bound <= q->limit && ff_node_kind_of(node) == FF_NODE_BRANCH) {
      const ff_node *children = &map->nodes[node->first];
      double first = node_bound(q, children), second = node_bound(q, children + 1);
      int nearer = second < first;
      if (ff_max(first, second) <= q->limit && top < FF_MAP_MAX_DEPTH) {
        later[top].node = children + 1 - nearer;
        later[top++].bound = ff_max(first, second);
      }
      node = children + nearer;
      bound = ff_min(first, second);
    }
    if (bound <= q->limit) measure_leaf(q, node, bound);
    if (!top--) return;
    node = later[top].node;
    bound = later[top].bound;
  }
}

static void sweep_collider(const ff_collider *collider, ff_capsule capsule, ff_vec3 direction, ff_hit *hit) {
  query q = {.collider = collider,
             .core = ff_capsule_core(&collider->placement, capsule),
             .radius = capsule.radius - FF_SLOP,
             .sweeping = true,
             .direction = ff_turn_back(&collider->placement.rotation, direction),
             .limit = hit->distance,
             .hit = hit};
  q.extent = ff_add(ff_abs3(q.core.half), ff_splat(q.radius));
  for (int axis = 0; axis < 3; axis++)
    q.inverse_direction.at[axis] =
        ff_abs(q.direction.at[axis]) > 1 / FF_FAR ? 1 / q.direction.at[axis] : FF_FAR;
  search(&q);
}

static ff_hit sweep_ground(ff_capsule capsule, ff_vec3 direction, double length) {
  double gap = capsule.feet.y + FF_SLOP;
  bool inside = gap < INSIDE;
  if (!inside && (direction.y >= -PARALLEL || gap >= -direction.y * length))
    return (ff_hit){.distance = length};
  double travelled = gap > 0 ? gap / -direction.y : 0;
  return (ff_hit){.hit = true,
                  .started_inside = inside,
                  .distance = travelled,
                  .depth = inside ? -gap : 0,
                  .normal = ff_v3(0, 1, 0),
                  .point = ff_level(ff_along(capsule.feet, direction, travelled))};
}

ff_hit ff_sweep(const ff_surroundings *near, ff_capsule capsule, ff_vec3 direction, double length) {
  ff_hit hit = near->ground ? sweep_ground(capsule, direction, length) : (ff_hit){.distance = length};
  if (near->count) {
    ff_box start = ff_capsule_box(capsule);
    ff_vec3 travel = ff_scale(direction, hit.distance);
    ff_box path = ff_box_join(start, (ff_box){ff_add(start.min, travel), ff_add(start.max, travel)});
    for (uint32_t i = 0; i < near->count; i++)
      if (ff_box_overlaps(path, near->colliders[i]->bounds))
        sweep_collider(near->colliders[i], capsule, direction, &hit);
  }
  /* Give back the slop, so that the capsule ends touching. */
  if (hit.hit && hit.distance > 0)
    hit.distance = ff_max(0, hit.distance - FF_SLOP / ff_max(-ff_dot(hit.normal, direction), PARALLEL));
  return hit;
}

ff_hit ff_sweep_to(const ff_surroundings *near, ff_capsule capsule, ff_vec3 to) {
  ff_vec3 travel = ff_sub(to, capsule.feet);
  return ff_sweep(near, capsule, ff_unit(travel), ff_length(travel));
}

double ff_clearance(const ff_collider *collider, ff_capsule capsule, double limit) {
  query q = {.collider = collider,
             .core = ff_capsule_core(&collider->placement, capsule),
             .limit = limit + capsule.radius};
  q.extent = ff_abs3(q.core.half);
  search(&q);
  return q.limit == limit + capsule.radius ? limit : q.limit - capsule.radius;
}

typedef struct {
  const ff_collider *collider;
  ff_box region;
  ff_piece_visitor *visit;
  void *context;
  ff_plane *cuts;
} tour;

static void visit_less_openings(const tour *t, ff_piece *piece, uint32_t next) {
  for (; next < t->collider->opening_count; next++) {
    const ff_opening *opening = &t->collider->openings[next];
    if (!ff_box_overlaps(opening->bounds, piece->box) || !ff_box_overlaps(opening->bounds, t->region) ||
        !reaches_into(piece, opening))
      continue;
    for (int face = 0; face < 6 && piece->polytope.count; face++) {
      ff_plane plane = opening->planes[face];
      if (ff_polytope_reach(&piece->polytope, plane) <= 0) continue;
      int bit = piece->polytope.plane_count;
      ff_piece fragment = *piece;
      fragment.is_fragment = true;
      ff_polytope_clip(&fragment.polytope, t->cuts[bit] = ff_plane_flipped(plane));
      visit_less_openings(t, &fragment, next + 1);
      ff_polytope_clip(&piece->polytope, t->cuts[bit] = plane);
    }
    return;
  }
  t->visit(t->context, piece, t->cuts);
}

static bool visit_leaf(void *context, uint32_t node) {
  const tour *t = context;
  const ff_map *map = t->collider->map;
  const ff_node *leaf = &map->nodes[node];
  ff_piece piece;
  if (ff_node_kind_of(leaf) != FF_NODE_TRIANGLES) {
    ff_piece_of_leaf(&piece, map, leaf, t->collider->placement.scale);
    visit_less_openings(t, &piece, 0);
    return true;
  }
  for (uint32_t i = 0; i < ff_node_count(leaf); i++) {
    ff_piece_of_triangle(&piece, &map->triangles[leaf->first + i], t->collider->placement.scale);
    if (ff_box_overlaps(piece.box, t->region)) visit_less_openings(t, &piece, 0);
  }
  return true;
}

void ff_visit_pieces(const ff_collider *collider, ff_box region, ff_piece_visitor *visit, void *context) {
  ff_plane planes[FF_POLYTOPE_MAX_PLANES];
  ff_vec3 scale = collider->placement.scale;
  ff_map_visit(collider->map, ff_box_between(ff_div(region.min, scale), ff_div(region.max, scale)),
               visit_leaf, &(tour){collider, region, visit, context, planes});
}
