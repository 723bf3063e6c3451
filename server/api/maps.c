#include <stdlib.h>

#include "server/api/handlers.h"
#include "server/refine/box_tree.h"
#include "server/refine/export.h"

/* A copy, since the map goes on changing while a worker exports it. */
typedef struct {
  ff_map map;
  char *name;
} snapshot;

static void clear_snapshot(void *state) {
  snapshot *copy = state;
  ff_map_free(&copy->map);
  free(copy->name);
}

static void export_snapshot(ff_call *call) {
  const snapshot *copy = call->state;
  call->out = ff_map_to_glb(&copy->map, copy->name);
}

static void export_map(ff_call *call, const ff_object *object) {
  if (!ff_answer_as_file(call, "model/gltf-binary", "collision-map.glb")) return;
  const ff_map *map = object->solid.map;
  snapshot *copy = ff_call_state(call, sizeof *copy, clear_snapshot);
  *copy = (snapshot){*map, ff_strdup(object->spec.name)};
  copy->map.nodes = ff_memdup(map->nodes, map->node_count * sizeof(ff_node));
  copy->map.slabs = ff_memdup(map->slabs, map->slab_count * sizeof(ff_slab));
  copy->map.triangles = ff_memdup(map->triangles, map->triangle_count * sizeof(ff_triangle));
  ff_call_offload(call, call->host->reading, export_snapshot, NULL);
}

void ff_get_map(ff_call *call) {
  bool as_glb = ff_query_choice(call, "format", "json|glb", 0);
  const ff_object *object = ff_refused(call) ? NULL : ff_named_object(call);
  if (!object) return;
  if (as_glb) {
    export_map(call, object);
    return;
  }
  ff_json_open(&call->out, NULL, '{');
  ff_map_status_write(&call->out, call->world, object);
  ff_json_close(&call->out, '}');
  ff_answer(call, 200);
}
