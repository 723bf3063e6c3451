#include "protocol/geometry/map.h"

ff_node ff_leaf(ff_node_kind kind, ff_box box) {
  ff_node node = {.info = ff_node_info(kind, 0)};
  for (int axis = 0; axis < 3; axis++) {
    node.min[axis] = (float)box.min.at[axis];
    node.max[axis] = (float)box.max.at[axis];
  }
  return node;
}

bool ff_map_visit(const ff_map *map, ff_box region, bool (*visit)(void *context, uint32_t node),
                  void *context) {
  uint32_t stack[FF_MAP_MAX_DEPTH + 2];
  int top = 0;
  if (map->node_count) stack[top++] = 0;
  while (top) {
    uint32_t index = stack[--top];
    const ff_node *node = &map->nodes[index];
    if (!ff_box_overlaps(ff_node_box(node), region)) continue;
    if (ff_node_kind_of(node) != FF_NODE_BRANCH) {
      if (!visit(context, index)) return false;
    } else if (top <= FF_MAP_MAX_DEPTH) {
      stack[top++] = node->first + 1;
      stack[top++] = node->first;
    }
  }
  return true;
}
