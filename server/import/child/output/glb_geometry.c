#include <math.h>
#include <meshoptimizer.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/json_write.h"
#include "server/import/child/output/glb.h"

enum { SHORT = 5122, UNSIGNED_SHORT = 5123, UNSIGNED_INT = 5125, FLOAT = 5126 };
enum { VERTEX_TARGET = 34962, INDEX_TARGET = 34963 };

typedef struct {
  const void *values;
  size_t count, stride;
  int component, target;
  const char *type;
  bool normalised, bounded;
  const uint32_t *wide_indices; /* what the index codec reads */
  const char *filter;
} stream;

static ff_buffer *begin_item(ff_glb_list *list) {
  list->count++;
  ff_json_open(&list->json, NULL, '{');
  return &list->json;
}

static void write_range(ff_buffer *json, int buffer, size_t offset, size_t size) {
  ff_json_number(json, "buffer", buffer);
  ff_json_number(json, "byteOffset", (double)offset);
  ff_json_number(json, "byteLength", (double)size);
}

static void write_stored(ff_glb *glb, const void *bytes, size_t size) {
  write_range(&glb->views.json, 0, glb->binary.size, size);
  ff_buffer_add(&glb->binary, bytes, size);
  ff_buffer_add(&glb->binary, "\0\0\0", -size % 4);
}

size_t ff_glb_add_file(ff_glb *glb, ff_bytes file) {
  ff_buffer *json = begin_item(&glb->views);
  write_stored(glb, file.bytes, file.size);
  ff_json_close(json, '}');
  return glb->views.count - 1;
}

static void write_compressed(ff_glb *glb, const stream *data) {
  /* The versions that EXT_meshopt_compression names. */
  meshopt_encodeVertexVersion(0);
  meshopt_encodeIndexVersion(1);
  size_t room = data->wide_indices ? meshopt_encodeIndexBufferBound(data->count, data->count)
                                   : meshopt_encodeVertexBufferBound(data->count, data->stride);
  unsigned char *encoded = ff_realloc(NULL, room, 1);
  size_t size = data->wide_indices
                    ? meshopt_encodeIndexBuffer(encoded, room, data->wide_indices, data->count)
                    : meshopt_encodeVertexBuffer(encoded, room, data->values, data->count, data->stride);
  ff_buffer *json = &glb->views.json;
  write_range(json, 1, glb->decoded_size, data->count * data->stride);
  glb->decoded_size += (data->count * data->stride + 3) / 4 * 4;
  ff_json_open(json, "extensions", '{');
  ff_json_open(json, "EXT_meshopt_compression", '{');
  write_stored(glb, encoded, size);
  ff_json_number(json, "byteStride", (double)data->stride);
  ff_json_number(json, "count", (double)data->count);
  ff_json_string(json, "mode", data->wide_indices ? "TRIANGLES" : "ATTRIBUTES");
  if (data->filter) ff_json_string(json, "filter", data->filter);
  ff_json_close(json, '}');
  ff_json_close(json, '}');
  free(encoded);
}

static void write_bounds(ff_buffer *json, const float *positions, size_t count) {
  ff_extent extent = ff_extent_empty();
  for (size_t i = 0; i < count; i++)
    for (size_t axis = 0; axis < 3; axis++) {
      double value = positions[3 * i + axis];
      if (value < extent.min[axis]) extent.min[axis] = value;
      if (value > extent.max[axis]) extent.max[axis] = value;
    }
  ff_json_numbers(json, "min", extent.min, 3);
  ff_json_numbers(json, "max", extent.max, 3);
}

/* Writes a view and an accessor, and names the accessor as `key` in `owner`. */
static void add_stream(ff_glb *glb, ff_buffer *owner, const char *key, stream data) {
  ff_buffer *json = begin_item(&glb->views);
  if (glb->compressed)
    write_compressed(glb, &data);
  else
    write_stored(glb, data.values, data.count * data.stride);
  if (data.target == VERTEX_TARGET) ff_json_number(json, "byteStride", (double)data.stride);
  if (data.target) ff_json_number(json, "target", data.target);
  ff_json_close(json, '}');

  ff_json_number(owner, key, (double)glb->accessors.count);
  json = begin_item(&glb->accessors);
  ff_json_number(json, "bufferView", (double)glb->views.count - 1);
  ff_json_number(json, "componentType", data.component);
  ff_json_number(json, "count", (double)data.count);
  ff_json_string(json, "type", data.type);
  if (data.normalised) ff_json_bool(json, "normalized", true);
  if (data.bounded) write_bounds(json, data.values, data.count);
  ff_json_close(json, '}');
}

static stream float_stream(const float *values, size_t count, size_t width) {
  static const char *const types[] = {[2] = "VEC2", [3] = "VEC3", [4] = "VEC4"};
  return (stream){.values = values,
                  .count = count,
                  .stride = width * sizeof(float),
                  .component = FLOAT,
                  .type = types[width]};
}

