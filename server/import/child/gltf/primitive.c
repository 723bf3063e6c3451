#include "server/import/child/gltf/primitive.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/child/gltf/accessor.h"
#include "server/import/child/gltf/draco.h"

enum { TRIANGLES = 4, STRIP = 5, FAN = 6 };

typedef struct {
  ff_gltf *gltf;
  const cJSON *attributes, *draco_ids;
  ff_draco *draco;
  size_t source_count; /* of vertices in the accessors, which several primitives may share */
  uint32_t *sources;   /* for each vertex of the part, the one it came from */
  ff_part part;
} reading;

static size_t triangles_of(size_t mode, size_t corners) {
  if (mode > FAN) ff_gltf_invalid("%zu is not a primitive mode", mode);
  if (mode < TRIANGLES || corners < 3) return 0;
  return mode == TRIANGLES ? corners / 3 : corners - 2;
}

size_t ff_gltf_count_triangles(const ff_gltf *gltf, const cJSON *primitive) {
  const cJSON *attributes = ff_json_get(primitive, "attributes");
  if (!cJSON_IsObject(attributes)) ff_gltf_invalid("a primitive has no attributes");
  size_t positions = ff_gltf_index(&gltf->accessors, ff_json_get(attributes, "POSITION"));
  size_t indices = ff_gltf_index(&gltf->accessors, ff_json_get(primitive, "indices"));
  if (positions == FF_ABSENT) return 0;
  const cJSON *corners = gltf->accessors.items[indices == FF_ABSENT ? positions : indices];
  return triangles_of(ff_gltf_size(primitive, "mode", TRIANGLES), ff_gltf_size(corners, "count", FF_ABSENT));
}

bool ff_gltf_is_skinned(const cJSON *primitive) {
  const cJSON *attributes = ff_json_get(primitive, "attributes");
  return ff_json_get(attributes, "JOINTS_0") && ff_json_get(attributes, "WEIGHTS_0");
}

/* One of the primitive's attributes, or of a morph target's; without bytes if it is absent. */
static ff_values find_values(const reading *from, const cJSON *attributes, const char *name) {
  size_t index = ff_gltf_index(&from->gltf->accessors, ff_json_get(attributes, name));
  if (index == FF_ABSENT) return (ff_values){0};
  ff_values values;
  if (attributes == from->attributes && ff_json_get(from->draco_ids, name)) {
    values = ff_draco_attribute(from->draco, (unsigned)ff_gltf_size(from->draco_ids, name, FF_ABSENT));
    if (!values.bytes) ff_gltf_invalid("its Draco data lacks the attribute %s", name);
    values.normalised = cJSON_IsTrue(ff_json_get(from->gltf->accessors.items[index], "normalized"));
  } else {
    values = ff_gltf_accessor(from->gltf, index);
  }
  if (values.count < from->source_count) ff_gltf_invalid("a %s has fewer elements than its POSITION", name);
  return values;
}

static size_t corner_of(size_t mode, size_t triangle, size_t k) {
  if (mode == TRIANGLES) return 3 * triangle + k;
  if (mode == FAN) return k == 2 ? 0 : triangle + k + 1;
  return triangle + (triangle % 2 && k ? 3 - k : k);
}

/* Fills the part's indices, still as the file numbers its vertices. */
static void read_triangles(reading *from, const cJSON *primitive) {
  size_t accessor = ff_gltf_index(&from->gltf->accessors, ff_json_get(primitive, "indices"));
  size_t mode = from->draco ? TRIANGLES : ff_gltf_size(primitive, "mode", TRIANGLES);
  ff_values indices = {.count = from->source_count};
  if (from->draco)
    indices = ff_draco_indices(from->draco);
  else if (accessor != FF_ABSENT)
    indices = ff_gltf_accessor(from->gltf, accessor);
  if (indices.bytes) ff_values_check_indices(&indices);
  if (mode == TRIANGLES && indices.count % 3)
    ff_gltf_invalid("a list of triangles has %zu corners, which is no multiple of 3", indices.count);
  ff_part *part = &from->part;
  part->triangle_count = triangles_of(mode, indices.count);
  ff_check_triangles((double)part->triangle_count);
  part->indices = ff_alloc(part->triangle_count * 3, sizeof(uint32_t));
  for (size_t triangle = 0; triangle < part->triangle_count; triangle++)
    for (size_t k = 0; k < 3; k++) {
      size_t corner = corner_of(mode, triangle, k),
             index = indices.bytes ? ff_values_index(&indices, corner) : corner;
      if (index >= from->source_count)
        ff_gltf_invalid("the vertex index %zu is out of range for a mesh of %zu vertices", index,
                        from->source_count);
      part->indices[3 * triangle + k] = (uint32_t)index;
    }
}

/* Numbers the vertices in the order of their first use, leaving out the unused. */
static void renumber(reading *from) {
  ff_part *part = &from->part;
  size_t corners = part->triangle_count * 3;
  uint32_t low = UINT32_MAX, high = 0;
  for (size_t i = 0; i < corners; i++) {
    if (part->indices[i] < low) low = part->indices[i];
    if (part->indices[i] > high) high = part->indices[i];
  }
  size_t span = corners ? (size_t)high - low + 1 : 0;
  uint32_t *numbers = ff_alloc(span, sizeof *numbers);
  from->sources = ff_alloc(span < corners ? span : corners, sizeof *from->sources);
  for (size_t i = 0; i < corners; i++) {
    uint32_t *number = &numbers[part->indices[i] - low];
    if (!*number) {
      from->sources[part->vertex_count++] = part->indices[i];
      *number = (uint32_t)part->vertex_count;
    }
    part->indices[i] = *number - 1;
  }
  free(numbers);
}

