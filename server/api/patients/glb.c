#include "server/api/patients/glb.h"

#include <stdlib.h>

#include "server/base/alloc.h"
#include "server/base/json_write.h"
#include "server/mesher/shell.h"
#include "server/refine/export.h"

enum { GL_BYTES = 5121, GL_WORDS = 5125, GL_FLOATS = 5126, GL_VERTICES = 34962, GL_INDICES = 34963 };

/* The document's arrays, each without its brackets. */
typedef struct {
  ff_buffer nodes, meshes, materials, accessors, views, skins, binary;
  uint32_t accessor_count;
} document;

typedef struct {
  const char *type;
  int component, target;
  size_t size;
} layout;

static const layout POINTS = {"VEC3", GL_FLOATS, GL_VERTICES, 12},
                    INDICES = {"SCALAR", GL_WORDS, GL_INDICES, 4},
                    JOINTS = {"VEC4", GL_BYTES, GL_VERTICES, 4},
                    WEIGHTS = {"VEC4", GL_FLOATS, GL_VERTICES, 16}, MATRICES = {"MAT4", GL_FLOATS, 0, 64};

/* For the last `count` items of the binary chunk. */
static uint32_t add_accessor(document *d, layout form, size_t count, const ff_box *bounds) {
  ff_json_open(&d->views, NULL, '{');
  ff_buffer_printf(&d->views, "\"buffer\":0,\"byteOffset\":%zu,\"byteLength\":%zu",
                   d->binary.size - count * form.size, count * form.size);
  if (form.target) ff_json_number(&d->views, "target", form.target);
  ff_json_close(&d->views, '}');
  ff_json_open(&d->accessors, NULL, '{');
  ff_buffer_printf(&d->accessors, "\"bufferView\":%u,\"componentType\":%d,\"count\":%zu,\"type\":\"%s\"",
                   d->accessor_count, form.component, count, form.type);
  if (bounds) ff_json_numbers(&d->accessors, "min", bounds->min.at, 3);
  if (bounds) ff_json_numbers(&d->accessors, "max", bounds->max.at, 3);
  ff_json_close(&d->accessors, '}');
  return d->accessor_count++;
}

static void add_normals(document *d, ff_shell shell) {
  ff_vec3 *sums = ff_alloc(shell.vertex_count, sizeof *sums);
  uint32_t *first = ff_shell_weld(shell);
  for (size_t i = 0; i < 3 * shell.triangle_count; i++) {
    ff_vec3 *sum = &sums[first[shell.indices[i]]];
    *sum = ff_add(*sum, ff_shell_area(shell, i / 3));
  }
  for (size_t i = 0; i < shell.vertex_count; i++) {
    ff_vec3 normal = ff_length(sums[first[i]]) > 0 ? ff_unit(sums[first[i]]) : ff_v3(0, 1, 0);
    ff_buffer_add(&d->binary, (float[]){(float)normal.x, (float)normal.y, (float)normal.z}, POINTS.size);
  }
  free(sums);
  free(first);
  ff_json_number(&d->meshes, "NORMAL", add_accessor(d, POINTS, shell.vertex_count, NULL));
}

static void add_weights(document *d, const ff_influence *influences, size_t count) {
  for (size_t i = 0; i < count; i++) ff_buffer_add(&d->binary, influences[i].bones, JOINTS.size);
  ff_json_number(&d->meshes, "JOINTS_0", add_accessor(d, JOINTS, count, NULL));
  for (size_t i = 0; i < count; i++) ff_buffer_add(&d->binary, influences[i].weights, WEIGHTS.size);
  ff_json_number(&d->meshes, "WEIGHTS_0", add_accessor(d, WEIGHTS, count, NULL));
}

static void add_material(document *d, const ff_anatomy_part *part) {
  ff_vec3 colour = ff_box_clamp((ff_box){ff_splat(0), ff_splat(1)}, ff_load(part->colour));
  ff_json_open(&d->materials, NULL, '{');
  ff_json_open(&d->materials, "pbrMetallicRoughness", '{');
  ff_json_numbers(&d->materials, "baseColorFactor", (double[]){colour.x, colour.y, colour.z, 1}, 4);
  ff_buffer_text(&d->materials, ",\"metallicFactor\":0,\"roughnessFactor\":0.7},\"doubleSided\":true}");
}

static void add_part(document *d, const ff_anatomy *anatomy, uint32_t index, const float *positions,
                     const ff_influence *influences) {
  const ff_anatomy_part *part = &anatomy->parts[index];
  size_t corners = 3 * (size_t)part->triangle_count;
  uint32_t *indices = ff_alloc(corners, sizeof *indices);
  for (size_t i = 0; i < corners; i++)
    indices[i] = anatomy->triangles[3 * (size_t)part->first_triangle + i] - part->first_vertex;
  ff_shell shell = {positions + 3 * (size_t)part->first_vertex, indices, part->vertex_count,
                    part->triangle_count};
  ff_box bounds = ff_box_empty();
  for (size_t i = 0; i < shell.vertex_count; i++) bounds = ff_box_with(bounds, ff_shell_vertex(shell, i));

  ff_json_open(&d->meshes, NULL, '{');
  ff_buffer_add(&d->binary, indices, corners * INDICES.size);
  ff_buffer_printf(&d->meshes, "\"primitives\":[{\"material\":%u,\"indices\":%u,\"attributes\":{", index,
                   add_accessor(d, INDICES, corners, NULL));
  ff_buffer_add(&d->binary, shell.positions, shell.vertex_count * POINTS.size);
  ff_json_number(&d->meshes, "POSITION", add_accessor(d, POINTS, shell.vertex_count, &bounds));
  add_normals(d, shell);
  if (influences) add_weights(d, influences + part->first_vertex, part->vertex_count);
  ff_buffer_text(&d->meshes, "}}]}");
  free(indices);

  add_material(d, part);
  ff_json_open(&d->nodes, NULL, '{');
  ff_json_string(&d->nodes, "name", part->name);
  ff_json_number(&d->nodes, "mesh", index);
  if (influences) ff_json_number(&d->nodes, "skin", 0);
  ff_buffer_printf(&d->nodes, ",\"extras\":{\"kind\":\"%s\"}}", ff_tissue_kind(part));
}

