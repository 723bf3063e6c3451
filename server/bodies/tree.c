#include "server/bodies/tree.h"

#include <stdlib.h>

static inline ff_float4 least(ff_float4 a, ff_float4 b) {
#ifdef __SSE__
  return __builtin_ia32_minps(a, b);
#else
  ff_int4 first = a < b;
  return (ff_float4)((first & (ff_int4)a) | (~first & (ff_int4)b));
#endif
}

static inline ff_bounds join(ff_bounds a, ff_bounds b) {
  return (ff_bounds){least(a.min, b.min), least(a.negated_max, b.negated_max)};
}

void ff_bounds_tree_free(ff_bounds_tree *tree) {
  free(tree->nodes.items);
  free(tree->pending.items);
  free(tree->found.items);
}

static uint32_t take_node(ff_bounds_tree *tree) {
  uint32_t node = tree->spare;
  if (node) {
    tree->spare = tree->nodes.items[node].parent;
    return node;
  }
  if (!tree->nodes.count) FF_PUSH(tree->nodes, (ff_tree_node){0});
  FF_PUSH(tree->nodes, (ff_tree_node){0});
  FF_RESERVE(tree->pending, tree->nodes.count + 2);
  FF_RESERVE(tree->found, tree->nodes.count);
  return (uint32_t)tree->nodes.count - 1;
}

static void give_back(ff_bounds_tree *tree, uint32_t node) {
  tree->nodes.items[node].parent = tree->spare;
  tree->spare = node;
}

static void replace_child(ff_bounds_tree *tree, uint32_t parent, uint32_t old, uint32_t child) {
  ff_tree_node *nodes = tree->nodes.items;
  nodes[child].parent = parent;
  if (parent)
    nodes[parent].children[nodes[parent].children[1] == old] = child;
  else
    tree->root = child;
}

/* Swaps a child with a grandchild on the other side, if that makes the tree's surface smaller. */
static void rotate(ff_bounds_tree *tree, uint32_t top) {
  ff_tree_node *nodes = tree->nodes.items;
  float most = 0;
  int best = -1;
  for (int side = 0; side < 2; side++) {
    const ff_tree_node *branch = &nodes[nodes[top].children[side]];
    if (!branch->children[0]) continue;
    ff_bounds uncle = nodes[nodes[top].children[1 - side]].bounds;
    float area = ff_bounds_area(branch->bounds);
    for (int stays = 0; stays < 2; stays++) {
      float saved = area - ff_bounds_area(join(uncle, nodes[branch->children[stays]].bounds));
      best = saved > most ? 2 * side + stays : best;
      most = saved > most ? saved : most;
    }
  }
  if (best < 0) return;
  uint32_t branch = nodes[top].children[best / 2], uncle = nodes[top].children[1 - best / 2];
  uint32_t rises = nodes[branch].children[1 - best % 2];
  nodes[branch].bounds = join(nodes[uncle].bounds, nodes[nodes[branch].children[best % 2]].bounds);
  replace_child(tree, branch, rises, uncle);
  replace_child(tree, top, uncle, rises);
}

/* Mends the bounds from `node` up, as far as they change. */
static void refit(ff_bounds_tree *tree, uint32_t node) {
  ff_tree_node *nodes = tree->nodes.items;
  for (; node; node = nodes[node].parent) {
    ff_bounds old = nodes[node].bounds;
    ff_bounds now = join(nodes[nodes[node].children[0]].bounds, nodes[nodes[node].children[1]].bounds);
    nodes[node].bounds = now;
    rotate(tree, node);
    if (ff_none((old.min != now.min) | (old.negated_max != now.negated_max))) return;
  }
}

/* Goes down from `at` while a child takes the leaf with less new surface than a branch here would. */
static uint32_t choose_sibling(const ff_tree_node *nodes, uint32_t at, ff_bounds bounds) {
  float own = ff_bounds_area(bounds);
  while (nodes[at].children[0]) {
    float costs[2];
    for (int side = 0; side < 2; side++) {
      const ff_tree_node *child = &nodes[nodes[at].children[side]];
      float joined = ff_bounds_area(join(child->bounds, bounds)), area = ff_bounds_area(child->bounds);
      /* A slight liking for the smaller child breaks ties where both hold the leaf already. */
      costs[side] = child->children[0] ? joined - area * 0.97F + own : joined;
    }
    int side = costs[1] < costs[0];
    if (ff_bounds_area(nodes[at].bounds) < costs[side]) break;
    at = nodes[at].children[side];
  }
  return at;
}

static void attach(ff_bounds_tree *tree, uint32_t leaf, uint32_t below) {
  if (!tree->root) {
    replace_child(tree, 0, 0, leaf);
    return;
  }
  uint32_t branch = take_node(tree);
  ff_tree_node *nodes = tree->nodes.items;
  uint32_t sibling = choose_sibling(nodes, below, nodes[leaf].bounds);
  nodes[branch] = (ff_tree_node){.bounds = ff_no_bounds(), .children = {sibling, leaf}};
  replace_child(tree, nodes[sibling].parent, sibling, branch);
  nodes[sibling].parent = nodes[leaf].parent = branch;
  refit(tree, branch);
}

/* Returns what took the place of the leaf's parent. */
static uint32_t detach(ff_bounds_tree *tree, uint32_t leaf) {
  ff_tree_node *nodes = tree->nodes.items;
  uint32_t branch = nodes[leaf].parent;
  if (!branch) return tree->root = 0;
  uint32_t sibling = nodes[branch].children[nodes[branch].children[0] == leaf], above = nodes[branch].parent;
  replace_child(tree, above, branch, sibling);
  give_back(tree, branch);
  refit(tree, above);
  return sibling;
}

uint32_t ff_bounds_tree_insert(ff_bounds_tree *tree, ff_bounds bounds, uint32_t item) {
  uint32_t leaf = take_node(tree);
  tree->nodes.items[leaf] = (ff_tree_node){.bounds = bounds, .item = item};
  attach(tree, leaf, tree->root);
  return leaf;
}

void ff_bounds_tree_remove(ff_bounds_tree *tree, uint32_t leaf) {
  detach(tree, leaf);
  give_back(tree, leaf);
}

void ff_bounds_tree_move(ff_bounds_tree *tree, uint32_t leaf, ff_bounds bounds) {
  uint32_t near = detach(tree, leaf);
  ff_tree_node *nodes = tree->nodes.items;
  nodes[leaf].bounds = bounds;
  /* It has seldom gone far, so the search starts from the nearest branch that holds it. */
  while (nodes[near].parent && near && !ff_bounds_hold(nodes[near].bounds, bounds)) near = nodes[near].parent;
  attach(tree, leaf, near);
}

void ff_bounds_tree_find(ff_bounds_tree *tree, ff_bounds bounds) {
  const ff_tree_node *nodes = tree->nodes.items;
  uint32_t *queue = tree->pending.items, *found = tree->found.items;
  size_t end = 0, count = 0;
  if (tree->root && ff_bounds_overlap(nodes[tree->root].bounds, bounds)) queue[end++] = tree->root;
  /* Breadth first and without branches: which way a search goes cannot be predicted. */
  for (size_t next = 0; next < end; next++) {
    const ff_tree_node *node = &nodes[queue[next]];
    bool is_branch = node->children[0] != 0;
    found[count] = node->item;
    count += !is_branch;
    for (int side = 0; side < 2; side++) {
      queue[end] = node->children[side];
      end += is_branch & ff_bounds_overlap(nodes[node->children[side]].bounds, bounds);
    }
  }
  tree->found.count = count;
}
