#pragma once
#include "server/import/child/gltf/document.h"

/* How a node bends its mesh. Zeroed, it does not. */
typedef struct {
  const cJSON *morph_weights;
  ff_affine *joints; /* from the mesh's frame to the scene's */
  size_t joint_count;
} ff_pose;

/* As the JSON declares them, with nothing decoded. Points and lines have none. */
size_t ff_gltf_count_triangles(const ff_gltf *gltf, const cJSON *primitive);
bool ff_gltf_is_skinned(const cJSON *primitive);
/* Adds a primitive that has triangles to the scene's parts, and returns its index. */
size_t ff_gltf_read_primitive(ff_gltf *gltf, const cJSON *primitive, const ff_pose *pose);