static uint16_t *pack_colours(const float *colours, size_t count) {
  uint16_t *packed = ff_alloc(count * 4, sizeof *packed);
  for (size_t i = 0; i < count * 4; i++)
    packed[i] = (uint16_t)lrintf(fminf(1, fmaxf(0, colours[i])) * UINT16_MAX);
  return packed;
}

static uint16_t *pack_directions(const float *directions, size_t count, size_t width) {
  enum { BITS = 10 };
  uint16_t *packed = ff_alloc(count * 4, sizeof *packed);
  for (size_t i = 0; i < count; i++) {
    float padded[4] = {0};
    memcpy(padded, directions + i * width, width * sizeof(float));
    meshopt_encodeFilterOct(packed + 4 * i, 1, 4 * sizeof *packed, BITS, padded);
  }
  return packed;
}

static void add_attribute(ff_glb *glb, const ff_part *part, int attribute) {
  const float *values = part->attributes[attribute];
  stream data = float_stream(values, part->vertex_count, ff_attribute_widths[attribute]);
  data.target = VERTEX_TARGET;
  data.bounded = attribute == FF_POSITION;
  uint16_t *packed = NULL;
  if (attribute == FF_COLOUR) {
    packed = pack_colours(values, data.count);
    data.component = UNSIGNED_SHORT;
  } else if ((attribute == FF_NORMAL || attribute == FF_TANGENT) && glb->compressed) {
    packed = pack_directions(values, data.count, ff_attribute_widths[attribute]);
    data.component = SHORT;
    data.filter = "OCTAHEDRAL";
    glb->quantised = true;
  }
  if (packed) {
    data.values = packed;
    data.stride = 4 * sizeof *packed;
    data.normalised = true;
  }
  add_stream(glb, &glb->meshes.json, ff_attribute_names[attribute], data);
  free(packed);
}

static void add_indices(ff_glb *glb, const ff_part *part) {
  stream data = {.values = part->indices,
                 .wide_indices = part->indices,
                 .count = part->triangle_count * 3,
                 .stride = sizeof(uint32_t),
                 .component = UNSIGNED_INT,
                 .target = INDEX_TARGET,
                 .type = "SCALAR"};
  uint16_t *narrow = NULL;
  if (part->vertex_count <= UINT16_MAX) {
    data.values = narrow = ff_alloc(data.count, sizeof *narrow);
    data.stride = sizeof *narrow;
    data.component = UNSIGNED_SHORT;
    for (size_t i = 0; i < data.count; i++) narrow[i] = (uint16_t)part->indices[i];
  }
  add_stream(glb, &glb->meshes.json, "indices", data);
  free(narrow);
}

size_t ff_glb_add_mesh(ff_glb *glb, const ff_part *part) {
  ff_buffer *json = begin_item(&glb->meshes);
  ff_json_open(json, "primitives", '[');
  ff_json_open(json, NULL, '{');
  ff_json_open(json, "attributes", '{');
  for (int attribute = 0; attribute < FF_ATTRIBUTES; attribute++)
    if (part->attributes[attribute]) add_attribute(glb, part, attribute);
  ff_json_close(json, '}');
  add_indices(glb, part);
  ff_json_number(json, "material", (double)part->material);
  ff_buffer_text(json, "}]}");
  return glb->meshes.count - 1;
}

static void add_instances(ff_glb *glb, const ff_trs *instances, size_t count) {
  float *translations = ff_alloc(count * 10, sizeof(float));
  float *scales = translations + count * 3, *rotations = scales + count * 3;
  for (size_t i = 0; i < count * 3; i++) {
    translations[i] = (float)instances[i / 3].translation[i % 3];
    scales[i] = (float)instances[i / 3].scale[i % 3];
  }
  for (size_t i = 0; i < count * 4; i++) rotations[i] = (float)instances[i / 4].rotation[i % 4];
  ff_buffer *json = &glb->nodes.json;
  ff_json_open(json, "extensions", '{');
  ff_json_open(json, "EXT_mesh_gpu_instancing", '{');
  ff_json_open(json, "attributes", '{');
  add_stream(glb, json, "TRANSLATION", float_stream(translations, count, 3));
  add_stream(glb, json, "ROTATION", float_stream(rotations, count, 4));
  add_stream(glb, json, "SCALE", float_stream(scales, count, 3));
  ff_buffer_text(json, "}}}");
  glb->instanced = true;
  free(translations);
}

void ff_glb_add_node(ff_glb *glb, size_t mesh, const char *name, const ff_trs *instances, size_t count) {
  ff_buffer *json = begin_item(&glb->nodes);
  ff_json_number(json, "mesh", (double)mesh);
  if (name) ff_json_string(json, "name", name);
  if (count) add_instances(glb, instances, count);
  ff_json_close(json, '}');
}
