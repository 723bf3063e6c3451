#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "protocol/movement/avatar.h"
#include "server/refine/group.h"
#include "server/refine/learner_state.h"
#include "server/refine/probe.h"

enum { TRIANGLE_LEAF_SIZE = 16, TRIANGLES_A_RUN = 4, SLABS_TRIED = 2 };
/* Below this depth groups are halved, which bounds the depth whatever the mesh. */
enum { FREE_DEPTH = FF_MAP_MAX_DEPTH - 34 };
/* How deep a probe may sink, as shares of the tolerance. The rest is a margin for the ways it is not pressed.
 */
static const double USUAL_DEPTH = 0.6, SHARP_DEPTH = 0.004;
static const double CUT_GRAIN = 0.4;         /* in probe radii */
static const double WORTHWHILE_PIECES = 0.7; /* for each triangle that they replace */

typedef struct {
  ff_learner *learner;
  const ff_mend *mend;
  ff_box witness_box;
  bool finished;
} mender;

double ff_thread_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

ff_fineness ff_fineness_for(double tolerance, ff_vec3 scale) {
  double largest = ff_largest(ff_abs3(scale)), smallest = ff_smallest(ff_abs3(scale));
  /* An uneven scale makes the avatar an ellipsoid here, and the ball must fit its sharpest end. It is a
   * little smaller still, to find doorways that an avatar only just fits. */
  double radius = 0.9 * FF_AVATAR_RADIUS * smallest / (largest * largest);
  return (ff_fineness){tolerance / largest,
                       ff_max(radius, ff_min(tolerance, FF_AVATAR_RADIUS / 2) / largest)};
}

ff_learner *ff_learner_new(const ff_map *exact) {
  ff_learner *learner = FF_NEW(ff_learner);
  learner->exact = exact;
  learner->members = ff_alloc(exact->triangle_count, sizeof(uint32_t));
  for (uint32_t i = 0; i < exact->triangle_count; i++) learner->members[i] = i;
  ff_versioned_map_reserve(&learner->learned, (ff_map_size){.nodes = 1});
  learner->learned.map.nodes[learner->learned.map.node_count++] =
      ff_leaf(FF_NODE_BOX, ff_node_box(exact->nodes));
  FF_PUSH(learner->notes, (ff_node_notes){.count = exact->triangle_count});
  learner->boxes = 1;
  return learner;
}

void ff_learner_free(ff_learner *learner) {
  if (!learner) return;
  ff_versioned_map_free(&learner->learned);
  free(learner->notes.items);
  free(learner->members);
  free(learner);
}

const ff_map *ff_learner_map(const ff_learner *learner) { return &learner->learned.map; }

ff_piece_count ff_learner_pieces(const ff_learner *learner) {
  return (ff_piece_count){learner->boxes, learner->learned.map.triangle_count};
}

void ff_learner_set_fineness(ff_learner *learner, ff_fineness fineness) {
  if (!ff_fineness_covers(learner->fineness, fineness))
    for (size_t i = 0; i < learner->notes.count; i++) learner->notes.items[i].tightness = FF_UNTESTED;
  learner->fineness = fineness;
}

bool ff_learner_publish(ff_learner *learner, ff_buffer *patch) {
  ff_versioned_map *learned = &learner->learned;
  if (learner->published.size.nodes && !learned->rewritten.count) return false;
  learned->version++;
  ff_versioned_map_diff(learned, learner->published, patch);
  learned->rewritten.count = 0;
  learner->published = ff_versioned_map_mark(learned);
  return true;
}

static ff_group group_of(const ff_learner *learner, uint32_t index) {
  ff_node_notes notes = learner->notes.items[index];
  return (ff_group){learner->exact->triangles, learner->members + notes.first, notes.count};
}

static void rewrite(ff_learner *learner, uint32_t index, ff_node_kind kind, uint32_t first, uint32_t count) {
  ff_node *node = &learner->learned.map.nodes[index];
  learner->boxes -= ff_node_is_box(node);
  node->first = first;
  node->info = ff_node_info(kind, count);
  learner->boxes += ff_node_is_box(node);
  if (index < learner->published.size.nodes) FF_PUSH(learner->learned.rewritten, index);
}

static void make_room(ff_learner *learner, ff_map_size extra) {
  ff_map_size size = ff_map_size_of(&learner->learned.map);
  ff_versioned_map_reserve(
      &learner->learned,
      (ff_map_size){size.nodes + extra.nodes, size.slabs + extra.slabs, size.triangles + extra.triangles});
}

