/* A map as a GLB for other engines: one static body, with a collider for each box and one for all the
 * triangles. */
#pragma once
#include "protocol/geometry/map.h"
#include "server/base/buffer.h"

ff_buffer ff_map_to_glb(const ff_map *map, const char *name);

/* The member `key`, from items without their brackets. glTF allows no empty array, so one is left out. */
void ff_glb_write_array(ff_buffer *out, const char *key, const ff_buffer *items);
/* Joins a document and its binary chunk, and frees both. */
ff_buffer ff_glb_of(ff_buffer json, ff_buffer binary);
