#include <meshoptimizer.h>
#include <sodium.h>
#include <string.h>

#include "server/import/child/gltf/document.h"

ff_bytes ff_gltf_data_uri(const char *uri) {
  if (strncasecmp(uri, "data:", 5) != 0) return (ff_bytes){0};
  const char *text = strstr(uri, ";base64,");
  if (!text) ff_gltf_invalid("a data URI is not in base64");
  text += strlen(";base64,");
  size_t length = strlen(text), size = 0;
  unsigned char *bytes = ff_alloc(length / 4 + 1, 3);
  if (sodium_base642bin(bytes, length / 4 * 3 + 3, text, length, "= \r\n", &size, NULL,
                        sodium_base64_VARIANT_ORIGINAL_NO_PADDING) != 0)
    ff_gltf_invalid("a data URI holds damaged base64");
  return (ff_bytes){(const char *)bytes, size};
}

static ff_bytes load_buffer(const ff_gltf *gltf, size_t index) {
  const char *uri = ff_gltf_text(gltf->buffers.items[index], "uri");
  if (!*uri && (index > 0 || !gltf->binary.bytes)) ff_gltf_invalid("buffer %zu has no data", index);
  ff_bytes embedded = *uri ? ff_gltf_data_uri(uri) : gltf->binary;
  if (embedded.bytes) return embedded;
  ff_entry *entry = ff_upload_find(gltf->upload, uri);
  if (!entry)
    ff_refuse(
        "The model keeps its geometry in \"%.150s\", which is missing from the upload. Upload a ZIP of the "
        "model with its side files, or export it as one GLB.",
        uri);
  return ff_entry_read(entry);
}

/* The bytes that a view, or its compressed form, names. */
static ff_bytes slice(ff_gltf *gltf, const cJSON *range) {
  size_t index = ff_gltf_required(&gltf->buffers, range, "buffer");
  ff_bytes *buffer = &gltf->buffer_bytes[index];
  if (!buffer->bytes) *buffer = load_buffer(gltf, index);
  size_t offset = ff_gltf_size(range, "byteOffset", 0), size = ff_gltf_size(range, "byteLength", FF_ABSENT);
  if (offset + size > buffer->size)
    ff_gltf_invalid("a buffer view ends at byte %zu of buffer %zu, which has %zu and may be truncated",
                    offset + size, index, buffer->size);
  return (ff_bytes){buffer->bytes + offset, size};
}

static bool unfilter(void *bytes, size_t count, size_t stride, const char *filter) {
  if (strcmp(filter, "OCTAHEDRAL") == 0 && (stride == 4 || stride == 8))
    meshopt_decodeFilterOct(bytes, count, stride);
  else if (strcmp(filter, "QUATERNION") == 0 && stride == 8)
    meshopt_decodeFilterQuat(bytes, count, stride);
  else if (strcmp(filter, "EXPONENTIAL") == 0)
    meshopt_decodeFilterExp(bytes, count, stride);
  else
    return !*filter || strcmp(filter, "NONE") == 0;
  return true;
}

static ff_bytes decompress(ff_gltf *gltf, const cJSON *meshopt) {
  ff_bytes packed = slice(gltf, meshopt);
  const unsigned char *source = (const unsigned char *)packed.bytes;
  size_t count = ff_gltf_size(meshopt, "count", FF_ABSENT),
         stride = ff_gltf_size(meshopt, "byteStride", FF_ABSENT);
  const char *mode = ff_gltf_text(meshopt, "mode");
  ff_count_unpacked(count * stride);
  char *bytes = ff_alloc(count, stride);
  bool index_stride = stride == 2 || stride == 4, decoded = false;
  if (strcmp(mode, "ATTRIBUTES") == 0 && stride > 0 && stride <= 256 && stride % 4 == 0)
    decoded = meshopt_decodeVertexBuffer(bytes, count, stride, source, packed.size) == 0 &&
              unfilter(bytes, count, stride, ff_gltf_text(meshopt, "filter"));
  else if (strcmp(mode, "TRIANGLES") == 0 && index_stride && count % 3 == 0)
    decoded = meshopt_decodeIndexBuffer(bytes, count, stride, source, packed.size) == 0;
  else if (strcmp(mode, "INDICES") == 0 && index_stride)
    decoded = meshopt_decodeIndexSequence(bytes, count, stride, source, packed.size) == 0;
  if (!decoded) ff_gltf_invalid("its EXT_meshopt_compression data is damaged");
  return (ff_bytes){bytes, count * stride};
}

ff_bytes ff_gltf_view(ff_gltf *gltf, size_t index) {
  if (!gltf->view_bytes[index].bytes) {
    const cJSON *view = gltf->views.items[index],
                *meshopt = ff_gltf_extension(view, "EXT_meshopt_compression");
    gltf->view_bytes[index] = meshopt ? decompress(gltf, meshopt) : slice(gltf, view);
  }
  return gltf->view_bytes[index];
}
