#include "server/import/child/gltf/accessor.h"

#include <math.h>
#include <string.h>

static size_t component_size(int component) {
  if (component == FF_BYTE || component == FF_UNSIGNED_BYTE) return 1;
  if (component == FF_SHORT || component == FF_UNSIGNED_SHORT) return 2;
  if (component == FF_UNSIGNED_INT || component == FF_FLOAT) return 4;
  ff_gltf_invalid("%d is not a component type", component);
}

static size_t type_width(const char *type) {
  static const char *const types[] = {
      [1] = "SCALAR", [2] = "VEC2", [3] = "VEC3", [4] = "VEC4", [16] = "MAT4"};
  for (size_t width = 0; width < FF_COUNT(types); width++)
    if (types[width] && strcmp(type, types[width]) == 0) return width;
  ff_gltf_invalid("an accessor of type \"%.20s\" cannot hold geometry", type);
}

static int component_of(const cJSON *object) {
  return (int)(ff_gltf_size(object, "componentType", FF_ABSENT) % INT32_MAX);
}

/* Points `values` at the view and offset that `source` names. */
static void locate(ff_gltf *gltf, const cJSON *source, ff_values *values) {
  size_t index = ff_gltf_required(&gltf->views, source, "bufferView");
  ff_bytes view = ff_gltf_view(gltf, index);
  size_t offset = ff_gltf_size(source, "byteOffset", 0),
         size = values->width * component_size(values->component);
  values->stride = ff_gltf_size(gltf->views.items[index], "byteStride", 0);
  if (!values->stride) values->stride = size;
  if (values->stride < size)
    ff_gltf_invalid("the stride of buffer view %zu is less than its elements", index);
  if (offset > view.size ||
      (values->count && (values->count - 1) * values->stride + size > view.size - offset))
    ff_gltf_invalid("an accessor of %zu elements runs past the end of buffer view %zu", values->count, index);
  values->bytes = view.bytes + offset;
}

static ff_bytes apply_sparse(ff_gltf *gltf, const cJSON *sparse, const ff_values *base) {
  size_t size = base->width * component_size(base->component);
  const cJSON *index_source = ff_json_get(sparse, "indices");
  ff_values changes = *base, indices = {.width = 1, .component = component_of(index_source)};
  changes.count = indices.count = ff_gltf_size(sparse, "count", FF_ABSENT);
  locate(gltf, index_source, &indices);
  locate(gltf, ff_json_get(sparse, "values"), &changes);
  ff_values_check_indices(&indices);
  if (!base->stride) ff_count_unpacked(base->count * size);
  char *bytes = ff_alloc(base->count, size);
  for (size_t i = 0; base->stride && i < base->count; i++)
    memcpy(bytes + i * size, base->bytes + i * base->stride, size);
  for (size_t i = 0; i < changes.count; i++) {
    size_t target = ff_values_index(&indices, i);
    if (target >= base->count) ff_gltf_invalid("the sparse index %zu is out of range", target);
    memcpy(bytes + target * size, changes.bytes + i * changes.stride, size);
  }
  return (ff_bytes){bytes, base->count * size};
}

ff_values ff_gltf_accessor(ff_gltf *gltf, size_t index) {
  static const char zeros[16 * sizeof(float)];
  const cJSON *accessor = gltf->accessors.items[index], *sparse = ff_json_get(accessor, "sparse");
  ff_values values = {.bytes = zeros,
                      .count = ff_gltf_size(accessor, "count", FF_ABSENT),
                      .width = type_width(ff_gltf_text(accessor, "type")),
                      .component = component_of(accessor),
                      .normalised = cJSON_IsTrue(ff_json_get(accessor, "normalized"))};
  size_t size = values.width * component_size(values.component);
  if (ff_json_get(accessor, "bufferView")) locate(gltf, accessor, &values);
  if (!sparse) return values;
  if (!gltf->sparse_bytes[index].bytes) gltf->sparse_bytes[index] = apply_sparse(gltf, sparse, &values);
  values.bytes = gltf->sparse_bytes[index].bytes;
  values.stride = size;
  return values;
}

static uint32_t read_unsigned(const char *bytes, size_t size) {
  uint32_t word = 0;
  if (size == 4)
    memcpy(&word, bytes, 4);
  else
    word = (unsigned char)bytes[0] | (size == 2 ? (uint32_t)(unsigned char)bytes[1] << 8 : 0);
  return word;
}

void ff_values_read(const ff_values *values, size_t element, float *out, size_t width) {
  const char *bytes = values->bytes + element * values->stride;
  if (values->width < width) width = values->width;
  if (values->component == FF_FLOAT) {
    memcpy(out, bytes, width * sizeof(float));
    return;
  }
  size_t size = component_size(values->component);
  double range = (double)(UINT64_C(1) << 8 * size);
  bool is_signed = values->component == FF_BYTE || values->component == FF_SHORT;
  for (size_t i = 0; i < width; i++) {
    double value = read_unsigned(bytes + i * size, size);
    if (is_signed && value >= range / 2) value -= range;
    out[i] = (float)(values->normalised ? fmax(-1, value / ((is_signed ? range / 2 : range) - 1)) : value);
  }
}

uint32_t ff_values_index(const ff_values *values, size_t element) {
  return read_unsigned(values->bytes + element * values->stride, component_size(values->component));
}

void ff_values_check_indices(const ff_values *values) {
  int type = values->component;
  if (values->width != 1 ||
      (type != FF_UNSIGNED_BYTE && type != FF_UNSIGNED_SHORT && type != FF_UNSIGNED_INT))
    ff_gltf_invalid("indices are not unsigned whole numbers");
}
