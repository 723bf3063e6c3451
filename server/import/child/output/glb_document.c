#include <string.h>

#include "server/base/json_read.h"
#include "server/base/json_write.h"
#include "server/import/child/output/glb.h"

enum { NEAREST = 9728, LINEAR = 9729, LINEAR_MIPMAP_LINEAR = 9987 };

static const struct {
  const char *mime, *extension;
} image_types[FF_IMAGE_TYPES] = {[FF_PNG] = {"image/png", NULL},
                                 [FF_JPEG] = {"image/jpeg", NULL},
                                 [FF_WEBP] = {"image/webp", "EXT_texture_webp"},
                                 [FF_AVIF] = {"image/avif", "EXT_texture_avif"},
                                 [FF_KTX2] = {"image/ktx2", "KHR_texture_basisu"}};

/* Sets of names, as the keys of objects. */
typedef struct {
  cJSON *used, *required;
} extensions;

static void use(extensions *all, const char *name, bool required) {
  if (!ff_json_get(all->used, name)) cJSON_AddNullToObject(all->used, name);
  if (required && !ff_json_get(all->required, name)) cJSON_AddNullToObject(all->required, name);
}

static void use_those_within(extensions *all, const cJSON *value) {
  bool listed = value->string && strcmp(value->string, "extensions") == 0;
  for (const cJSON *child = value->child; child; child = child->next) {
    if (listed) use(all, child->string, false);
    use_those_within(all, child);
  }
}

static void write_keys(ff_buffer *json, const char *key, const cJSON *set) {
  if (!set->child) return;
  ff_json_open(json, key, '[');
  for (const cJSON *name = set->child; name; name = name->next) ff_json_string(json, NULL, name->string);
  ff_json_close(json, ']');
}

static void write_list(ff_buffer *json, const char *key, ff_buffer *items) {
  if (!items->size) return;
  ff_json_open(json, key, '[');
  ff_buffer_add(json, items->bytes, items->size);
  ff_json_close(json, ']');
  ff_buffer_free(items);
}

static void write_textures(ff_buffer *json, ff_glb *glb, const ff_scene *scene, extensions *all) {
  ff_buffer textures = {0}, samplers = {0}, images = {0};
  for (size_t i = 0; i < scene->textures.count; i++) {
    const ff_texture *texture = &scene->textures.items[i];
    const char *extension = image_types[scene->images.items[texture->image].type].extension;
    ff_json_open(&textures, NULL, '{');
    ff_json_number(&textures, "sampler", (double)i);
    if (extension) {
      use(all, extension, true);
      ff_json_open(&textures, "extensions", '{');
      ff_json_open(&textures, extension, '{');
    }
    ff_json_number(&textures, "source", (double)texture->image);
    ff_buffer_text(&textures, extension ? "}}}" : "}");

    ff_json_open(&samplers, NULL, '{');
    ff_json_number(&samplers, "magFilter", texture->pixelated ? NEAREST : LINEAR);
    ff_json_number(&samplers, "minFilter", LINEAR_MIPMAP_LINEAR);
    ff_json_number(&samplers, "wrapS", texture->wrap[0]);
    ff_json_number(&samplers, "wrapT", texture->wrap[1]);
    ff_json_close(&samplers, '}');
  }
  for (size_t i = 0; i < scene->images.count; i++) {
    ff_json_open(&images, NULL, '{');
    ff_json_number(&images, "bufferView", (double)ff_glb_add_file(glb, scene->images.items[i].file));
    ff_json_string(&images, "mimeType", image_types[scene->images.items[i].type].mime);
    ff_json_close(&images, '}');
  }
  write_list(json, "textures", &textures);
  write_list(json, "samplers", &samplers);
  write_list(json, "images", &images);
}

static void write_document(ff_buffer *json, ff_glb *glb, const ff_scene *scene) {
  extensions all = {cJSON_CreateObject(), cJSON_CreateObject()};
  if (glb->compressed) use(&all, "EXT_meshopt_compression", true);
  if (glb->quantised) use(&all, "KHR_mesh_quantization", true);
  if (glb->instanced) use(&all, "EXT_mesh_gpu_instancing", true);
  ff_buffer_text(json, "{\"asset\":{\"version\":\"2.0\",\"generator\":\"Footfall\"},"
                       "\"scene\":0,\"scenes\":[{\"nodes\":[");
  for (size_t i = 0; i < glb->nodes.count; i++) ff_json_number(json, NULL, (double)i);
  ff_buffer_text(json, "]}]");
  ff_json_open(json, "materials", '[');
  for (size_t i = 0; i < scene->materials.count; i++) {
    ff_json_tree(json, NULL, scene->materials.items[i].json);
    use_those_within(&all, scene->materials.items[i].json);
  }
  ff_json_close(json, ']');
  write_textures(json, glb, scene, &all);
  write_list(json, "nodes", &glb->nodes.json);
  write_list(json, "meshes", &glb->meshes.json);
  write_list(json, "accessors", &glb->accessors.json);
  write_list(json, "bufferViews", &glb->views.json);
  ff_buffer_printf(json, ",\"buffers\":[{\"byteLength\":%zu}", glb->binary.size);
  if (glb->compressed)
    ff_buffer_printf(json,
                     ",{\"byteLength\":%zu,\"extensions\":{\"EXT_meshopt_compression\":{\"fallback\":true}}}",
                     glb->decoded_size);
  ff_json_close(json, ']');
  write_keys(json, "extensionsUsed", all.used);
  write_keys(json, "extensionsRequired", all.required);
  ff_json_close(json, '}');
  cJSON_Delete(all.used);
  cJSON_Delete(all.required);
}

static void add_word(ff_buffer *out, size_t value) { ff_buffer_add(out, &(uint32_t){(uint32_t)value}, 4); }

ff_buffer ff_glb_finish(ff_glb *glb, const ff_scene *scene) {
  ff_buffer json = {0}, head = {0};
  write_document(&json, glb, scene);
  ff_buffer_add(&json, "   ", -json.size % 4);
  ff_buffer_text(&head, "glTF");
  add_word(&head, 2);
  add_word(&head, 28 + json.size + glb->binary.size);
  add_word(&head, json.size);
  ff_buffer_text(&head, "JSON");
  ff_buffer_add(&head, json.bytes, json.size);
  add_word(&head, glb->binary.size);
  ff_buffer_add(&head, "BIN", 4);
  ff_buffer_free(&json);
  return head;
}
