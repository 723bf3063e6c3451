/* A glTF's JSON and buffers, behind checked access: whatever is out of range or of a wrong type is refused.
 */
#pragma once
#include "server/base/json_read.h"
#include "server/import/child/gltf/gltf.h"

#define FF_ABSENT SIZE_MAX

/* A top-level array, for indexing in constant time. */
typedef struct {
  const char *name;
  const cJSON **items;
  size_t count;
} ff_gltf_list;

typedef struct {
  const ff_upload *upload;
  ff_scene *scene;
  const cJSON *root;
  ff_bytes binary;
  ff_gltf_list accessors, buffers, views, images, materials, meshes, nodes, samplers, scenes, skins, textures;
  /* Filled on first use, by index. */
  ff_bytes *buffer_bytes, *view_bytes, *sparse_bytes, *image_bytes;
  size_t *scene_materials; /* one more than the index in the scene; the last two are the defaults */
  ff_affine *node_transforms;
} ff_gltf;

ff_gltf ff_gltf_open(const ff_upload *upload, ff_scene *scene);
_Noreturn void ff_gltf_invalid(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* `value` as an index into `list`; FF_ABSENT for NULL. */
size_t ff_gltf_index(const ff_gltf_list *list, const cJSON *value);
/* The item that the member `key` of `object` must name. */
size_t ff_gltf_required(const ff_gltf_list *list, const cJSON *object, const char *key);
/* A whole number that fits 32 bits. With FF_ABSENT as the fallback, it is required. */
size_t ff_gltf_size(const cJSON *object, const char *key, size_t fallback);
/* False, leaving `out` alone, if the member is absent. */
bool ff_gltf_numbers(const cJSON *object, const char *key, double *out, int count);
/* NULL if absent. */
const cJSON *ff_gltf_array(const cJSON *object, const char *key);
/* "" if absent. */
const char *ff_gltf_text(const cJSON *object, const char *key);
const cJSON *ff_gltf_extension(const cJSON *object, const char *name);

/* A buffer view's bytes, decompressed. */
ff_bytes ff_gltf_view(ff_gltf *gltf, size_t index);
/* The bytes of a data: URI; empty for any other. */
ff_bytes ff_gltf_data_uri(const char *uri);

/* Whether materials can keep this extension. */
bool ff_gltf_material_extension_known(const char *name);
/* The primitive's material, as an index into the scene's. */
size_t ff_gltf_material(ff_gltf *gltf, const cJSON *primitive);
