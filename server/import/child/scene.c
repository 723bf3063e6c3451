#include "server/import/child/scene.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const unsigned ff_attribute_widths[FF_ATTRIBUTES] = {3, 3, 4, 4, 2, 2, 2, 2};
const char *const ff_attribute_names[FF_ATTRIBUTES] = {
    "POSITION", "NORMAL", "TANGENT", "COLOR_0", "TEXCOORD_0", "TEXCOORD_1", "TEXCOORD_2", "TEXCOORD_3"};

static bool has_direction(const float normal[3]) {
  float square = normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2];
  return isfinite(square) && square > 1e-20F;
}

/* A normal that points nowhere draws black, so it takes that of a triangle it belongs to. */
static void mend_normals(ff_part *part) {
  float *normals = part->attributes[FF_NORMAL];
  size_t broken = 0;
  for (size_t i = 0; i < part->vertex_count; i++) broken += !has_direction(normals + 3 * i);
  if (broken == part->vertex_count) {
    free(normals);
    part->attributes[FF_NORMAL] = NULL;
    return;
  }
  for (size_t i = 0; broken && i < part->triangle_count * 3; i++) {
    float *normal = normals + 3 * (size_t)part->indices[i];
    if (has_direction(normal)) continue;
    double corners[3][3], area[3];
    for (size_t k = 0; k < 9; k++)
      corners[k / 3][k % 3] =
          part->attributes[FF_POSITION][3 * (size_t)part->indices[i - i % 3 + k / 3] + k % 3];
    ff_area_vector(corners[0], corners[1], corners[2], area);
    double length = sqrt(area[0] * area[0] + area[1] * area[1] + area[2] * area[2]);
    for (int axis = 0; axis < 3; axis++) normal[axis] = (float)(length > 0 ? area[axis] / length : axis == 1);
  }
}

/* Leaves exactly the sets that the material reads. */
static void mend_uvs(ff_part *part, unsigned sets) {
  for (unsigned set = 0; set < FF_UV_SETS; set++) {
    float **uvs = &part->attributes[FF_UV + set];
    if (set >= sets) {
      free(*uvs);
      *uvs = NULL;
      continue;
    }
    if (!*uvs) *uvs = ff_alloc(part->vertex_count * 2, sizeof(float));
    for (size_t i = 0; i < part->vertex_count * 2; i++)
      if (!isfinite((*uvs)[i])) (*uvs)[i] = 0;
  }
}

ff_scene ff_scene_empty(void) {
  return (ff_scene){.unit = 1, .upright = FF_AFFINE_IDENTITY, .frame = FF_AFFINE_IDENTITY};
}

void ff_scene_move_stock(const ff_scene *from, ff_scene *to) {
  to->parts = from->parts;
  to->materials = from->materials;
  to->textures = from->textures;
  to->images = from->images;
  to->triangle_count = from->triangle_count;
}

size_t ff_scene_add_part(ff_scene *scene, ff_part part) {
  if (part.attributes[FF_NORMAL]) mend_normals(&part);
  if (!part.attributes[FF_NORMAL] || !scene->materials.items[part.material].reads_tangents) {
    free(part.attributes[FF_TANGENT]);
    part.attributes[FF_TANGENT] = NULL;
  }
  mend_uvs(&part, scene->materials.items[part.material].uv_sets);
  FF_PUSH(scene->parts, part);
  return scene->parts.count - 1;
}

void ff_scene_place(ff_scene *scene, ff_placement placement) {
  size_t triangles = scene->parts.items[placement.part].triangle_count;
  if (!triangles) return;
  scene->triangle_count += triangles;
  ff_check_triangles((double)scene->triangle_count);
  placement.drawn = placement.solid = true;
  FF_PUSH(scene->placements, placement);
}

void ff_scene_transform(ff_scene *scene, const ff_affine *transform) {
  scene->frame = ff_affine_multiply(transform, &scene->frame);
  for (size_t i = 0; i < scene->placements.count; i++) {
    ff_affine *own = &scene->placements.items[i].transform;
    *own = ff_affine_multiply(transform, own);
  }
}

size_t ff_scene_add_texture(ff_scene *scene, ff_texture texture) {
  for (size_t i = 0; i < scene->textures.count; i++) {
    const ff_texture *known = &scene->textures.items[i];
    if (known->image == texture.image && known->pixelated == texture.pixelated &&
        memcmp(known->wrap, texture.wrap, sizeof texture.wrap) == 0)
      return i;
  }
  FF_PUSH(scene->textures, texture);
  return scene->textures.count - 1;
}

cJSON *ff_plain_material(const double colour[4]) {
  cJSON *material = cJSON_CreateObject(), *pbr = cJSON_AddObjectToObject(material, "pbrMetallicRoughness");
  cJSON_AddItemToObject(pbr, "baseColorFactor", cJSON_CreateDoubleArray(colour, 4));
  cJSON_AddNumberToObject(pbr, "metallicFactor", 0);
  cJSON_AddNumberToObject(pbr, "roughnessFactor", 0.85);
  cJSON_AddTrueToObject(material, "doubleSided");
  return material;
}

void ff_part_free(ff_part *part) {
  for (int i = 0; i < FF_ATTRIBUTES; i++) free(part->attributes[i]);
  free(part->indices);
  *part = (ff_part){0};
}

ff_extent ff_extent_empty(void) {
  return (ff_extent){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

void ff_extent_add(ff_extent *extent, const ff_scene *scene, const ff_placement *placement) {
  const ff_part *part = &scene->parts.items[placement->part];
  for (size_t i = 0; i < part->vertex_count; i++) {
    double point[3];
    ff_affine_apply(&placement->transform, part->attributes[FF_POSITION] + 3 * i, point);
    if (!isfinite(point[0] + point[1] + point[2]))
      ff_refuse(
          "The mesh \"%.80s\" has coordinates that are not finite numbers (NaN or infinity). Remove those "
          "vertices and export it again.",
          *placement->node_name ? placement->node_name : placement->mesh_name);
    for (int axis = 0; axis < 3; axis++) {
      if (point[axis] < extent->min[axis]) extent->min[axis] = point[axis];
      if (point[axis] > extent->max[axis]) extent->max[axis] = point[axis];
    }
  }
}

ff_extent ff_scene_extent(const ff_scene *scene) {
  ff_extent extent = ff_extent_empty();
  for (size_t i = 0; i < scene->placements.count; i++)
    ff_extent_add(&extent, scene, &scene->placements.items[i]);
  return extent;
}
