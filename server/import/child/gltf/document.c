#include "server/import/child/gltf/document.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "server/import/child/upload/text.h"

enum { MAX_NESTING = 200 };

void ff_gltf_invalid(const char *format, ...) {
  char cause[300];
  va_list values;
  va_start(values, format);
  vsnprintf(cause, sizeof cause, format, values);
  va_end(values);
  ff_refuse("The glTF is invalid: %s. Export it again.", cause);
}

static bool is_size(const cJSON *value) {
  return cJSON_IsNumber(value) && value->valuedouble >= 0 && value->valuedouble <= UINT32_MAX &&
         value->valuedouble == floor(value->valuedouble);
}

size_t ff_gltf_index(const ff_gltf_list *list, const cJSON *value) {
  if (!value) return FF_ABSENT;
  if (!is_size(value)) ff_gltf_invalid("an index into \"%s\" is not a whole number from 0", list->name);
  if (value->valuedouble >= (double)list->count)
    ff_gltf_invalid("index %.0f is out of range for \"%s\", which has %zu", value->valuedouble, list->name,
                    list->count);
  return (size_t)value->valuedouble;
}

size_t ff_gltf_required(const ff_gltf_list *list, const cJSON *object, const char *key) {
  const cJSON *value = ff_json_get(object, key);
  if (!value) ff_gltf_invalid("a required \"%s\" is missing", key);
  return ff_gltf_index(list, value);
}

size_t ff_gltf_size(const cJSON *object, const char *key, size_t fallback) {
  const cJSON *value = ff_json_get(object, key);
  if (!value && fallback != FF_ABSENT) return fallback;
  if (!value || !is_size(value))
    ff_gltf_invalid("a \"%s\" is missing, or is not a whole number below 2^32", key);
  return (size_t)value->valuedouble;
}

const cJSON *ff_gltf_array(const cJSON *object, const char *key) {
  const cJSON *value = ff_json_get(object, key);
  if (cJSON_IsNull(value)) return NULL;
  if (value && !cJSON_IsArray(value)) ff_gltf_invalid("\"%s\" is not an array", key);
  return value;
}

bool ff_gltf_numbers(const cJSON *object, const char *key, double *out, int count) {
  const cJSON *array = ff_gltf_array(object, key), *item;
  if (!array) return false;
  if (cJSON_GetArraySize(array) != count) ff_gltf_invalid("a \"%s\" does not have %d numbers", key, count);
  cJSON_ArrayForEach(item, array) {
    if (!cJSON_IsNumber(item)) ff_gltf_invalid("a \"%s\" holds something other than numbers", key);
    *out++ = item->valuedouble;
  }
  return true;
}

const char *ff_gltf_text(const cJSON *object, const char *key) {
  const char *text = cJSON_GetStringValue(ff_json_get(object, key));
  return text ? text : "";
}

const cJSON *ff_gltf_extension(const cJSON *object, const char *name) {
  return ff_json_get(ff_json_get(object, "extensions"), name);
}

static _Noreturn void refuse_version(const char *version) {
  ff_refuse("This is glTF version %.20s, and Footfall reads version 2. Export it as glTF 2.0.", version);
}

static uint32_t word_at(ff_bytes file, size_t offset) {
  uint32_t word;
  if (offset + sizeof word > file.size) ff_refuse("The GLB is truncated within a header. Upload it again.");
  memcpy(&word, file.bytes + offset, sizeof word);
  return word;
}

/* Returns the JSON chunk. */
static ff_bytes split_glb(ff_bytes file, ff_bytes *binary) {
  uint32_t version = word_at(file, 4), length = word_at(file, 8);
  if (version != 2) refuse_version(version == 1 ? "1" : "unknown");
  if (length > file.size)
    ff_refuse("The GLB is truncated: it has %zu of its %u bytes. Export or download it again.", file.size,
              length);
  ff_bytes json = {0};
  for (size_t at = 12; at + 8 <= length;) {
    ff_bytes chunk = {file.bytes + at + 8, word_at(file, at)};
    if (chunk.size > file.size - at - 8) ff_gltf_invalid("a chunk runs past the end of the GLB");
    if (!json.bytes && memcmp(file.bytes + at + 4, "JSON", 4) == 0) json = chunk;
    if (!binary->bytes && memcmp(file.bytes + at + 4, "BIN", 4) == 0) *binary = chunk;
    at += 8 + chunk.size;
  }
  if (!json.bytes) ff_gltf_invalid("the GLB has no JSON chunk");
  return json;
}

