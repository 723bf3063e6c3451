#include "server/import/child/gltf/draco.h"

#include <draco/compression/decode.h>
#include <list>
#include <memory>
#include <vector>

struct ff_draco {
  std::unique_ptr<draco::Mesh> mesh;
  std::list<std::vector<char>> attributes;
};

static int gltf_component(draco::DataType type) {
  switch (type) {
  case draco::DT_INT8:
    return FF_BYTE;
  case draco::DT_UINT8:
    return FF_UNSIGNED_BYTE;
  case draco::DT_INT16:
    return FF_SHORT;
  case draco::DT_UINT16:
    return FF_UNSIGNED_SHORT;
  case draco::DT_UINT32:
    return FF_UNSIGNED_INT;
  case draco::DT_FLOAT32:
    return FF_FLOAT;
  default:
    return 0;
  }
}

ff_draco *ff_draco_decode(const char *bytes, size_t size) {
  draco::DecoderBuffer buffer;
  buffer.Init(bytes, size);
  auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  return decoded.ok() ? new ff_draco{std::move(decoded).value(), {}} : nullptr;
}

ff_values ff_draco_indices(const ff_draco *mesh) {
  static_assert(sizeof(draco::Mesh::Face) == 3 * sizeof(uint32_t));
  size_t faces = mesh->mesh->num_faces();
  const char *bytes = faces ? reinterpret_cast<const char *>(&mesh->mesh->face(draco::FaceIndex(0))) : "";
  return {bytes, faces * 3, sizeof(uint32_t), 1, FF_UNSIGNED_INT, false};
}

ff_values ff_draco_attribute(ff_draco *mesh, unsigned id) {
  const draco::PointAttribute *attribute = mesh->mesh->GetAttributeByUniqueId(id);
  int component = attribute ? gltf_component(attribute->data_type()) : 0;
  if (!component) return {};
  uint32_t count = mesh->mesh->num_points();
  auto stride = static_cast<size_t>(attribute->byte_stride());
  std::vector<char> &bytes = mesh->attributes.emplace_back(count * stride + 1);
  for (uint32_t i = 0; i < count; i++) attribute->GetMappedValue(draco::PointIndex(i), &bytes[i * stride]);
  return {bytes.data(), count, stride, static_cast<size_t>(attribute->num_components()), component, false};
}

void ff_draco_free(ff_draco *mesh) { delete mesh; }