static void become_cut_box(ff_learner *learner, uint32_t index, ff_slab slab) {
  ff_map *map = &learner->learned.map;
  make_room(learner, (ff_map_size){.slabs = 1});
  map->slabs[map->slab_count] = slab;
  rewrite(learner, index, FF_NODE_CUT_BOX, map->slab_count++, 0);
}

static void become_triangles(ff_learner *learner, uint32_t index) {
  ff_map *map = &learner->learned.map;
  ff_group group = group_of(learner, index);
  make_room(learner, (ff_map_size){.triangles = group.count});
  rewrite(learner, index, FF_NODE_TRIANGLES, map->triangle_count, group.count);
  for (uint32_t i = 0; i < group.count; i++) map->triangles[map->triangle_count++] = *ff_member(group, i);
}

static void become_branch(ff_learner *learner, uint32_t index) {
  ff_map *map = &learner->learned.map;
  ff_node_notes notes = learner->notes.items[index];
  ff_node parent = map->nodes[index];
  uint32_t left = notes.depth < FREE_DEPTH
                      ? ff_group_cut(group_of(learner, index), learner->fineness.radius * CUT_GRAIN)
                      : notes.count / 2;
  make_room(learner, (ff_map_size){.nodes = 2});
  rewrite(learner, index, FF_NODE_BRANCH, map->node_count, 0);
  for (int side = 0; side < 2; side++) {
    uint32_t child = map->node_count++;
    FF_PUSH(learner->notes, (ff_node_notes){notes.first + (side ? left : 0), side ? notes.count - left : left,
                                            (uint8_t)(notes.depth + 1), FF_UNTESTED});
    map->nodes[child] = ff_leaf(FF_NODE_BOX, ff_group_box(group_of(learner, child)));
    learner->boxes++;
    if (ff_node_kind_of(&parent) != FF_NODE_CUT_BOX) continue;
    /* What the parent's slab cut away must stay away. */
    ff_slab fence = map->slabs[parent.first], slab = ff_slab_along(group_of(learner, child), fence.normal);
    slab.low = fmaxf(slab.low, fence.low);
    slab.high = fminf(slab.high, fence.high);
    become_cut_box(learner, child, slab);
  }
}

/* In runs as short as an exact map's, which are the quickest to search. */
static void dissolve(ff_learner *learner, uint32_t index) {
  if (learner->notes.items[index].count <= TRIANGLES_A_RUN) {
    become_triangles(learner, index);
  } else {
    become_branch(learner, index);
    for (uint32_t side = 0; side < 2; side++)
      dissolve(learner, learner->learned.map.nodes[index].first + side);
  }
  learner->notes.items[index].tightness = FF_WHOLLY_TIGHT;
}

static bool blocks_witness(const mender *m, const ff_map *map, const ff_node *leaf) {
  const ff_witness *witness = m->mend->witness;
  if (!witness || !ff_box_overlaps(ff_node_box(leaf), m->witness_box)) return false;
  ff_piece piece;
  ff_piece_of_leaf(&piece, map, leaf, witness->scale);
  return ff_piece_separation(&piece, witness->core).distance < witness->radius;
}

static bool passes_probe(mender *m, ff_piece *piece, double depth) {
  const ff_learner *learner = m->learner;
  ff_probe probe = {learner->exact, learner->fineness.radius, depth, m->mend->rooms};
  return ff_is_tight(&probe, piece);
}

static bool is_within(ff_piece *inner, const ff_piece *outer) {
  const ff_polytope *solid = ff_piece_polytope(inner);
  return outer->kind == FF_NODE_BOX ||
         (ff_polytope_reach(solid, outer->slab[0]) <= 0 && ff_polytope_reach(solid, outer->slab[1]) <= 0);
}

