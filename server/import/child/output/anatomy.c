#include "server/import/child/output/anatomy.h"

#include <stdlib.h>

static void add_surface(ff_listing *all, const ff_scene *scene, const ff_placement *placement,
                        ff_anatomy_part *tissue) {
  const ff_part *part = &scene->parts.items[placement->part];
  uint32_t first_vertex = (uint32_t)(all->positions.count / 3);
  tissue->first_vertex = first_vertex;
  tissue->first_triangle = (uint32_t)(all->indices.count / 3);
  tissue->vertex_count = (uint32_t)part->vertex_count;
  tissue->triangle_count = (uint32_t)part->triangle_count;
  for (size_t i = 0; i < part->vertex_count; i++) {
    float position[3];
    ff_affine_apply_float(&placement->transform, part->attributes[FF_POSITION] + 3 * i, position);
    for (int axis = 0; axis < 3; axis++) FF_PUSH(all->positions, position[axis]);
  }
  for (size_t i = 0; i < 3 * part->triangle_count; i++)
    FF_PUSH(all->indices, first_vertex + part->indices[i]);
}

ff_buffer ff_scene_anatomy(const ff_scene *scene) {
  ff_buffer out = {0};
  if (!scene->tissues.count) return out;
  ff_anatomy_part *parts = ff_alloc(scene->tissues.count, sizeof *parts);
  ff_anatomy patient = {
      .kind = FF_ANATOMY_PATIENT, .parts = parts, .part_count = (uint32_t)scene->tissues.count};
  for (size_t i = 0; i < scene->tissues.count; i++) {
    parts[i] = scene->tissues.items[i].part;
    if (parts[i].layer != FF_LAYER_BONE) continue;
    double joint[3];
    ff_affine_apply_exact(&scene->frame, scene->tissues.items[i].joint, joint);
    for (int axis = 0; axis < 3; axis++) parts[i].joint[axis] = (float)joint[axis];
    patient.bone_count++;
  }
  ff_listing all = {0};
  for (size_t i = 0; i < scene->placements.count; i++)
    add_surface(&all, scene, &scene->placements.items[i], &parts[i]);
  patient.positions = all.positions.items;
  patient.vertex_count = (uint32_t)(all.positions.count / 3);
  patient.triangles = all.indices.items;
  patient.triangle_count = (uint32_t)(all.indices.count / 3);
  ff_anatomy_write(&patient, &out);
  free(all.positions.items);
  free(all.indices.items);
  free(parts);
  return out;
}
