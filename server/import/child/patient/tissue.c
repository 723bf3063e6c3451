#include "server/import/child/patient/tissue.h"

#include <math.h>
#include <meshoptimizer.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/json_read.h"
#include "server/import/child/foreign/lines.h"

/* The file's own, unless it is a grey, as what exporters make up always is. */
static void choose_colour(const ff_scene *file, ff_anatomy_part *tissue, size_t index) {
  static const float skin[3] = {0.64F, 0.38F, 0.27F}, bone[3] = {0.88F, 0.85F, 0.76F};
  static const float organs[][3] = {{0.36F, 0.05F, 0.04F}, {0.72F, 0.25F, 0.22F}, {0.7F, 0.42F, 0.12F},
                                    {0.25F, 0.06F, 0.16F}, {0.12F, 0.17F, 0.45F}, {0.2F, 0.33F, 0.1F}};
  const float *usual[] = {[FF_LAYER_SKIN] = skin,
                          [FF_LAYER_ORGAN] = organs[(index - 1) % FF_COUNT(organs)],
                          [FF_LAYER_BONE] = bone};
  const cJSON *material =
      file->materials.items[file->parts.items[file->placements.items->part].material].json;
  const cJSON *factor = ff_json_get(ff_json_get(material, "pbrMetallicRoughness"), "baseColorFactor");
  float *own = tissue->colour;
  for (int i = 0; i < 3; i++)
    own[i] = (float)fmin(1, fmax(0, cJSON_GetNumberValue(cJSON_GetArrayItem(factor, i))));
  if (fabsf(own[0] - own[1]) + fabsf(own[1] - own[2]) < 0.02F)
    memcpy(own, usual[tissue->layer], sizeof tissue->colour);
}

static void area_of(const ff_part *part, size_t triangle, double area[3]) {
  double corners[3][3];
  for (size_t k = 0; k < 9; k++)
    corners[k / 3][k % 3] =
        part->attributes[FF_POSITION][3 * (size_t)part->indices[3 * triangle + k / 3] + k % 3];
  ff_area_vector(corners[0], corners[1], corners[2], area);
}

static void face_outwards(ff_part *part) {
  const float *positions = part->attributes[FF_POSITION];
  double centre[3] = {0}, volume = 0;
  for (size_t i = 0; i < 3 * part->vertex_count; i++)
    centre[i % 3] += positions[i] / (double)part->vertex_count;
  for (size_t t = 0; t < part->triangle_count; t++) {
    double area[3];
    area_of(part, t, area);
    for (size_t axis = 0; axis < 3; axis++)
      volume += area[axis] * (positions[3 * (size_t)part->indices[3 * t] + axis] - centre[axis]);
  }
  for (size_t t = 0; volume < 0 && t < part->triangle_count; t++) {
    uint32_t *corners = part->indices + 3 * t, second = corners[1];
    corners[1] = corners[2];
    corners[2] = second;
  }
}

static void add_smooth_normals(ff_part *part) {
  float *normals = part->attributes[FF_NORMAL] = ff_alloc(part->vertex_count, sizeof(float[3]));
  for (size_t t = 0; t < part->triangle_count; t++) {
    const uint32_t *indices = part->indices + 3 * t;
    double area[3];
    area_of(part, t, area);
    /* By the root of the area, so that slivers count little and the sums stay within a float's range. */
    double weight = sqrt(hypot(area[0], hypot(area[1], area[2])));
    for (size_t k = 0; k < 9 && weight > 0; k++)
      normals[3 * (size_t)indices[k / 3] + k % 3] += (float)(area[k % 3] / weight);
  }
}

/* Adding 0 turns -0 into 0, since vertices are compared as bytes. */
static void list_vertices(ff_listing *listing, const ff_affine *transform, const float *positions,
                          size_t count, const double origin[3]) {
  for (size_t i = 0; i < count; i++) {
    double point[3];
    ff_affine_apply(transform, positions + 3 * i, point);
    for (int axis = 0; axis < 3; axis++)
      FF_PUSH(listing->positions, (float)(point[axis] - origin[axis]) + 0.0F);
  }
}

static ff_listing list_all(const ff_scene *file, const double origin[3]) {
  ff_listing all = {0};
  const ff_listing *own = &file->listing;
  if (own->indices.count) {
    list_vertices(&all, &file->placements.items->transform, own->positions.items, own->positions.count / 3,
                  origin);
    for (size_t i = 0; i < own->indices.count; i++) FF_PUSH(all.indices, own->indices.items[i]);
    return all;
  }
  for (size_t i = 0; i < file->placements.count; i++) {
    const ff_placement *placement = &file->placements.items[i];
    const ff_part *part = &file->parts.items[placement->part];
    bool mirrored = ff_affine_mirrors(&placement->transform);
    for (size_t corner = 0; corner < 3 * part->triangle_count; corner++)
      FF_PUSH(all.indices, (uint32_t)(all.positions.count / 3 + ff_corner_index(part, corner, mirrored)));
    list_vertices(&all, &placement->transform, part->attributes[FF_POSITION], part->vertex_count, origin);
  }
  return all;
}

/* Joins equal vertices and drops unused ones. The rest keep their order. */
static ff_part weld(ff_listing listing) {
  size_t count = listing.positions.count / 3;
  uint32_t *firsts = ff_alloc(count, sizeof *firsts), *numbers = ff_alloc(count, sizeof *numbers);
  size_t distinct =
      meshopt_generateVertexRemap(firsts, NULL, count, listing.positions.items, count, sizeof(float[3]));
  ff_part part = {.indices = listing.indices.items, .triangle_count = listing.indices.count / 3};
  for (size_t i = 0; i < listing.indices.count; i++) numbers[firsts[part.indices[i]]] = 1;
  for (size_t i = 0; i < distinct; i++) numbers[i] = numbers[i] ? (uint32_t)part.vertex_count++ : UINT32_MAX;
  for (size_t i = 0; i < count; i++) firsts[i] = numbers[firsts[i]];
  meshopt_remapIndexBuffer(part.indices, part.indices, listing.indices.count, firsts);
  part.attributes[FF_POSITION] = ff_alloc(part.vertex_count, sizeof(float[3]));
  meshopt_remapVertexBuffer(part.attributes[FF_POSITION], listing.positions.items, count, sizeof(float[3]),
                            firsts);
  free(firsts);
  free(numbers);
  free(listing.positions.items);
  return part;
}

void ff_finish_tissue(ff_scene *file, ff_anatomy_part *tissue, size_t index) {
  choose_colour(file, tissue, index);
  double origin[3];
  ff_choose_origin(ff_scene_extent(file).min, origin);
  ff_part part = weld(list_all(file, origin));
  face_outwards(&part);
  add_smooth_normals(&part);
  for (size_t i = 0; i < file->placements.count; i++)
    ff_part_free(&file->parts.items[file->placements.items[i].part]);
  const float *colour = tissue->colour;
  cJSON *material = ff_plain_material((double[]){colour[0], colour[1], colour[2], 1});
  cJSON_SetNumberValue(ff_json_get(ff_json_get(material, "pbrMetallicRoughness"), "roughnessFactor"),
                       tissue->layer == FF_LAYER_ORGAN ? 0.4 : 0.6);
  part.material = file->materials.count;
  FF_PUSH(file->materials, (ff_material){.json = material});
  file->placements.count = 1;
  file->placements.items->part = ff_scene_add_part(file, part);
  file->placements.items->transform = ff_affine_translation(origin);
}