/* Whether the leaf is tight as it is, or could be made so by a slab. */
static bool tighten(mender *m, uint32_t index) {
  ff_learner *learner = m->learner;
  const ff_map *map = &learner->learned.map;
  ff_node leaf = map->nodes[index];
  ff_group group = group_of(learner, index);
  double depth = learner->fineness.tolerance * (m->mend->sharpen ? SHARP_DEPTH : USUAL_DEPTH);
  ff_piece whole, cut;
  ff_piece_of_leaf(&whole, map, &leaf, ff_splat(1));
  if (!blocks_witness(m, map, &leaf) && passes_probe(m, &whole, depth)) return true;
  if (!group.count) return false;

  ff_slab slabs[SLABS_TRIED];
  const ff_map trial = {.slabs = slabs};
  leaf.info = ff_node_info(FF_NODE_CUT_BOX, 0);
  uint32_t count = (uint32_t)ff_fit_slabs(group, whole.box, slabs, SLABS_TRIED);
  for (leaf.first = 0; leaf.first < count; leaf.first++) {
    ff_piece_of_leaf(&cut, &trial, &leaf, ff_splat(1));
    if (!is_within(&cut, &whole) || blocks_witness(m, &trial, &leaf) || !passes_probe(m, &cut, depth))
      continue;
    become_cut_box(learner, index, slabs[leaf.first]);
    return true;
  }
  return false;
}

static void mend_node(mender *m, uint32_t index, bool whole);

/* A few triangles are split only if that takes clearly fewer pieces than they are themselves. */
static void mend_small_leaf(mender *m, uint32_t index) {
  ff_learner *learner = m->learner;
  ff_map *map = &learner->learned.map;
  uint32_t triangles = learner->notes.items[index].count;
  if (triangles > 2) {
    ff_map_size before = ff_map_size_of(map);
    ff_node leaf = map->nodes[index];
    uint32_t other_boxes = learner->boxes - 1;
    become_branch(learner, index);
    mend_node(m, index, true);
    if (learner->boxes - other_boxes + map->triangle_count - before.triangles <=
        WORTHWHILE_PIECES * triangles)
      return;
    learner->notes.count = map->node_count = before.nodes;
    map->slab_count = before.slabs;
    map->triangle_count = before.triangles;
    map->nodes[index] = leaf;
    learner->boxes = other_boxes + 1;
  }
  dissolve(learner, index);
}

/* With `whole`, neither the region nor the deadline applies. */
static void mend_node(mender *m, uint32_t index, bool whole) {
  ff_learner *learner = m->learner;
  const ff_map *map = &learner->learned.map;
  ff_node node = map->nodes[index];
  ff_tightness wanted = m->mend->rooms ? FF_WHOLLY_TIGHT : FF_SURFACE_TIGHT;
  bool untested = learner->notes.items[index].tightness < wanted &&
                  (whole || ff_box_overlaps(ff_node_box(&node), m->mend->region));
  if (!untested && !ff_box_overlaps(ff_node_box(&node), m->witness_box)) return;

  if (ff_node_kind_of(&node) == FF_NODE_TRIANGLES) {
    learner->notes.items[index].tightness = FF_WHOLLY_TIGHT;
    return;
  }
  if (ff_node_is_box(&node)) {
    if (!untested && !blocks_witness(m, map, &node)) return;
    whole |= m->mend->sharpen;
    if (!whole && m->mend->deadline && (!m->finished || ff_thread_seconds() > m->mend->deadline)) {
      m->finished = false;
      return;
    }
    bool lone_new_triangle = learner->notes.items[index].count == 1 && index >= learner->published.size.nodes;
    if (!lone_new_triangle && tighten(m, index)) {
      learner->notes.items[index].tightness = (uint8_t)wanted;
      return;
    }
    if (learner->notes.items[index].count <= TRIANGLE_LEAF_SIZE) {
      mend_small_leaf(m, index);
      return;
    }
    become_branch(learner, index);
  }
  uint32_t children = map->nodes[index].first;
  mend_node(m, children, whole);
  mend_node(m, children + 1, whole);
  ff_node_notes *notes = learner->notes.items;
  notes[index].tightness = notes[children].tightness < notes[children + 1].tightness
                               ? notes[children].tightness
                               : notes[children + 1].tightness;
}

bool ff_learner_mend(ff_learner *learner, const ff_mend *mend) {
  mender m = {learner, mend, ff_box_empty(), true};
  const ff_witness *witness = mend->witness;
  if (witness) {
    ff_box rigid =
        ff_box_around(witness->core.centre, ff_add(ff_abs3(witness->core.half), ff_splat(witness->radius)));
    m.witness_box = ff_box_between(ff_div(rigid.min, witness->scale), ff_div(rigid.max, witness->scale));
  }
  mend_node(&m, 0, false);
  return m.finished;
}
