#include "protocol/wire/patch.h"

typedef struct {
  uint32_t version, node_base, node_count, slab_base, slab_count, triangle_base, triangle_count,
      changed_count;
} patch_head;

typedef struct {
  uint32_t index;
  ff_node node;
} changed_node;

size_t ff_patch_room(const ff_map_change *change) {
  const ff_map *map = change->map;
  return sizeof(patch_head) + change->changed_count * sizeof(changed_node) +
         (map->node_count - change->before.nodes) * sizeof(ff_node) +
         (map->slab_count - change->before.slabs) * sizeof(ff_slab) +
         (map->triangle_count - change->before.triangles) * sizeof(ff_triangle);
}

static uint8_t *put_items(uint8_t *out, const void *items, size_t first, size_t count, size_t size) {
  return count ? ff_put(out, (const uint8_t *)items + first * size, count * size) : out;
}

uint8_t *ff_put_patch(uint8_t *out, const ff_map_change *change) {
  const ff_map *map = change->map;
  ff_map_size before = change->before;
  patch_head head = {change->version,
                     before.nodes,
                     map->node_count - before.nodes,
                     before.slabs,
                     map->slab_count - before.slabs,
                     before.triangles,
                     map->triangle_count - before.triangles,
                     0};
  uint8_t *at = out + sizeof head;
  for (size_t i = 0; i < change->changed_count; i++) {
    if (change->changed[i] >= before.nodes) continue;
    changed_node entry = {change->changed[i], map->nodes[change->changed[i]]};
    at = ff_put(at, &entry, sizeof entry);
    head.changed_count++;
  }
  ff_put(out, &head, sizeof head);
  at = put_items(at, map->nodes, before.nodes, head.node_count, sizeof(ff_node));
  at = put_items(at, map->slabs, before.slabs, head.slab_count, sizeof(ff_slab));
  return put_items(at, map->triangles, before.triangles, head.triangle_count, sizeof(ff_triangle));
}

static bool is_sound(const ff_node *node, uint32_t index, ff_map_size size) {
  switch (ff_node_kind_of(node)) {
  case FF_NODE_BRANCH: /* children that come later cannot form a cycle */
    return node->first > index && node->first < size.nodes - 1;
  case FF_NODE_BOX:
    return true;
  case FF_NODE_CUT_BOX:
    return node->first < size.slabs;
  case FF_NODE_TRIANGLES:
    return (uint64_t)node->first + ff_node_count(node) <= size.triangles;
  default:
    return false;
  }
}

static changed_node changed_entry(const ff_patch *patch, uint32_t entry) {
  changed_node changed;
  __builtin_memcpy(&changed, patch->changed + entry * sizeof changed, sizeof changed);
  return changed;
}

bool ff_patch_read(ff_patch *patch, const void *bytes, size_t size, const ff_map *map) {
  ff_reader reader = ff_reader_of(bytes, size);
  patch_head head;
  ff_get(&reader, &head, sizeof head);
  ff_map_size held = head.node_base ? ff_map_size_of(map) : (ff_map_size){0};
  *patch = (ff_patch){.version = head.version,
                      .before = held,
                      .after = {held.nodes + head.node_count, held.slabs + head.slab_count,
                                held.triangles + head.triangle_count},
                      .changed_count = head.changed_count};
  patch->changed = ff_take(&reader, (uint64_t)head.changed_count * sizeof(changed_node));
  patch->nodes = ff_take(&reader, (uint64_t)head.node_count * sizeof(ff_node));
  patch->slabs = ff_take(&reader, (uint64_t)head.slab_count * sizeof(ff_slab));
  patch->triangles = ff_take(&reader, (uint64_t)head.triangle_count * sizeof(ff_triangle));
  if (reader.failed || reader.at != reader.end || !patch->after.nodes) return false;
  if (head.node_base != held.nodes || head.slab_base != held.slabs || head.triangle_base != held.triangles)
    return false;

  for (uint32_t i = 0; i < head.changed_count; i++) {
    changed_node changed = changed_entry(patch, i);
    if (changed.index >= held.nodes || !is_sound(&changed.node, changed.index, patch->after)) return false;
  }
  for (uint32_t i = 0; i < head.node_count; i++) {
    ff_node node;
    __builtin_memcpy(&node, patch->nodes + i * sizeof node, sizeof node);
    if (!is_sound(&node, held.nodes + i, patch->after)) return false;
  }
  return true;
}

uint32_t ff_patch_changed_index(const ff_patch *patch, uint32_t entry) {
  return changed_entry(patch, entry).index;
}

static void append(void *items, const uint8_t *bytes, size_t before, size_t after, size_t size) {
  if (after > before) ff_put((uint8_t *)items + before * size, bytes, (after - before) * size);
}

void ff_patch_apply(const ff_patch *patch, ff_map *map) {
  for (uint32_t i = 0; i < patch->changed_count; i++) {
    changed_node changed = changed_entry(patch, i);
    map->nodes[changed.index] = changed.node;
  }
  append(map->nodes, patch->nodes, patch->before.nodes, patch->after.nodes, sizeof(ff_node));
  append(map->slabs, patch->slabs, patch->before.slabs, patch->after.slabs, sizeof(ff_slab));
  append(map->triangles, patch->triangles, patch->before.triangles, patch->after.triangles,
         sizeof(ff_triangle));
  map->node_count = patch->after.nodes;
  map->slab_count = patch->after.slabs;
  map->triangle_count = patch->after.triangles;
}
