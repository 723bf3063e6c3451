/* Copies what three.js draws of a material, and nothing else: no names, no extras, no addresses. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "server/import/child/gltf/document.h"
#include "server/import/child/images.h"

#define SPECULAR_GLOSSINESS "KHR_materials_pbrSpecularGlossiness"

typedef struct {
  ff_gltf *gltf;
  unsigned uv_sets;
  bool reads_tangents;
} copying;

bool ff_gltf_material_extension_known(const char *name) {
  static const char *const known[] = {"anisotropy", "clearcoat", "dispersion",   "emissive_strength",
                                      "ior",        "sheen",     "iridescence",  "pbrSpecularGlossiness",
                                      "specular",   "unlit",     "transmission", "volume"};
  static const char prefix[] = "KHR_materials_";
  for (size_t i = 0; i < FF_COUNT(known) && strncmp(name, prefix, strlen(prefix)) == 0; i++)
    if (strcmp(name + strlen(prefix), known[i]) == 0) return true;
  return false;
}

static size_t read_image(ff_gltf *gltf, size_t index) {
  const cJSON *image = gltf->images.items[index];
  const char *uri = ff_gltf_text(image, "uri");
  size_t view = ff_gltf_index(&gltf->views, ff_json_get(image, "bufferView"));
  bool external = view == FF_ABSENT && strncasecmp(uri, "data:", 5) != 0;
  ff_bytes *file = &gltf->image_bytes[index];
  if (!file->bytes && external) *file = ff_find_image(gltf->upload, uri);
  if (!file->bytes && !external) *file = view == FF_ABSENT ? ff_gltf_data_uri(uri) : ff_gltf_view(gltf, view);
  char label[32];
  snprintf(label, sizeof label, "image %zu", index);
  return ff_add_image(gltf->scene, *file, external ? uri : label);
}

static int wrap_mode(const cJSON *sampler, const char *key) {
  size_t mode = ff_gltf_size(sampler, key, FF_WRAP_REPEAT);
  return mode == FF_WRAP_CLAMP || mode == FF_WRAP_MIRROR ? (int)mode : FF_WRAP_REPEAT;
}

/* An index into the scene's textures, or FF_ABSENT. */
static size_t read_texture(ff_gltf *gltf, const cJSON *texture) {
  enum { NEAREST = 9728 };
  const cJSON *holders[] = {texture, ff_gltf_extension(texture, "EXT_texture_webp"),
                            ff_gltf_extension(texture, "EXT_texture_avif"),
                            ff_gltf_extension(texture, "KHR_texture_basisu")};
  size_t image = FF_NO_IMAGE, index = ff_gltf_index(&gltf->samplers, ff_json_get(texture, "sampler"));
  for (size_t i = 0; i < FF_COUNT(holders) && image == FF_NO_IMAGE; i++) {
    size_t source = ff_gltf_index(&gltf->images, ff_json_get(holders[i], "source"));
    if (source != FF_ABSENT) image = read_image(gltf, source);
  }
  if (image == FF_NO_IMAGE) return FF_ABSENT;
  const cJSON *sampler = index == FF_ABSENT ? NULL : gltf->samplers.items[index];
  return ff_scene_add_texture(gltf->scene,
                              (ff_texture){.image = image,
                                           .wrap = {wrap_mode(sampler, "wrapS"), wrap_mode(sampler, "wrapT")},
                                           .pixelated = ff_gltf_size(sampler, "magFilter", 0) == NEAREST});
}

static bool is_numeric(const cJSON *value) {
  if (!cJSON_IsArray(value)) return cJSON_IsNumber(value);
  for (const cJSON *item = value->child; item; item = item->next)
    if (!cJSON_IsNumber(item)) return false;
  return value->child != NULL;
}

