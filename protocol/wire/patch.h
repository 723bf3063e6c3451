/* A map patch: the leaves that changed, and what was appended. Workers, clients and world files all get
 * their maps in this one form. */
#pragma once
#include "protocol/geometry/map.h"
#include "protocol/wire/bytes.h"

/* The lengths of a map's arrays at some version. All zero stands for no map. */
typedef struct {
  uint32_t nodes, slabs, triangles;
} ff_map_size;

typedef struct {
  uint32_t version;
  ff_map_size before, after;
  uint32_t changed_count;
  const uint8_t *changed, *nodes, *slabs, *triangles; /* into the patch's bytes */
} ff_patch;

static inline ff_map_size ff_map_size_of(const ff_map *map) {
  return (ff_map_size){map->node_count, map->slab_count, map->triangle_count};
}

/* From what `map` was at `before`. `changed` lists nodes rewritten since; newer ones in it are skipped. */
typedef struct {
  const ff_map *map;
  uint32_t version;
  ff_map_size before;
  const uint32_t *changed;
  size_t changed_count;
} ff_map_change;

/* The most bytes that `ff_put_patch` writes. */
size_t ff_patch_room(const ff_map_change *change);
uint8_t *ff_put_patch(uint8_t *out, const ff_map_change *change);

/* False if the bytes are cut short, refer outside the map, or do not follow on from `map`. */
bool ff_patch_read(ff_patch *patch, const void *bytes, size_t size, const ff_map *map);
uint32_t ff_patch_changed_index(const ff_patch *patch, uint32_t entry);
/* The map's arrays must have room for `patch->after`. */
void ff_patch_apply(const ff_patch *patch, ff_map *map);
