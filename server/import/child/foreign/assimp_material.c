#include <assimp/material.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/json_read.h"
#include "server/import/child/foreign/assimp.h"
#include "server/import/child/images.h"

typedef struct {
  enum aiTextureType type;
  struct aiString path;
  ff_bytes file; /* empty if there is no such map */
  unsigned uv_set;
  enum aiTextureMapMode modes[3];
} map;

static float number(const struct aiMaterial *material, const char *key, unsigned type, unsigned index,
                    float fallback) {
  float value;
  bool found = aiGetMaterialFloatArray(material, key, type, index, &value, NULL) == aiReturn_SUCCESS;
  return found && isfinite(value) ? value : fallback;
}

/* Leaves `out` alone if the material has no such colour. */
static void read_colour(const struct aiMaterial *material, const char *key, unsigned type, unsigned index,
                        double out[3]) {
  struct aiColor4D colour;
  if (aiGetMaterialColor(material, key, type, index, &colour) != aiReturn_SUCCESS) return;
  out[0] = ff_linear_from_srgb(colour.r);
  out[1] = ff_linear_from_srgb(colour.g);
  out[2] = ff_linear_from_srgb(colour.b);
}

float ff_assimp_opacity(const struct aiMaterial *material) {
  return fminf(1, fmaxf(0, number(material, AI_MATKEY_OPACITY, 1)));
}

static const struct aiTexture *find_embedded(const struct aiScene *source, const char *path) {
  size_t index = *path == '*' ? strtoul(path + 1, NULL, 10) : SIZE_MAX;
  for (size_t i = 0; i < source->mNumTextures; i++)
    if (i == index || strcasecmp(ff_base_name(source->mTextures[i]->mFilename.data), ff_base_name(path)) == 0)
      return source->mTextures[i];
  return NULL;
}

static map find_map(const ff_conversion *job, const struct aiMaterial *material, enum aiTextureType type) {
  map found = {.type = type};
  if (job->texture && type == aiTextureType_DIFFUSE) {
    snprintf(found.path.data, sizeof found.path.data, "%s", job->texture);
    found.file = ff_find_image(job->upload, job->texture);
    return found;
  }
  if (aiGetMaterialTexture(material, type, 0, &found.path, NULL, &found.uv_set, NULL, NULL, found.modes,
                           NULL) != aiReturn_SUCCESS ||
      !found.path.length)
    return found;
  if (found.uv_set >= FF_UV_SETS) found.uv_set = 0;
  /* With no height, an embedded texture is a file of mWidth bytes: the only kind that these formats have. */
  const struct aiTexture *embedded = find_embedded(job->source, found.path.data);
  if (embedded && !embedded->mHeight && embedded->mWidth)
    found.file = (ff_bytes){ff_memdup(embedded->pcData, embedded->mWidth), embedded->mWidth};
  else
    found.file = ff_find_image(job->upload, found.path.data);
  return found;
}

static int wrap_mode(enum aiTextureMapMode mode) {
  if (mode == aiTextureMapMode_Mirror) return FF_WRAP_MIRROR;
  return mode == aiTextureMapMode_Clamp ? FF_WRAP_CLAMP : FF_WRAP_REPEAT;
}

/* Tiling, as FBX and DAE give it, restated for a V that runs downwards. */
static void add_tiling(cJSON *info, const struct aiMaterial *material, enum aiTextureType type) {
  float values[5] = {0, 0, 1, 1, 0}; /* as struct aiUVTransform */
  unsigned count = FF_COUNT(values);
  aiGetMaterialFloatArray(material, AI_MATKEY_UVTRANSFORM(type, 0), values, &count);
  double scale[2] = {values[2], values[3]}, offset[2] = {values[0], 1 - scale[1] - values[1]};
  if (!isnormal(scale[0] * scale[1]) || !isfinite(offset[0] + offset[1])) return;
  if (scale[0] == 1 && scale[1] == 1 && offset[0] == 0 && offset[1] == 0) return;
  cJSON *transform =
      cJSON_AddObjectToObject(cJSON_AddObjectToObject(info, "extensions"), "KHR_texture_transform");
  cJSON_AddItemToObject(transform, "offset", cJSON_CreateDoubleArray(offset, 2));
  cJSON_AddItemToObject(transform, "scale", cJSON_CreateDoubleArray(scale, 2));
}

typedef struct {
  const ff_conversion *job;
  const struct aiMaterial *source;
  const struct aiMesh *mesh;
  ff_material result;
} building;

/* Returns the map's image. */
static size_t attach(building *material, const map *found, cJSON *owner, const char *key) {
  ff_scene *scene = material->job->scene;
  size_t image = ff_add_image(scene, found->file, found->path.data);
  if (image == FF_NO_IMAGE) return image;
  ff_texture texture = {.image = image, .wrap = {wrap_mode(found->modes[0]), wrap_mode(found->modes[1])}};
  unsigned set = material->mesh->mTextureCoords[found->uv_set] ? found->uv_set : 0;
  cJSON *info = cJSON_AddObjectToObject(owner, key);
  cJSON_AddNumberToObject(info, "index", (double)ff_scene_add_texture(scene, texture));
  if (set) cJSON_AddNumberToObject(info, "texCoord", set);
  if (set >= material->result.uv_sets) material->result.uv_sets = set + 1;
  add_tiling(info, material->source, found->type);
  return image;
}

