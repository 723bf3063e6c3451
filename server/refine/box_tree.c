#include "server/refine/box_tree.h"

#include <stdlib.h>

#include "server/base/alloc.h"
#include "server/refine/lanes.h"

enum { MAX_BINS = 16, TRIANGLES_A_LEAF = 4, SAMPLED = 2048 };
/* Below this depth runs are halved, which bounds the depth whatever the input. */
enum { FREE_DEPTH = FF_MAP_MAX_DEPTH - 34 };

/* A box's index rides in its unused lane, so that sorting moves 32 bytes. */
typedef ff_lane_box item;

typedef struct {
  item *items;
  uint32_t leaf_size;
  FF_LIST(ff_node) nodes;
} builder;

typedef struct {
  ff_lane_box box, centres;
} extent;

static item item_of(ff_lane_box box, uint32_t index) {
  box.min[3] = (float)(index >> 16);
  box.max[3] = (float)(index & 0xffff);
  return box;
}

static uint32_t index_of(item entry) { return (uint32_t)entry.min[3] << 16 | (uint32_t)entry.max[3]; }

static extent extent_with(extent so_far, item entry) {
  ff_lanes centre = ff_lane_box_centre(entry);
  return (extent){ff_lane_box_join(so_far.box, entry),
                  ff_lane_box_join(so_far.centres, (ff_lane_box){centre, centre})};
}

static extent extent_of(const item *items, uint32_t count) {
  extent all = {ff_lane_box_empty(), ff_lane_box_empty()};
  for (uint32_t i = 0; i < count; i++) all = extent_with(all, items[i]);
  return all;
}

static float half_area(ff_lane_box box) {
  ff_lanes size = box.max - box.min;
  return size[0] * size[1] + size[1] * size[2] + size[2] * size[0];
}

/* Finds the cheapest plane between bins. Returns its axis, or -1 if every centre is the same. */
static int choose_plane(const item *items, uint32_t count, const ff_voxel_grid *grid, int bins,
                        int *last_left) {
  ff_lane_box boxes[3][MAX_BINS];
  uint32_t counts[3][MAX_BINS] = {0}, total = 0;
  for (int bin = 0; bin < bins; bin++) boxes[0][bin] = boxes[1][bin] = boxes[2][bin] = ff_lane_box_empty();
  for (uint32_t i = 0, stride = count / SAMPLED | 1; i < count; i += stride, total++) {
    ff_lane_ints bin = ff_voxel_of(grid, ff_lane_box_centre(items[i]));
    for (int axis = 0; axis < 3; axis++) {
      boxes[axis][bin[axis]] = ff_lane_box_join(boxes[axis][bin[axis]], items[i]);
      counts[axis][bin[axis]]++;
    }
  }
  int best_axis = -1;
  float least = INFINITY;
  for (int axis = 0; axis < 3; axis++) {
    float right_area[MAX_BINS];
    ff_lane_box side = ff_lane_box_empty();
    for (int bin = bins - 1; bin > 0; bin--)
      right_area[bin] = half_area(side = ff_lane_box_join(side, boxes[axis][bin]));
    side = ff_lane_box_empty();
    uint32_t left = 0;
    for (int bin = 0; bin + 1 < bins; bin++) {
      side = ff_lane_box_join(side, boxes[axis][bin]);
      left += counts[axis][bin];
      float cost = half_area(side) * (float)left + right_area[bin + 1] * (float)(total - left);
      if (left == 0 || left == total || !(cost < least)) continue;
      least = cost;
      best_axis = axis;
      *last_left = bin;
    }
  }
  return best_axis;
}

/* Sorts the items into two sides, and returns the size of the first. */
static uint32_t divide(item *items, uint32_t count, extent all, int depth, extent sides[2]) {
  int bins = count < 32 ? MAX_BINS / 2 : MAX_BINS, last_left = 0;
  ff_voxel_grid grid = ff_voxel_grid_over(all.centres, bins);
  int axis = depth < FREE_DEPTH ? choose_plane(items, count, &grid, bins, &last_left) : -1;
  uint32_t left = axis < 0 ? count / 2 : 0;
  for (uint32_t i = 0; axis >= 0 && i < count; i++) {
    item entry = items[i];
    items[i] = items[left];
    items[left] = entry;
    left += ff_voxel_of(&grid, ff_lane_box_centre(entry))[axis] <= last_left;
  }
  sides[0] = extent_of(items, left);
  sides[1] = extent_of(items + left, count - left);
  return left;
}

static void build(builder *b, uint32_t index, uint32_t first, uint32_t count, extent all, int depth) {
  ff_node node = ff_leaf(FF_NODE_BRANCH, ff_lane_box_wide(all.box));
  bool is_leaf = count <= b->leaf_size;
  node.first = is_leaf ? first : (uint32_t)b->nodes.count;
  if (is_leaf) node.info = ff_node_info(FF_NODE_TRIANGLES, count);
  b->nodes.items[index] = node;
  if (is_leaf) return;

  extent sides[2];
  uint32_t left = divide(b->items + first, count, all, depth, sides);
  b->nodes.count += 2;
  FF_RESERVE(b->nodes, b->nodes.count);
  build(b, node.first, first, left, sides[0], depth + 1);
  build(b, node.first + 1, first + left, count - left, sides[1], depth + 1);
}

/* Frees `items`. */
static ff_map tree_of(item *items, uint32_t count, uint32_t leaf_size, uint32_t *order) {
  builder b = {.items = items, .leaf_size = leaf_size, .nodes.count = count > 0};
  FF_RESERVE(b.nodes, count + 1);
  if (count) build(&b, 0, 0, count, extent_of(items, count), 0);
  for (uint32_t i = 0; i < count; i++) order[i] = index_of(items[i]);
  free(items);
  return (ff_map){.nodes = ff_realloc(b.nodes.items, b.nodes.count, sizeof(ff_node)),
                  .node_count = (uint32_t)b.nodes.count};
}

ff_node ff_leaf_around(ff_box box) {
  double slack = 1e-6 * ff_largest(ff_max3(ff_abs3(box.min), ff_abs3(box.max)));
  return ff_leaf(FF_NODE_BOX, ff_box_grown(box, ff_splat(slack)));
}

ff_map ff_box_tree(const ff_box *boxes, uint32_t count, uint32_t *order) {
  item *items = ff_alloc(count, sizeof *items);
  for (uint32_t i = 0; i < count; i++) {
    ff_node rounded = ff_leaf_around(boxes[i]);
    items[i] = item_of((ff_lane_box){ff_lanes_of(rounded.min), ff_lanes_of(rounded.max)}, i);
  }
  return tree_of(items, count, 1, order);
}

ff_map ff_exact_map(ff_triangle *triangles, uint32_t count) {
  item *items = ff_alloc(count, sizeof *items);
  for (uint32_t i = 0; i < count; i++) items[i] = item_of(ff_lane_box_of(&triangles[i]), i);
  uint32_t *order = ff_alloc(count, sizeof *order);
  ff_map map = tree_of(items, count, TRIANGLES_A_LEAF, order);
  map.triangles = ff_alloc(count, sizeof *triangles);
  map.triangle_count = count;
  for (uint32_t i = 0; i < count; i++) map.triangles[i] = triangles[order[i]];
  free(order);
  free(triangles);
  return map;
}

void ff_map_free(ff_map *map) {
  free(map->nodes);
  free(map->slabs);
  free(map->triangles);
  *map = (ff_map){0};
}
