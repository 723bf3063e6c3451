/* A map as a GLB for other engines: one static body, with a collider for each box and one for all the
 * triangles. */
#pragma once
#include "protocol/geometry/map.h"
#include "server/base/buffer.h"

ff_buffer ff_map_to_glb(const ff_map *map, const char *name);
