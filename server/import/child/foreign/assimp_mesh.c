#include <math.h>
#include <meshoptimizer.h>
#include <stdlib.h>

#include "server/import/child/foreign/assimp.h"

double ff_linear_from_srgb(double value) {
  value = fmin(1, fmax(0, value));
  return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

static void read_triangles(ff_part *part, const struct aiMesh *mesh) {
  part->indices = ff_alloc((size_t)mesh->mNumFaces * 3, sizeof(uint32_t));
  for (unsigned i = 0; i < mesh->mNumFaces; i++) {
    const struct aiFace *face = &mesh->mFaces[i];
    if (face->mNumIndices != 3) continue;
    for (size_t k = 0; k < 3; k++) {
      if (face->mIndices[k] >= mesh->mNumVertices)
        ff_refuse("A face names vertex %u, which is out of range for a mesh of %u. Export the model again.",
                  face->mIndices[k], mesh->mNumVertices);
      part->indices[3 * part->triangle_count + k] = face->mIndices[k];
    }
    part->triangle_count++;
  }
}

/* Some exporters write a colour channel and leave it black. */
static bool has_colours(const struct aiMesh *mesh) {
  for (unsigned i = 0; mesh->mColors[0] && i < mesh->mNumVertices; i++)
    if (mesh->mColors[0][i].r + mesh->mColors[0][i].g + mesh->mColors[0][i].b > 0) return true;
  return false;
}

/* Assimp gives every corner a vertex of its own; equal ones are joined here, far faster than it would. */
static void weld(ff_part *part, const struct aiMesh *mesh,
                 const struct meshopt_Stream sources[FF_ATTRIBUTES]) {
  struct meshopt_Stream present[FF_ATTRIBUTES];
  size_t count = 0, corners = part->triangle_count * 3;
  for (int i = 0; i < FF_ATTRIBUTES; i++)
    if (sources[i].data) present[count++] = sources[i];
  unsigned *numbers = ff_alloc(mesh->mNumVertices, sizeof *numbers);
  part->vertex_count =
      meshopt_generateVertexRemapMulti(numbers, part->indices, corners, mesh->mNumVertices, present, count);
  meshopt_remapIndexBuffer(part->indices, part->indices, corners, numbers);
  for (int attribute = 0; attribute < FF_ATTRIBUTES; attribute++) {
    const float *from = sources[attribute].data;
    if (!from) continue;
    size_t width = ff_attribute_widths[attribute], step = sources[attribute].stride / sizeof(float);
    float *to = part->attributes[attribute] = ff_alloc(part->vertex_count * width, sizeof(float));
    for (size_t i = 0; i < mesh->mNumVertices; i++)
      for (size_t k = 0; k < width && numbers[i] != UINT32_MAX; k++)
        to[numbers[i] * width + k] = from[i * step + k];
  }
  free(numbers);
}

size_t ff_assimp_part(const ff_conversion *job, const struct aiMesh *mesh, size_t material) {
  ff_part part = {.material = material};
  read_triangles(&part, mesh);
  const size_t vector = sizeof(struct aiVector3D), colour = sizeof(struct aiColor4D);
  struct meshopt_Stream sources[FF_ATTRIBUTES] = {[FF_POSITION] = {mesh->mVertices, vector, vector}};
  /* An STL's normals are those of its faces at best, which browsers work out themselves. */
  if (job->upload->format != FF_FORMAT_STL)
    sources[FF_NORMAL] = (struct meshopt_Stream){mesh->mNormals, vector, vector};
  if (has_colours(mesh)) sources[FF_COLOUR] = (struct meshopt_Stream){mesh->mColors[0], colour, colour};
  for (unsigned set = 0; set < job->scene->materials.items[material].uv_sets; set++)
    sources[FF_UV + set] = (struct meshopt_Stream){mesh->mTextureCoords[set], 2 * sizeof(float), vector};
  weld(&part, mesh, sources);

  float *colours = part.attributes[FF_COLOUR];
  for (size_t i = 0; colours && i < part.vertex_count * 4; i++)
    colours[i] = i % 4 == 3 ? 1 : (float)ff_linear_from_srgb(colours[i]);
  /* glTF counts V down from the top. */
  for (int set = 0; set < FF_UV_SETS; set++) {
    float *uvs = part.attributes[FF_UV + set];
    for (size_t i = 0; uvs && i < part.vertex_count; i++) uvs[2 * i + 1] = 1 - uvs[2 * i + 1];
  }
  return ff_scene_add_part(job->scene, part);
}