static bool is_supported(const char *extension) {
  /* The last few change nothing of a scene at rest under our own lights. */
  static const char *const supported[] = {
      "KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_mesh_quantization",
      "EXT_mesh_gpu_instancing",    "KHR_texture_transform",   "KHR_texture_basisu",
      "EXT_texture_webp",           "EXT_texture_avif",        "KHR_lights_punctual",
      "KHR_materials_variants",     "KHR_animation_pointer",   "KHR_xmp_json_ld"};
  for (size_t i = 0; i < FF_COUNT(supported); i++)
    if (strcmp(extension, supported[i]) == 0) return true;
  return ff_gltf_material_extension_known(extension);
}

static void check_header(const cJSON *root) {
  const cJSON *asset = ff_json_get(root, "asset"), *extension;
  if (!asset) ff_refuse("This JSON is not glTF: it has no \"asset\". Export the model as glTF 2.0 or GLB.");
  const char *version =
      cJSON_GetNumberValue(ff_json_get(asset, "version")) == 1 ? "1" : ff_gltf_text(asset, "version");
  if (*version && *version != '2') refuse_version(version);
  const cJSON *required = ff_gltf_array(root, "extensionsRequired");
  cJSON_ArrayForEach(extension, required) {
    if (!cJSON_IsString(extension))
      ff_gltf_invalid("\"extensionsRequired\" holds something other than names");
    if (!is_supported(extension->valuestring))
      ff_refuse(
          "The model requires the glTF extension %.100s, which Footfall does not read. Export it without.",
          extension->valuestring);
  }
}

static ff_gltf_list index_list(const cJSON *root, const char *name) {
  const cJSON *array = ff_gltf_array(root, name), *item;
  ff_gltf_list list = {.name = name, .items = ff_alloc((size_t)cJSON_GetArraySize(array), sizeof(cJSON *))};
  cJSON_ArrayForEach(item, array) {
    if (!cJSON_IsObject(item)) ff_gltf_invalid("item %zu of \"%s\" is not an object", list.count, name);
    list.items[list.count++] = item;
  }
  return list;
}

static cJSON *parse(ff_bytes json) {
  ff_error error = {0};
  cJSON *root = ff_json_parse(json.bytes, json.size, MAX_NESTING, &error);
  if (root) return root;
  if (strstr(error.detail, "nesting")) ff_gltf_invalid("its JSON has a nesting of over %d", MAX_NESTING);
  const char *stop = cJSON_GetErrorPtr();
  if (!stop) ff_refuse("The glTF is damaged. %s", error.detail);
  size_t line = 1;
  for (const char *at = json.bytes; at < stop; at++) line += *at == '\n';
  ff_bytes quoted =
      ff_trim(ff_head(ff_bytes_from(json, stop - json.bytes > 16 ? stop - 16 : json.bytes), 40));
  ff_refuse("The glTF is damaged or truncated: line %zu is not valid JSON, near: %.*s. Mend it, or export it "
            "again.",
            line, (int)quoted.size, quoted.bytes);
}

ff_gltf ff_gltf_open(const ff_upload *upload, ff_scene *scene) {
  ff_gltf gltf = {.upload = upload, .scene = scene};
  bool binary = ff_starts_with(upload->model, "glTF");
  ff_bytes json = ff_decode_text(binary ? split_glb(upload->model, &gltf.binary) : upload->model);
  if (!ff_starts_with(ff_trim(json), "{"))
    ff_refuse("\"%.100s\" is not glTF: it begins with neither a GLB header nor JSON. Export it again.",
              upload->path);
  gltf.root = parse(json);
  check_header(gltf.root);
  gltf.accessors = index_list(gltf.root, "accessors");
  gltf.buffers = index_list(gltf.root, "buffers");
  gltf.views = index_list(gltf.root, "bufferViews");
  gltf.images = index_list(gltf.root, "images");
  gltf.materials = index_list(gltf.root, "materials");
  gltf.meshes = index_list(gltf.root, "meshes");
  gltf.nodes = index_list(gltf.root, "nodes");
  gltf.samplers = index_list(gltf.root, "samplers");
  gltf.scenes = index_list(gltf.root, "scenes");
  gltf.skins = index_list(gltf.root, "skins");
  gltf.textures = index_list(gltf.root, "textures");
  gltf.buffer_bytes = ff_alloc(gltf.buffers.count, sizeof(ff_bytes));
  gltf.view_bytes = ff_alloc(gltf.views.count, sizeof(ff_bytes));
  gltf.sparse_bytes = ff_alloc(gltf.accessors.count, sizeof(ff_bytes));
  gltf.image_bytes = ff_alloc(gltf.images.count, sizeof(ff_bytes));
  gltf.scene_materials = ff_alloc(gltf.materials.count + 2, sizeof(size_t));
  gltf.node_transforms = ff_alloc(gltf.nodes.count, sizeof(ff_affine));
  return gltf;
}