static bool is_plain_key(const char *key) {
  return !key[strspn(key, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")] &&
         strcmp(key, "uri") != 0 && strcmp(key, "extras") != 0 && strcmp(key, "name") != 0 &&
         strcmp(key, "extensions") != 0;
}

static cJSON *copy_numbers(const cJSON *source) {
  cJSON *copy = cJSON_CreateObject();
  for (const cJSON *member = cJSON_IsObject(source) ? source->child : NULL; member; member = member->next)
    if (is_numeric(member) && is_plain_key(member->string) && !strstr(member->string, "Texture"))
      cJSON_AddItemToObject(copy, member->string, cJSON_Duplicate(member, true));
  return copy;
}

static void set_number(cJSON *object, const char *key, double value) {
  cJSON_DeleteItemFromObjectCaseSensitive(object, key);
  cJSON_AddNumberToObject(object, key, value);
}

static void copy_texture(copying *state, const cJSON *info, cJSON *owner, const char *key) {
  ff_gltf *gltf = state->gltf;
  if (!ff_json_get(info, "index")) return;
  size_t texture = read_texture(gltf, gltf->textures.items[ff_gltf_required(&gltf->textures, info, "index")]);
  const cJSON *transform = ff_gltf_extension(info, "KHR_texture_transform");
  size_t set = ff_gltf_size(transform, "texCoord", ff_gltf_size(info, "texCoord", 0));
  if (texture == FF_ABSENT || set >= FF_UV_SETS) return;
  if (set >= state->uv_sets) state->uv_sets = (unsigned)set + 1;
  state->reads_tangents |= strcasestr(key, "normal") != NULL;
  cJSON *copy = copy_numbers(info);
  set_number(copy, "index", (double)texture);
  if (set || ff_json_get(copy, "texCoord")) set_number(copy, "texCoord", (double)set);
  if (transform)
    cJSON_AddItemToObject(cJSON_AddObjectToObject(copy, "extensions"), "KHR_texture_transform",
                          copy_numbers(transform));
  cJSON_AddItemToObject(owner, key, copy);
}

static cJSON *copy_properties(copying *state, const cJSON *source) {
  cJSON *copy = copy_numbers(source);
  for (const cJSON *member = cJSON_IsObject(source) ? source->child : NULL; member; member = member->next)
    if (strstr(member->string, "Texture") && is_plain_key(member->string))
      copy_texture(state, member, copy, member->string);
  return copy;
}

/* three.js no longer reads this model. Without its map, a surface is taken as matt. */
static cJSON *from_specular_glossiness(copying *state, const cJSON *source) {
  double diffuse[4] = {1, 1, 1, 1}, specular[3] = {1, 1, 1};
  ff_gltf_numbers(source, "diffuseFactor", diffuse, 4);
  ff_gltf_numbers(source, "specularFactor", specular, 3);
  const cJSON *glossiness = ff_json_get(source, "glossinessFactor");
  bool mapped = ff_json_get(source, "specularGlossinessTexture") != NULL;
  double gloss = (cJSON_IsNumber(glossiness) ? glossiness->valuedouble : 1) * (mapped ? 0.3 : 1);
  bool metal =
      !mapped && diffuse[0] + diffuse[1] + diffuse[2] < 0.1 && specular[0] + specular[1] + specular[2] > 1;
  if (metal) memcpy(diffuse, specular, sizeof specular);
  cJSON *pbr = cJSON_CreateObject();
  cJSON_AddItemToObject(pbr, "baseColorFactor", cJSON_CreateDoubleArray(diffuse, 4));
  cJSON_AddNumberToObject(pbr, "metallicFactor", metal);
  cJSON_AddNumberToObject(pbr, "roughnessFactor", fmin(1, fmax(0.1, 1 - gloss)));
  if (!metal) copy_texture(state, ff_json_get(source, "diffuseTexture"), pbr, "baseColorTexture");
  return pbr;
}

static cJSON *copy_pbr(copying *state, const cJSON *material) {
  const cJSON *old_model = ff_gltf_extension(material, SPECULAR_GLOSSINESS);
  const cJSON *source = ff_json_get(material, "pbrMetallicRoughness");
  if (old_model && !ff_json_get(source, "baseColorTexture"))
    return from_specular_glossiness(state, old_model);
  ff_gltf_numbers(source, "baseColorFactor", (double[4]){0}, 4);
  cJSON *pbr = copy_properties(state, source);
  /* glTF's default is solid metal, which draws dark, and is never what a lost map or a bare colour meant. */
  bool lost =
      ff_json_get(source, "metallicRoughnessTexture") && !ff_json_get(pbr, "metallicRoughnessTexture");
  bool unsaid = !ff_json_get(pbr, "metallicFactor") && !ff_json_get(pbr, "roughnessFactor") &&
                !ff_json_get(pbr, "metallicRoughnessTexture");
  if (lost || unsaid) set_number(pbr, "metallicFactor", 0);
  return pbr;
}

static cJSON *copy_material(copying *state, const cJSON *source) {
  cJSON *material = copy_properties(state, source), *extensions = NULL;
  cJSON_AddItemToObject(material, "pbrMetallicRoughness", copy_pbr(state, source));
  if (ff_json_get(source, "emissiveTexture") && !ff_json_get(material, "emissiveTexture"))
    cJSON_DeleteItemFromObjectCaseSensitive(material, "emissiveFactor");
  if (cJSON_IsTrue(ff_json_get(source, "doubleSided"))) cJSON_AddTrueToObject(material, "doubleSided");
  const char *mode = ff_gltf_text(source, "alphaMode");
  if (strcmp(mode, "MASK") == 0 || strcmp(mode, "BLEND") == 0)
    cJSON_AddStringToObject(material, "alphaMode", mode);
  if (strcmp(mode, "MASK") != 0) cJSON_DeleteItemFromObjectCaseSensitive(material, "alphaCutoff");
  const cJSON *offered = ff_json_get(source, "extensions");
  for (const cJSON *item = cJSON_IsObject(offered) ? offered->child : NULL; item; item = item->next) {
    if (!ff_gltf_material_extension_known(item->string) || strcmp(item->string, SPECULAR_GLOSSINESS) == 0)
      continue;
    state->reads_tangents |= strstr(item->string, "anisotropy") != NULL;
    if (!extensions) extensions = cJSON_AddObjectToObject(material, "extensions");
    cJSON_AddItemToObject(extensions, item->string, copy_properties(state, item));
  }
  return material;
}

size_t ff_gltf_material(ff_gltf *gltf, const cJSON *primitive) {
  size_t index = ff_gltf_index(&gltf->materials, ff_json_get(primitive, "material"));
  bool painted = ff_json_get(ff_json_get(primitive, "attributes"), "COLOR_0") != NULL;
  size_t *known = &gltf->scene_materials[index == FF_ABSENT ? gltf->materials.count + painted : index];
  if (!*known) {
    copying state = {.gltf = gltf};
    double shade = painted ? 1 : 0.6;
    cJSON *json = index == FF_ABSENT ? ff_plain_material((double[]){shade, shade, shade, 1})
                                     : copy_material(&state, gltf->materials.items[index]);
    FF_PUSH(gltf->scene->materials, (ff_material){json, state.uv_sets, state.reads_tangents});
    *known = gltf->scene->materials.count;
  }
  return *known - 1;
}
