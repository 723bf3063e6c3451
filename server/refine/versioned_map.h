/* A map that owns its arrays and remembers what changed, so that any earlier version can be patched up to it.
 */
#pragma once
#include "protocol/wire/patch.h"
#include "server/base/alloc.h"
#include "server/base/buffer.h"

typedef struct {
  ff_map map;
  uint32_t version;
  size_t node_room, slab_room, triangle_room;
  FF_LIST(uint32_t) rewritten; /* nodes, in the order of their changes */
} ff_versioned_map;

/* What someone holds of a map. All zero stands for nothing. */
typedef struct {
  uint32_t version;
  ff_map_size size;
  size_t rewritten;
} ff_map_mark;

typedef struct {
  uint32_t boxes, triangles;
} ff_piece_count;

void ff_versioned_map_reserve(ff_versioned_map *map, ff_map_size size);
ff_map_mark ff_versioned_map_mark(const ff_versioned_map *map);
/* Appends to `out` the patch that brings `held` up to date. */
void ff_versioned_map_diff(const ff_versioned_map *map, ff_map_mark held, ff_buffer *out);
/* False, changing nothing, if the patch does not follow on from this map. */
bool ff_versioned_map_patch(ff_versioned_map *map, const void *bytes, size_t size);
void ff_versioned_map_free(ff_versioned_map *map);

ff_piece_count ff_count_pieces(const ff_map *map);
size_t ff_map_bytes(const ff_map *map);