static void write_run(ff_buffer *out, const char *key, uint32_t first, uint32_t count) {
  ff_json_open(out, key, '[');
  for (uint32_t i = 0; i < count; i++) ff_json_number(out, NULL, first + i);
  ff_json_close(out, ']');
}

/* The scene is a run of nodes. */
static ff_buffer finish(document *d, uint32_t first_root, uint32_t roots) {
  static const char *const KEYS[] = {"nodes", "meshes", "materials", "accessors", "bufferViews", "skins"};
  ff_buffer *arrays[] = {&d->nodes, &d->meshes, &d->materials, &d->accessors, &d->views, &d->skins},
            json = {0};
  ff_buffer_printf(&json,
                   "{\"asset\":{\"version\":\"2.0\",\"generator\":\"Footfall " FOOTFALL_VERSION
                   "\"},\"buffers\":[{\"byteLength\":%zu}],\"scene\":0,\"scenes\":[{",
                   d->binary.size);
  write_run(&json, "nodes", first_root, roots);
  ff_buffer_text(&json, "}]");
  for (size_t i = 0; i < FF_COUNT(arrays); i++) {
    ff_glb_write_array(&json, KEYS[i], arrays[i]);
    ff_buffer_free(arrays[i]);
  }
  ff_json_close(&json, '}');
  return ff_glb_of(json, d->binary);
}

ff_buffer ff_posed_glb(const ff_anatomy *anatomy, const float *positions, const ff_glb_root *root) {
  document d = {0};
  for (uint32_t i = 0; i < anatomy->part_count; i++) add_part(&d, anatomy, i, positions, NULL);
  ff_json_open(&d.nodes, NULL, '{');
  ff_json_string(&d.nodes, "name", root->name);
  ff_json_numbers(&d.nodes, "translation", root->position.at, 3);
  ff_json_numbers(&d.nodes, "rotation", root->rotation.at, 4);
  ff_json_numbers(&d.nodes, "scale", root->scale.at, 3);
  write_run(&d.nodes, "children", 0, anatomy->part_count);
  ff_json_close(&d.nodes, '}');
  return finish(&d, anatomy->part_count, 1);
}

/* The skeleton's own node follows the tissues', and the bones' follow it. Bone -1 is the skeleton. */
static void add_joint(document *d, const ff_anatomy *anatomy, int bone) {
  const ff_anatomy_part *bones = anatomy->bones;
  ff_json_open(&d->nodes, NULL, '{');
  ff_json_string(&d->nodes, "name", bone < 0 ? "skeleton" : bones[bone].name);
  if (bone >= 0) {
    ff_vec3 joint = ff_load(bones[bone].joint),
            from = bones[bone].parent < 0 ? ff_splat(0) : ff_load(bones[bones[bone].parent].joint);
    ff_json_numbers(&d->nodes, "translation", ff_sub(joint, from).at, 3);
    const float unbind[16] = {1, [5] = 1, [10] = 1, [12] = (float)-joint.x, (float)-joint.y, (float)-joint.z,
                              1};
    ff_buffer_add(&d->binary, unbind, sizeof unbind);
  }
  ff_buffer children = {0};
  for (uint32_t i = 0; i < anatomy->bone_count; i++)
    if (bones[i].parent == bone)
      ff_buffer_printf(&children, "%s%u", children.size ? "," : "", anatomy->part_count + 1 + i);
  ff_glb_write_array(&d->nodes, "children", &children);
  ff_buffer_free(&children);
  ff_json_close(&d->nodes, '}');
}

ff_buffer ff_rigged_glb(const ff_patient *patient) {
  const ff_anatomy *anatomy = &patient->anatomy;
  document d = {0};
  for (uint32_t i = 0; i < anatomy->part_count; i++)
    add_part(&d, anatomy, i, anatomy->positions, patient->rig.influences);
  for (int bone = -1; bone < (int)anatomy->bone_count; bone++) add_joint(&d, anatomy, bone);
  ff_json_open(&d.skins, NULL, '{');
  ff_json_number(&d.skins, "inverseBindMatrices", add_accessor(&d, MATRICES, anatomy->bone_count, NULL));
  write_run(&d.skins, "joints", anatomy->part_count + 1, anatomy->bone_count);
  ff_json_close(&d.skins, '}');
  return finish(&d, 0, anatomy->part_count + 1);
}
