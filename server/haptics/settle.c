/* The proxy's last half millimetre, which at 1 kHz is usually all of its move. The pieces that near are found
 * once. Each is convex, so the plane through its nearest point bounds it, and a move that keeps to the free
 * side of all such planes is safe. That is exact where sweeps, with their slop, would feel a mesh's seams. */
#include "server/haptics/settle.h"

#include <stddef.h>
#include <string.h>

enum { MOST_PIECES = 32, MOST_MOVES = 12, MOST_EXCHANGES = 12 };
static const double RANGE = 5e-4, SETTLED = 1e-7, CROSSED = 1e-9;

typedef struct {
  ff_vec3 normal;
  double gap;
} nearest_side;

typedef struct {
  ff_vec3 centre;
  double radius, range;
  const ff_collider *visited;
  ff_segment visited_centre; /* in that one's rigid frame */
  int count;
  /* One more, for the ground or a piece that is about to be left out. */
  const ff_collider *colliders[MOST_PIECES + 1];
  nearest_side sides[MOST_PIECES + 1];
  ff_piece pieces[MOST_PIECES + 1];
} surroundings;

static void copy_piece(ff_piece *to, const ff_piece *from) {
  memmove(to, from, from->has_polytope ? sizeof *from : offsetof(ff_piece, polytope));
}

/* With too many to keep, the farthest is left out, and the range ends where it begins. */
static void leave_out_farthest(surroundings *s) {
  int farthest = 0;
  for (int i = 1; i < s->count; i++)
    if (s->sides[i].gap > s->sides[farthest].gap) farthest = i;
  s->range = s->sides[farthest].gap;
  s->count--;
  s->colliders[farthest] = s->colliders[s->count];
  s->sides[farthest] = s->sides[s->count];
  copy_piece(&s->pieces[farthest], &s->pieces[s->count]);
}

static nearest_side side_of(const surroundings *s, const ff_collider *collider, ff_separation apart) {
  return (nearest_side){ff_turn(&collider->placement.rotation, apart.normal), apart.distance - s->radius};
}

static void gather_piece(void *context, ff_piece *piece, const ff_plane *cuts) {
  (void)cuts;
  surroundings *s = context;
  ff_vec3 centre = s->visited_centre.centre, to_box = ff_sub(ff_box_clamp(piece->box, centre), centre);
  double reach = s->radius + s->range;
  if (ff_dot(to_box, to_box) >= reach * reach) return;
  ff_separation apart = ff_piece_separation(piece, s->visited_centre);
  if (apart.distance >= reach) return;
  s->colliders[s->count] = s->visited;
  s->sides[s->count] = side_of(s, s->visited, apart);
  copy_piece(&s->pieces[s->count++], piece);
  if (s->count > MOST_PIECES) leave_out_farthest(s);
}

static void gather(surroundings *s, const ff_solids *near) {
  ff_vec3 reach = ff_splat(s->radius + RANGE);
  for (uint32_t i = 0; i < near->count; i++) {
    s->visited = near->colliders[i];
    if (!ff_box_overlaps(s->visited->bounds, ff_box_around(s->centre, reach))) continue;
    s->visited_centre = (ff_segment){.centre = ff_to_rigid(&s->visited->placement, s->centre)};
    ff_visit_pieces(s->visited, ff_box_around(s->visited_centre.centre, reach), gather_piece, s);
  }
  if (!near->ground || s->centre.y >= reach.y) return;
  s->colliders[s->count] = NULL;
  s->sides[s->count++] = (nearest_side){ff_v3(0, 1, 0), s->centre.y - s->radius};
}

static void measure(surroundings *s, ff_vec3 centre) {
  for (int i = 0; i < s->count; i++) {
    const ff_collider *collider = s->colliders[i];
    if (collider)
      s->sides[i] =
          side_of(s, collider,
                  ff_piece_separation(&s->pieces[i],
                                      (ff_segment){.centre = ff_to_rigid(&collider->placement, centre)}));
    else
      s->sides[i].gap = centre.y - s->radius;
  }
}

/* The planes that hold a move back: at most three, and one that is being tried. */
typedef struct {
  ff_touch_plane planes[4];
  int pieces[4], count;
  double pushes[FF_MAX_PLANES];
} holding;

static void drop_slack(holding *held) {
  int kept = 0;
  for (int i = 0; i < held->count; i++) {
    if (held->pushes[i] <= 0) continue;
    held->planes[kept] = held->planes[i];
    held->pieces[kept] = held->pieces[i];
    held->pushes[kept++] = held->pushes[i];
  }
  held->count = kept;
}

/* The safe move that is nearest to `wish`, by taking in the plane that is crossed most until none is. */
static bool find_move(const surroundings *s, ff_vec3 wish, holding *held, ff_vec3 *move) {
  /* A ball that has sunk in a little counts as that much smaller. */
  double sunk = 0;
  for (int i = 0; i < s->count; i++) sunk = ff_max(sunk, -s->sides[i].gap);
  held->count = 0;
  *move = wish;
  for (int exchanges = 0; exchanges < MOST_EXCHANGES && sunk < FF_SLOP + 10 * SETTLED; exchanges++) {
    int worst = -1;
    double deepest = CROSSED;
    for (int i = 0; i < s->count; i++) {
      double depth = -(ff_dot(s->sides[i].normal, *move) + s->sides[i].gap + sunk);
      if (depth > deepest) worst = i;
      deepest = ff_max(deepest, depth);
    }
    if (worst < 0) return true;
    held->planes[held->count] = (ff_touch_plane){s->sides[worst].normal, -s->sides[worst].gap - sunk, 0};
    held->pieces[held->count++] = worst;
    *move = ff_add(wish, ff_way_out(held->planes, held->count, wish, held->pushes));
    drop_slack(held);
  }
  return false;
}

bool ff_proxy_settle(ff_proxy *proxy, double radius, const ff_solids *near, ff_vec3 goal) {
  surroundings s; /* too large to clear */
  s.centre = proxy->position;
  s.radius = radius;
  s.range = RANGE;
  s.count = 0;
  gather(&s, near);
  ff_vec3 centre = s.centre, move;
  holding held;
  for (int moves = 1;; moves++) {
    if (!find_move(&s, ff_sub(goal, centre), &held, &move)) return false;
    centre = held.count ? ff_add(centre, move) : goal;
    if (ff_distance(centre, s.centre) > s.range) return false;
    if (!held.count || ff_length(move) < SETTLED || moves == MOST_MOVES) break;
    measure(&s, centre);
  }
  proxy->position = centre;
  proxy->contact_count = held.count;
  for (int i = 0; i < held.count; i++)
    proxy->contacts[i] =
        (ff_proxy_contact){held.planes[i].normal, centre, held.pushes[i], s.colliders[held.pieces[i]]};
  return true;
}
