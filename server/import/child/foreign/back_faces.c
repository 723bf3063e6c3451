/* SketchUp paints the two sides of a face as two triangles in one place. Drawn from both sides, they flicker.
 */
#include <stdlib.h>
#include <string.h>

#include "server/import/child/foreign/assimp.h"

typedef FF_LIST(uint64_t) hashes;

static uint64_t mix(uint64_t value) {
  value = (value ^ value >> 32) * UINT64_C(0x9e3779b97f4a7c15);
  return value ^ value >> 29;
}

static uint64_t hash_point(const float point[3]) {
  uint64_t hash = 1;
  for (int axis = 0; axis < 3; axis++) {
    uint32_t bits;
    memcpy(&bits, &(float){point[axis] + 0.0F}, sizeof bits); /* the sum turns -0 into 0 */
    hash = mix(hash + bits);
  }
  return hash;
}

/* A sum over its edges, so that it depends on the winding but not on which corner comes first. */
static uint64_t hash_triangle(const ff_part *part, size_t triangle, bool reversed) {
  uint64_t corners[3], sum = 0;
  for (size_t k = 0; k < 3; k++)
    corners[reversed ? 2 - k : k] =
        hash_point(part->attributes[FF_POSITION] + 3 * (size_t)part->indices[3 * triangle + k]);
  for (size_t k = 0; k < 3; k++) sum += mix(corners[k] + 3 * corners[(k + 1) % 3]);
  return sum;
}

static int by_value(const void *left, const void *right) {
  uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
  return (a > b) - (a < b);
}

static bool is_mostly_backed(const ff_part *part, const hashes *all) {
  enum { SAMPLES = 1000 };
  size_t step = part->triangle_count / SAMPLES + 1, tried = 0, backed = 0;
  for (size_t i = 0; i < part->triangle_count; i += step, tried++)
    backed += bsearch(&(uint64_t){hash_triangle(part, i, true)}, all->items, all->count, sizeof(uint64_t),
                      by_value) != NULL;
  return backed * 4 > tried * 3;
}

/* `copies` has, for each material, the index of its one-sided copy, or 0. */
static void make_one_sided(ff_scene *scene, ff_part *part, size_t *copies) {
  size_t *copy = &copies[part->material];
  if (!*copy) {
    ff_material material = scene->materials.items[part->material];
    material.json = cJSON_Duplicate(material.json, true);
    cJSON_DeleteItemFromObjectCaseSensitive(material.json, "doubleSided");
    *copy = scene->materials.count;
    FF_PUSH(scene->materials, material);
  }
  part->material = *copy;
}

void ff_separate_back_faces(ff_scene *scene) {
  size_t *copies = ff_alloc(scene->materials.count, sizeof *copies);
  bool *settled = ff_alloc(scene->parts.count, sizeof *settled);
  hashes all = {0};
  const ff_placement *last = scene->placements.items + scene->placements.count;
  /* The parts of one node follow one another, and share the very string that is its name. */
  for (const ff_placement *first = scene->placements.items, *end; first < last; first = end) {
    for (end = first + 1; end < last && end->node_name == first->node_name;) end++;
    if (end - first < 2 || settled[first->part]) continue;
    all.count = 0;
    for (const ff_placement *at = first; at < end; at++) {
      const ff_part *part = &scene->parts.items[at->part];
      for (size_t i = 0; i < part->triangle_count; i++) FF_PUSH(all, hash_triangle(part, i, false));
    }
    if (all.count) qsort(all.items, all.count, sizeof(uint64_t), by_value);
    for (const ff_placement *at = first; all.count && at < end; at++) {
      ff_part *part = &scene->parts.items[at->part];
      if (!settled[at->part] && is_mostly_backed(part, &all)) make_one_sided(scene, part, copies);
      settled[at->part] = true;
    }
  }
  free(all.items);
  free(settled);
  free(copies);
}