static float *gather(const reading *from, const ff_values *values, size_t width) {
  if (!values->bytes) return NULL;
  float *out = ff_alloc(from->part.vertex_count * width, sizeof *out);
  for (size_t i = 0; i < from->part.vertex_count; i++)
    ff_values_read(values, from->sources[i], out + i * width, width);
  return out;
}

static void read_attribute(reading *from, int attribute) {
  ff_values values = find_values(from, from->attributes, ff_attribute_names[attribute]);
  float *out = from->part.attributes[attribute] = gather(from, &values, ff_attribute_widths[attribute]);
  if (attribute == FF_COLOUR && out && values.width < 4)
    for (size_t i = 0; i < from->part.vertex_count; i++) out[4 * i + 3] = 1;
}

static void morph(reading *from, const cJSON *targets, const cJSON *weights) {
  const cJSON *target = targets->child, *weight = weights->child;
  for (; target && weight; target = target->next, weight = weight->next)
    for (int attribute = FF_POSITION; attribute <= FF_NORMAL && weight->valuedouble != 0; attribute++) {
      ff_values values = find_values(from, target, ff_attribute_names[attribute]);
      float *offsets = gather(from, &values, 3), *base = from->part.attributes[attribute];
      for (size_t i = 0; offsets && base && i < from->part.vertex_count * 3; i++)
        base[i] += (float)(weight->valuedouble * offsets[i]);
      free(offsets);
    }
}

/* As three.js does: four joints, with weights scaled to add up to one, or all on the first if they are zero.
 */
static ff_affine blend(const ff_pose *pose, const float joints[4], const float weights[4]) {
  double total = fabsf(weights[0]) + fabsf(weights[1]) + fabsf(weights[2]) + fabsf(weights[3]);
  ff_affine sum = {0};
  for (int k = 0; k < 4; k++) {
    double weight = total > 0 ? weights[k] / total : k == 0;
    if (weight == 0) continue;
    if (!(joints[k] >= 0 && joints[k] < (float)pose->joint_count))
      ff_gltf_invalid("the joint index %.0f is out of range for its skin", joints[k]);
    for (int i = 0; i < 12; i++)
      sum.m[i / 4][i % 4] += weight * pose->joints[(size_t)joints[k]].m[i / 4][i % 4];
  }
  return sum;
}

static void skin(reading *from, const ff_pose *pose) {
  ff_values joints = find_values(from, from->attributes, "JOINTS_0");
  ff_values weights = find_values(from, from->attributes, "WEIGHTS_0");
  float *positions = from->part.attributes[FF_POSITION], *normals = from->part.attributes[FF_NORMAL];
  float *tangents = from->part.attributes[FF_TANGENT];
  for (size_t i = 0; joints.bytes && weights.bytes && i < from->part.vertex_count; i++) {
    float own_joints[4] = {0}, own_weights[4] = {0};
    ff_values_read(&joints, from->sources[i], own_joints, 4);
    ff_values_read(&weights, from->sources[i], own_weights, 4);
    ff_affine transform = blend(pose, own_joints, own_weights);
    ff_affine_apply_float(&transform, positions + 3 * i, positions + 3 * i);
    for (int row = 0; row < 3; row++) transform.m[row][3] = 0;
    if (normals) ff_affine_apply_float(&transform, normals + 3 * i, normals + 3 * i);
    if (tangents) ff_affine_apply_float(&transform, tangents + 4 * i, tangents + 4 * i);
  }
}

static void decode_draco(reading *from, const cJSON *extension) {
  ff_bytes packed = ff_gltf_view(from->gltf, ff_gltf_required(&from->gltf->views, extension, "bufferView"));
  from->draco = ff_draco_decode(packed.bytes, packed.size);
  from->draco_ids = ff_json_get(extension, "attributes");
  if (!from->draco) ff_gltf_invalid("its Draco data is damaged");
}

size_t ff_gltf_read_primitive(ff_gltf *gltf, const cJSON *primitive, const ff_pose *pose) {
  reading from = {.gltf = gltf, .attributes = ff_json_get(primitive, "attributes")};
  const cJSON *draco = ff_gltf_extension(primitive, "KHR_draco_mesh_compression");
  if (draco) decode_draco(&from, draco);
  ff_values positions = find_values(&from, from.attributes, "POSITION");
  if (positions.width != 3) ff_gltf_invalid("a POSITION is not a VEC3");
  if (!positions.stride)
    ff_gltf_invalid("a POSITION has no data, or has it in an extension that is not declared");
  from.source_count = positions.count;
  read_triangles(&from, primitive);
  renumber(&from);

  from.part.material = ff_gltf_material(gltf, primitive);
  from.part.attributes[FF_POSITION] = gather(&from, &positions, 3);
  int needed = FF_UV + (int)gltf->scene->materials.items[from.part.material].uv_sets;
  for (int attribute = FF_NORMAL; attribute < needed; attribute++) read_attribute(&from, attribute);
  const cJSON *targets = ff_gltf_array(primitive, "targets");
  if (targets && pose->morph_weights) morph(&from, targets, pose->morph_weights);
  if (pose->joints) skin(&from, pose);
  free(from.sources);
  ff_draco_free(from.draco);
  return ff_scene_add_part(gltf->scene, from.part);
}
