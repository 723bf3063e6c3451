/* Writes a GLB: meshes and nodes one by one, then the scene's materials. */
#pragma once
#include "server/base/buffer.h"
#include "server/import/child/scene.h"

/* The items of a JSON array, without its brackets. */
typedef struct {
  ff_buffer json;
  size_t count;
} ff_glb_list;

typedef struct {
  bool compressed; /* with EXT_meshopt_compression, positions staying exact; set it before adding anything */
  bool instanced, quantised;
  ff_glb_list views, accessors, meshes, nodes;
  ff_buffer binary;
  size_t decoded_size;
} ff_glb;

/* Returns the mesh's index. */
size_t ff_glb_add_mesh(ff_glb *glb, const ff_part *part);
/* With no instances, the mesh is drawn once, as it is. `name` is ours, never the file's, or NULL. */
void ff_glb_add_node(ff_glb *glb, size_t mesh, const char *name, const ff_trs *instances, size_t count);
/* Returns the view's index. */
size_t ff_glb_add_file(ff_glb *glb, ff_bytes file);
/* Returns the start of the file, which `binary` completes. */
ff_buffer ff_glb_finish(ff_glb *glb, const ff_scene *scene);
