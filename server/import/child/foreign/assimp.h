#pragma once
#include <assimp/scene.h>

#include "server/import/child/foreign/foreign.h"

typedef struct {
  const ff_upload *upload;
  ff_scene *scene;
  const struct aiScene *source;
  const char *texture;   /* the colour map of a file that has no materials, or NULL */
  bool opacity_inverted; /* the exporter wrote transparency where opacity belongs */
} ff_conversion;

/* Runs Assimp on `model`, with no file in sight but the upload's. */
const struct aiScene *ff_assimp_load(const ff_upload *upload, ff_bytes model);
/* Adds a material to the scene, and returns its index. */
size_t ff_assimp_material(const ff_conversion *job, const struct aiMaterial *source,
                          const struct aiMesh *mesh);
float ff_assimp_opacity(const struct aiMaterial *material);
/* Adds the mesh's triangles to the scene's parts, and returns the index. */
size_t ff_assimp_part(const ff_conversion *job, const struct aiMesh *mesh, size_t material);
/* Draws a part from the front only, if another part of its node covers its back. */
void ff_separate_back_faces(ff_scene *scene);
/* These formats hold colours as they are shown, and glTF as light. */
double ff_linear_from_srgb(double value);