/* Attaches the colour map with the opacity map as its alpha, and says how that alpha is used. */
static ff_alpha attach_colour(building *material, cJSON *pbr, double colour[3]) {
  map diffuse = find_map(material->job, material->source, aiTextureType_DIFFUSE);
  if (!*diffuse.path.data) diffuse = find_map(material->job, material->source, aiTextureType_BASE_COLOR);
  map opacity = find_map(material->job, material->source, aiTextureType_OPACITY);
  bool coloured = diffuse.file.size > 0;
  if (opacity.file.size && strcmp(opacity.path.data, diffuse.path.data) != 0) {
    ff_bytes merged = ff_merge_opacity(diffuse.file, opacity.file);
    if (!coloured) diffuse = opacity;
    diffuse.file = merged;
  }
  size_t image = attach(material, &diffuse, pbr, "baseColorTexture");
  /* A map replaces the colour, which exporters therefore leave at anything, often black. */
  bool mapped = coloured && image != FF_NO_IMAGE;
  if (mapped || (diffuse.path.length && colour[0] + colour[1] + colour[2] < 0.01))
    colour[0] = colour[1] = colour[2] = mapped ? 1 : 0.6;
  ff_alpha alpha = image == FF_NO_IMAGE ? FF_OPAQUE : ff_image_alpha(material->job->scene, image);
  /* Unless it is declared as opacity, a soft alpha channel may as well hold gloss or height. */
  return alpha == FF_TRANSLUCENT && !opacity.file.size ? FF_OPAQUE : alpha;
}

static void add_glow(building *material) {
  double glow[3] = {0};
  read_colour(material->source, AI_MATKEY_COLOR_EMISSIVE, glow);
  map found = find_map(material->job, material->source, aiTextureType_EMISSIVE);
  bool mapped = attach(material, &found, material->result.json, "emissiveTexture") != FF_NO_IMAGE;
  /* A plain glow would wash a colour map out, and a glow whose map is lost would cover the surface. */
  const cJSON *pbr = ff_json_get(material->result.json, "pbrMetallicRoughness");
  if (!mapped && (found.path.length || ff_json_get(pbr, "baseColorTexture"))) return;
  if (mapped) glow[0] = glow[1] = glow[2] = 1;
  if (glow[0] + glow[1] + glow[2] > 0)
    cJSON_AddItemToObject(material->result.json, "emissiveFactor", cJSON_CreateDoubleArray(glow, 3));
}

static double roughness(const struct aiMaterial *source) {
  double specular[3] = {0};
  read_colour(source, AI_MATKEY_COLOR_SPECULAR, specular);
  if (specular[0] + specular[1] + specular[2] < 0.03) return 0.9;
  /* The lobe as wide as Blinn-Phong's, but no mirrors: exporters' defaults are far shinier than walls. */
  return fmin(0.9, fmax(0.4, pow(2 / (fmax(0, number(source, AI_MATKEY_SHININESS, 0)) + 2), 0.25)));
}

size_t ff_assimp_material(const ff_conversion *job, const struct aiMaterial *source,
                          const struct aiMesh *mesh) {
  building material = {job, source, mesh, {.json = cJSON_CreateObject()}};
  cJSON *json = material.result.json, *pbr = cJSON_AddObjectToObject(json, "pbrMetallicRoughness");
  double colour[4] = {0.6, 0.6, 0.6, ff_assimp_opacity(source)};
  if (job->opacity_inverted && colour[3] == 0) colour[3] = 1;
  struct aiString name = {0};
  aiGetMaterialString(source, AI_MATKEY_NAME, &name);
  ff_format format = job->upload->format;
  bool made_up = format == FF_FORMAT_STL || format == FF_FORMAT_PLY ||
                 strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) == 0 || strcmp(name.data, "<IFCDefault>") == 0;
  if (!made_up) read_colour(source, AI_MATKEY_COLOR_DIFFUSE, colour);
  if (made_up && mesh->mColors[0]) colour[0] = colour[1] = colour[2] = 1;

  ff_alpha alpha = attach_colour(&material, pbr, colour);
  map normals = find_map(job, source, aiTextureType_NORMALS);
  attach(&material, &normals, json, "normalTexture");
  add_glow(&material);
  cJSON_AddItemToObject(pbr, "baseColorFactor", cJSON_CreateDoubleArray(colour, 4));
  cJSON_AddNumberToObject(pbr, "metallicFactor", 0);
  cJSON_AddNumberToObject(pbr, "roughnessFactor", made_up ? 0.85 : roughness(source));
  if (colour[3] < 0.99 || alpha != FF_OPAQUE)
    cJSON_AddStringToObject(json, "alphaMode",
                            colour[3] < 0.99 || alpha == FF_TRANSLUCENT ? "BLEND" : "MASK");
  /* None of these formats promises a winding, and a wall that is solid must be seen from both sides. */
  cJSON_AddTrueToObject(json, "doubleSided");
  FF_PUSH(job->scene->materials, material.result);
  return job->scene->materials.count - 1;
}
