#include "server/import/anatomy.h"

#include <math.h>
#include <string.h>

#include "server/base/text.h"

/* The parts, positions and triangles follow, in that order. */
typedef struct {
  char magic[4];
  uint32_t vertex_count, part_count, bone_count, triangle_count;
} header;

static const float MAX_COORDINATE = 1e9F;

void ff_anatomy_write(const ff_anatomy *anatomy, ff_buffer *out) {
  header head = {{'F', 'F', 'A', '1'},
                 anatomy->vertex_count,
                 anatomy->part_count,
                 anatomy->bone_count,
                 anatomy->triangle_count};
  ff_buffer_add(out, &head, sizeof head);
  ff_buffer_add(out, anatomy->parts, head.part_count * sizeof *anatomy->parts);
  ff_buffer_add(out, anatomy->positions, head.vertex_count * sizeof(float[3]));
  ff_buffer_add(out, anatomy->triangles, head.triangle_count * sizeof(uint32_t[3]));
}

static bool numbers_valid(const float *numbers, size_t count) {
  bool valid = true;
  for (size_t i = 0; i < count; i++) valid &= fabsf(numbers[i]) <= MAX_COORDINATE;
  return valid;
}

static bool indices_within(const uint32_t *indices, size_t count, uint32_t first, uint32_t span) {
  bool valid = true;
  for (size_t i = 0; i < count; i++) valid &= indices[i] - first < span;
  return valid;
}

static bool name_valid(const char *name) {
  size_t size = strnlen(name, FF_ANATOMY_NAME_SIZE);
  return size > 0 && size < FF_ANATOMY_NAME_SIZE && ff_utf8_valid(name, size);
}

static bool parts_valid(const ff_anatomy *patient) {
  uint32_t vertices = 0, triangles = 0, first_bone = patient->part_count - patient->bone_count;
  for (uint32_t i = 0; i < patient->part_count; i++) {
    const ff_anatomy_part *part = &patient->parts[i];
    ff_anatomy_layer layer = i >= first_bone ? FF_LAYER_BONE : FF_LAYER_ORGAN;
    if (part->layer != (i ? layer : FF_LAYER_SKIN) || !name_valid(part->name)) return false;
    if (!numbers_valid(part->joint, 3) || !numbers_valid(part->colour, 3)) return false;
    if (part->first_vertex != vertices || part->vertex_count > patient->vertex_count - vertices) return false;
    if (part->first_triangle != triangles || part->triangle_count > patient->triangle_count - triangles)
      return false;
    if (!part->triangle_count ||
        !indices_within(patient->triangles + 3 * (size_t)triangles, 3 * (size_t)part->triangle_count,
                        vertices, part->vertex_count))
      return false;
    vertices += part->vertex_count;
    triangles += part->triangle_count;
  }
  return vertices == patient->vertex_count && triangles == patient->triangle_count;
}

static bool skeleton_valid(const ff_anatomy *patient) {
  for (uint32_t i = 0; i < patient->bone_count; i++) {
    const ff_anatomy_part *bone = &patient->bones[i];
    if (bone->parent < -1 || bone->parent >= (int32_t)i) return false;
    for (uint32_t earlier = 0; earlier < i; earlier++)
      if (strcmp(patient->bones[earlier].name, bone->name) == 0) return false;
  }
  return true;
}

static bool counts_valid(const header *head) {
  return head->bone_count && head->bone_count <= FF_MAX_BONES && head->part_count > head->bone_count &&
         head->part_count - head->bone_count - 1 <= FF_MAX_ORGANS;
}

bool ff_anatomy_read(const void *bytes, size_t size, ff_anatomy *anatomy) {
  *anatomy = (ff_anatomy){0};
  if (!size) return true;
  const header *head = bytes;
  if (size < sizeof *head || memcmp(head->magic, "FFA1", 4) != 0 || !counts_valid(head)) return false;
  uint64_t words = 3 * ((uint64_t)head->vertex_count + head->triangle_count);
  if (size != sizeof *head + head->part_count * sizeof(ff_anatomy_part) + 4 * words) return false;

  ff_anatomy read = {.kind = FF_ANATOMY_PATIENT,
                     .vertex_count = head->vertex_count,

                     .part_count = head->part_count,
                     .bone_count = head->bone_count,
                     .triangle_count = head->triangle_count,
                     .parts = (const void *)(head + 1)};
  read.bones = read.parts + (read.part_count - read.bone_count);
  read.positions = (const void *)(read.parts + read.part_count);
  read.triangles = (const void *)(read.positions + 3 * (size_t)read.vertex_count);
  if (!numbers_valid(read.positions, 3 * (size_t)read.vertex_count)) return false;
  if (!parts_valid(&read) || !skeleton_valid(&read)) return false;
  *anatomy = read;
  return true;
}
