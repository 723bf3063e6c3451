#include "server/import/child/output/output.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/child/output/anatomy.h"
#include "server/import/child/output/glb.h"

/* Browsers pay by the draw call, so small parts are merged by material, up to what 16-bit indices reach. */
enum { BATCH_VERTICES = 65535 };
/* Geometry past this size is compressed. */
enum { PLAIN_BYTES = 4 << 20 };

typedef struct {
  const ff_placement *placement;
  const ff_part *part;
  uint64_t group;
} entry;

typedef FF_LIST(entry) entries;

static int by_group(const void *left, const void *right) {
  const entry *a = left, *b = right;
  if (a->group != b->group) return a->group < b->group ? -1 : 1;
  return (a->placement > b->placement) - (a->placement < b->placement);
}

static void transform_direction(const ff_affine *turn, const float from[3], float to[3]) {
  double direction[3];
  ff_affine_apply(turn, from, direction);
  double length =
      sqrt(direction[0] * direction[0] + direction[1] * direction[1] + direction[2] * direction[2]);
  for (int axis = 0; axis < 3; axis++)
    to[axis] = (float)(length > 0 && isfinite(length) ? direction[axis] / length : axis == 1);
}

static void transform_normals(const ff_affine *transform, const float *from, float *to, size_t count) {
  ff_affine turn = ff_affine_for_normals(transform);
  for (size_t i = 0; i < count; i++) transform_direction(&turn, from + 3 * i, to + 3 * i);
}

/* The fourth component is the handedness. */
static void transform_tangents(ff_affine turn, const float *from, float *to, size_t count) {
  bool mirrored = ff_affine_mirrors(&turn);
  for (int row = 0; row < 3; row++) turn.m[row][3] = 0;
  for (size_t i = 0; i < count; i++) {
    transform_direction(&turn, from + 4 * i, to + 4 * i);
    to[4 * i + 3] = (from[4 * i + 3] < 0) == mirrored ? 1 : -1;
  }
}

static void append(ff_part *batch, const ff_part *part, const ff_affine *transform) {
  for (int attribute = 0; attribute < FF_ATTRIBUTES; attribute++) {
    const float *from = part->attributes[attribute];
    if (!from) continue;
    size_t width = ff_attribute_widths[attribute];
    float *to = batch->attributes[attribute] + width * batch->vertex_count;
    if (attribute == FF_POSITION)
      for (size_t i = 0; i < part->vertex_count; i++)
        ff_affine_apply_float(transform, from + 3 * i, to + 3 * i);
    else if (attribute == FF_NORMAL)
      transform_normals(transform, from, to, part->vertex_count);
    else if (attribute == FF_TANGENT)
      transform_tangents(*transform, from, to, part->vertex_count);
    else
      memcpy(to, from, part->vertex_count * width * sizeof(float));
  }
  bool mirrored = ff_affine_mirrors(transform);
  uint32_t *indices = batch->indices + 3 * batch->triangle_count;
  for (size_t i = 0; i < part->triangle_count * 3; i++)
    indices[i] = (uint32_t)(batch->vertex_count + ff_corner_index(part, i, mirrored));
  batch->vertex_count += part->vertex_count;
  batch->triangle_count += part->triangle_count;
}

/* Writes the entries, which agree in material and attributes, as one mesh, and returns its index. */
static size_t write_merged(ff_glb *glb, const entry *first, size_t count) {
  size_t vertices = 0, triangles = 0;
  for (size_t i = 0; i < count; i++) {
    vertices += first[i].part->vertex_count;
    triangles += first[i].part->triangle_count;
  }
  ff_part batch = {.material = first->part->material, .indices = ff_alloc(triangles * 3, sizeof(uint32_t))};
  for (int i = 0; i < FF_ATTRIBUTES; i++)
    if (first->part->attributes[i])
      batch.attributes[i] = ff_alloc(vertices * ff_attribute_widths[i], sizeof(float));
  for (size_t i = 0; i < count; i++) append(&batch, first[i].part, &first[i].placement->transform);
  size_t mesh = ff_glb_add_mesh(glb, &batch);
  ff_part_free(&batch);
  return mesh;
}

static void write_batches(ff_glb *glb, const entries *list) {
  for (size_t first = 0, end; first < list->count; first = end) {
    size_t vertices = list->items[first].part->vertex_count;
    for (end = first + 1; end < list->count && list->items[end].group == list->items[first].group; end++) {
      vertices += list->items[end].part->vertex_count;
      if (vertices > BATCH_VERTICES) break;
    }
    ff_glb_add_node(glb, write_merged(glb, list->items + first, end - first), NULL, NULL, 0);
  }
}

/* three.js draws a mirrored instance inside out, so mirrored copies share a mirrored mesh instead. */
static ff_affine mirror_of(const ff_placement *placement) {
  ff_affine mirror = FF_AFFINE_IDENTITY;
  if (ff_affine_mirrors(&placement->transform)) mirror.m[0][0] = -1;
  return mirror;
}

