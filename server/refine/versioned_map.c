#include "server/refine/versioned_map.h"

#include <stdlib.h>

#include "server/refine/box_tree.h"

void ff_versioned_map_reserve(ff_versioned_map *map, ff_map_size size) {
  map->map.nodes = ff_grow(map->map.nodes, &map->node_room, size.nodes, sizeof(ff_node));
  map->map.slabs = ff_grow(map->map.slabs, &map->slab_room, size.slabs, sizeof(ff_slab));
  map->map.triangles = ff_grow(map->map.triangles, &map->triangle_room, size.triangles, sizeof(ff_triangle));
}

ff_map_mark ff_versioned_map_mark(const ff_versioned_map *map) {
  return (ff_map_mark){map->version, ff_map_size_of(&map->map), map->rewritten.count};
}

void ff_versioned_map_diff(const ff_versioned_map *map, ff_map_mark held, ff_buffer *out) {
  size_t changes = held.size.nodes ? map->rewritten.count - held.rewritten : 0;
  ff_map_change change = {&map->map, map->version, held.size,
                          changes ? map->rewritten.items + held.rewritten : NULL, changes};
  uint8_t *start = (uint8_t *)ff_buffer_room(out, ff_patch_room(&change));
  ff_buffer_commit(out, (size_t)(ff_put_patch(start, &change) - start));
}

bool ff_versioned_map_patch(ff_versioned_map *map, const void *bytes, size_t size) {
  ff_patch patch;
  if (!ff_patch_read(&patch, bytes, size, &map->map)) return false;
  ff_versioned_map_reserve(map, patch.after);
  ff_patch_apply(&patch, &map->map);
  for (uint32_t i = 0; i < patch.changed_count; i++)
    FF_PUSH(map->rewritten, ff_patch_changed_index(&patch, i));
  map->version = patch.version;
  return true;
}

void ff_versioned_map_free(ff_versioned_map *map) {
  ff_map_free(&map->map);
  free(map->rewritten.items);
  *map = (ff_versioned_map){0};
}

ff_piece_count ff_count_pieces(const ff_map *map) {
  ff_piece_count count = {0, map->triangle_count};
  for (uint32_t i = 0; i < map->node_count; i++) count.boxes += ff_node_is_box(&map->nodes[i]);
  return count;
}

size_t ff_map_bytes(const ff_map *map) {
  return map->node_count * sizeof(ff_node) + map->slab_count * sizeof(ff_slab) +
         map->triangle_count * sizeof(ff_triangle);
}