static bool as_instance(const ff_placement *placement, ff_trs *trs) {
  ff_affine mirror = mirror_of(placement), unmirrored = ff_affine_multiply(&placement->transform, &mirror);
  /* An instance's translation is a float, too coarse to undo an offset of kilometres in the vertices. */
  return ff_affine_to_trs(&unmirrored, trs) &&
         fabs(trs->translation[0]) + fabs(trs->translation[1]) + fabs(trs->translation[2]) < 50000;
}

static void write_instances(ff_glb *glb, const entries *list) {
  FF_LIST(ff_trs) instances = {0};
  for (size_t i = 0; i < list->count; i++) {
    const entry *item = &list->items[i];
    ff_trs trs = FF_TRS_IDENTITY;
    as_instance(item->placement, &trs);
    FF_PUSH(instances, trs);
    if (i + 1 < list->count && item[1].group == item->group) continue;
    entry original = {.part = item->part,
                      .placement = &(ff_placement){.transform = mirror_of(item->placement)}};
    ff_glb_add_node(glb, write_merged(glb, &original, 1), NULL, instances.items, instances.count);
    instances.count = 0;
  }
  free(instances.items);
}

static void write_geometry(ff_glb *glb, const ff_scene *scene) {
  size_t *copies = ff_alloc(scene->parts.count, sizeof *copies), bytes = 0;
  for (size_t i = 0; i < scene->placements.count; i++) copies[scene->placements.items[i].part]++;
  entries merged = {0}, instanced = {0};
  for (size_t i = 0; i < scene->placements.count; i++) {
    const ff_placement *placement = &scene->placements.items[i];
    const ff_part *part = &scene->parts.items[placement->part];
    if (!placement->drawn) continue;
    size_t count = copies[placement->part];
    size_t part_bytes = part->vertex_count * 32 + part->triangle_count * 6;
    ff_trs trs;
    if (count > 1 && count * part->vertex_count > BATCH_VERTICES / 4 && as_instance(placement, &trs)) {
      FF_PUSH(instanced,
              (entry){placement, part, placement->part * 2 + ff_affine_mirrors(&placement->transform)});
      bytes += part_bytes / count + 40;
    } else {
      uint64_t layout = part->material;
      for (int attribute = FF_NORMAL; attribute < FF_UV; attribute++)
        layout = layout * 2 + (part->attributes[attribute] != NULL);
      FF_PUSH(merged, (entry){placement, part, layout});
      bytes += part_bytes;
    }
  }
  glb->compressed = bytes > PLAIN_BYTES;
  if (merged.count) qsort(merged.items, merged.count, sizeof(entry), by_group);
  if (instanced.count) qsort(instanced.items, instanced.count, sizeof(entry), by_group);
  write_batches(glb, &merged);
  write_instances(glb, &instanced);
  free(merged.items);
  free(instanced.items);
  free(copies);
}

/* Nothing is merged or reordered, so that the vertices are those of the anatomy. */
static void write_tissues(ff_glb *glb, const ff_scene *scene) {
  glb->compressed = scene->triangle_count * 22 > PLAIN_BYTES;
  for (size_t i = 0; i < scene->placements.count; i++) {
    const ff_placement *placement = &scene->placements.items[i];
    char name[32];
    snprintf(name, sizeof name, "tissue_%zu", i);
    entry whole = {.placement = placement, .part = &scene->parts.items[placement->part]};
    ff_glb_add_node(glb, write_merged(glb, &whole, 1), name, NULL, 0);
  }
}

static void send_corners(const ff_scene *scene) {
  static float chunk[16384][3];
  size_t used = 0;
  for (size_t i = 0; i < scene->placements.count; i++) {
    const ff_placement *placement = &scene->placements.items[i];
    const ff_part *part = &scene->parts.items[placement->part];
    bool mirrored = ff_affine_mirrors(&placement->transform);
    for (size_t corner = 0; placement->solid && corner < part->triangle_count * 3; corner++) {
      const float *position = part->attributes[FF_POSITION] + 3 * ff_corner_index(part, corner, mirrored);
      ff_affine_apply_float(&placement->transform, position, chunk[used++]);
      if (used < FF_COUNT(chunk)) continue;
      ff_send(chunk, sizeof chunk);
      used = 0;
    }
  }
  ff_send(chunk, used * sizeof *chunk);
}

void ff_send_scene(const ff_scene *scene) {
  ff_glb glb = {0};
  if (scene->tissues.count)
    write_tissues(&glb, scene);
  else
    write_geometry(&glb, scene);
  ff_buffer anatomy = ff_scene_anatomy(scene);
  ff_buffer head = ff_glb_finish(&glb, scene);
  size_t solid = 0;
  for (size_t i = 0; i < scene->placements.count; i++) {
    const ff_placement *placement = &scene->placements.items[i];
    if (placement->solid) solid += scene->parts.items[placement->part].triangle_count;
  }
  ff_accept(head.size + glb.binary.size, solid, anatomy.size);
  ff_send(head.bytes, head.size);
  ff_send(glb.binary.bytes, glb.binary.size);
  ff_buffer_free(&head);
  ff_buffer_free(&glb.binary);
  send_corners(scene);
  ff_send(anatomy.bytes, anatomy.size);
  ff_buffer_free(&anatomy);
}
