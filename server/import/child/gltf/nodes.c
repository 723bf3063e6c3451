#include <stdlib.h>

#include "server/import/child/gltf/accessor.h"
#include "server/import/child/gltf/primitive.h"

typedef struct {
  size_t parent;
  bool shown;
  const char *name; /* its own, or its nearest ancestor's: optimisers move a mesh into a nameless child */
} lineage;

typedef struct {
  double triangles;
  size_t first_part; /* its parts follow one another; FF_ABSENT until they are read */
} mesh_state;

static ff_affine from_columns(const double columns[16]) {
  ff_affine affine;
  for (int i = 0; i < 12; i++) affine.m[i % 3][i / 3] = columns[i / 3 * 4 + i % 3];
  return affine;
}

static ff_affine local_transform(const cJSON *node) {
  double columns[16] = {0};
  if (ff_gltf_numbers(node, "matrix", columns, 16)) return from_columns(columns);
  ff_trs trs = FF_TRS_IDENTITY;
  ff_gltf_numbers(node, "translation", trs.translation, 3);
  ff_gltf_numbers(node, "rotation", trs.rotation, 4);
  ff_gltf_numbers(node, "scale", trs.scale, 3);
  return ff_affine_from_trs(&trs);
}

static lineage *link_nodes(const ff_gltf *gltf) {
  lineage *nodes = ff_alloc(gltf->nodes.count, sizeof *nodes);
  for (size_t i = 0; i < gltf->nodes.count; i++)
    nodes[i] = (lineage){FF_ABSENT, !gltf->scenes.count, ff_gltf_text(gltf->nodes.items[i], "name")};
  const cJSON *item;
  for (size_t i = 0; i < gltf->nodes.count; i++) {
    const cJSON *children = ff_gltf_array(gltf->nodes.items[i], "children");
    cJSON_ArrayForEach(item, children) {
      size_t child = ff_gltf_index(&gltf->nodes, item);
      if (nodes[child].parent != FF_ABSENT)
        ff_gltf_invalid("node %zu has two parents or lies on a cycle, but nodes must form a tree", child);
      nodes[child].parent = i;
    }
  }
  if (!gltf->scenes.count) return nodes;
  size_t scene = ff_gltf_index(&gltf->scenes, ff_json_get(gltf->root, "scene"));
  const cJSON *roots = ff_gltf_array(gltf->scenes.items[scene == FF_ABSENT ? 0 : scene], "nodes");
  cJSON_ArrayForEach(item, roots) nodes[ff_gltf_index(&gltf->nodes, item)].shown = true;
  return nodes;
}

/* Breadth first, so that no depth of nesting can exhaust the stack. */
static void descend(ff_gltf *gltf, lineage *nodes) {
  size_t *queue = ff_alloc(gltf->nodes.count, sizeof *queue), queued = 0;
  for (size_t i = 0; i < gltf->nodes.count; i++)
    if (nodes[i].parent == FF_ABSENT) queue[queued++] = i;
  for (size_t next = 0; next < queued; next++) {
    size_t index = queue[next], parent = nodes[index].parent;
    ff_affine *transform = &gltf->node_transforms[index];
    *transform = local_transform(gltf->nodes.items[index]);
    if (parent != FF_ABSENT) {
      *transform = ff_affine_multiply(&gltf->node_transforms[parent], transform);
      nodes[index].shown |= nodes[parent].shown;
      if (!*nodes[index].name) nodes[index].name = nodes[parent].name;
    }
    const cJSON *children = ff_gltf_array(gltf->nodes.items[index], "children"), *child;
    cJSON_ArrayForEach(child, children) queue[queued++] = ff_gltf_index(&gltf->nodes, child);
  }
  if (queued < gltf->nodes.count) ff_gltf_invalid("its nodes form a cycle");
  free(queue);
}

static const cJSON *instance_attributes(const cJSON *node) {
  const cJSON *attributes = ff_json_get(ff_gltf_extension(node, "EXT_mesh_gpu_instancing"), "attributes");
  return cJSON_IsObject(attributes) && attributes->child ? attributes : NULL;
}

static size_t count_instances(const ff_gltf *gltf, const cJSON *node) {
  const cJSON *attributes = instance_attributes(node);
  if (!attributes) return 1;
  return ff_gltf_size(gltf->accessors.items[ff_gltf_index(&gltf->accessors, attributes->child)], "count",
                      FF_ABSENT);
}

static void read_doubles(const ff_values *values, size_t element, double *out, size_t width) {
  float floats[16] = {0};
  if (!values->bytes) return;
  ff_values_read(values, element, floats, width);
  for (size_t i = 0; i < width; i++) out[i] = floats[i];
}

/* An accessor that may be absent, but otherwise has this shape. */
static ff_values optional_values(ff_gltf *gltf, const cJSON *owner, const char *key, size_t count,
                                 size_t width) {
  size_t index = ff_gltf_index(&gltf->accessors, ff_json_get(owner, key));
  if (index == FF_ABSENT) return (ff_values){0};
  ff_values values = ff_gltf_accessor(gltf, index);
  if (values.count < count || values.width != width)
    ff_gltf_invalid("a \"%s\" has the wrong count or type", key);
  return values;
}

static void place_instances(ff_gltf *gltf, const cJSON *node, ff_placement placement) {
  const cJSON *attributes = instance_attributes(node);
  size_t count = count_instances(gltf, node);
  ff_values translations = optional_values(gltf, attributes, "TRANSLATION", count, 3);
  ff_values rotations = optional_values(gltf, attributes, "ROTATION", count, 4);
  ff_values scales = optional_values(gltf, attributes, "SCALE", count, 3);
  ff_affine outer = placement.transform;
  for (size_t i = 0; i < count; i++) {
    ff_trs trs = FF_TRS_IDENTITY;
    read_doubles(&translations, i, trs.translation, 3);
    read_doubles(&rotations, i, trs.rotation, 4);
    read_doubles(&scales, i, trs.scale, 3);
    ff_affine own = ff_affine_from_trs(&trs);
    placement.transform = ff_affine_multiply(&outer, &own);
    ff_scene_place(gltf->scene, placement);
  }
}

/* Skinned vertices follow their joints alone. They are kept relative to the first joint, whose place is
 * returned, so that they stay exact far from the origin. */
static ff_affine read_skin(ff_gltf *gltf, const cJSON *skin, ff_pose *pose) {
  const cJSON *joints = ff_gltf_array(skin, "joints"), *joint;
  size_t count = (size_t)cJSON_GetArraySize(joints);
  ff_values inverse_binds = optional_values(gltf, skin, "inverseBindMatrices", count, 16);
  pose->joints = ff_alloc(count, sizeof *pose->joints);
  ff_affine origin = FF_AFFINE_IDENTITY;
  cJSON_ArrayForEach(joint, joints) {
    double columns[16] = {[0] = 1, [5] = 1, [10] = 1, [15] = 1};
    read_doubles(&inverse_binds, pose->joint_count, columns, 16);
    ff_affine inverse_bind = from_columns(columns),
              place = gltf->node_transforms[ff_gltf_index(&gltf->nodes, joint)];
    for (int row = 0; row < 3; row++) {
      if (!pose->joint_count) origin.m[row][3] = place.m[row][3];
      place.m[row][3] -= origin.m[row][3];
    }
    pose->joints[pose->joint_count++] = ff_affine_multiply(&place, &inverse_bind);
  }
  return origin;
}

static void place_mesh(ff_gltf *gltf, size_t index, const char *name, mesh_state *meshes) {
  const cJSON *node = gltf->nodes.items[index], *primitive;
  size_t mesh_index = ff_gltf_required(&gltf->meshes, node, "mesh");
  const cJSON *mesh = gltf->meshes.items[mesh_index], *primitives = ff_gltf_array(mesh, "primitives");
  size_t skin = ff_gltf_index(&gltf->skins, ff_json_get(node, "skin"));
  ff_pose pose = {.morph_weights = ff_gltf_array(node, "weights")};
  bool shared = skin == FF_ABSENT && !pose.morph_weights;
  if (!pose.morph_weights) pose.morph_weights = ff_gltf_array(mesh, "weights");
  ff_affine skin_origin =
      skin == FF_ABSENT ? FF_AFFINE_IDENTITY : read_skin(gltf, gltf->skins.items[skin], &pose);

  size_t part = shared ? meshes[mesh_index].first_part : FF_ABSENT;
  bool unread = part == FF_ABSENT;
  if (unread && shared) meshes[mesh_index].first_part = gltf->scene->parts.count;
  cJSON_ArrayForEach(primitive, primitives) {
    if (!ff_gltf_count_triangles(gltf, primitive)) continue;
    bool skinned = pose.joints && ff_gltf_is_skinned(primitive);
    place_instances(gltf, node,
                    (ff_placement){.transform = skinned ? skin_origin : gltf->node_transforms[index],
                                   .part = unread ? ff_gltf_read_primitive(gltf, primitive, &pose) : part++,
                                   .node_name = name,
                                   .mesh_name = ff_gltf_text(mesh, "name")});
  }
  free(pose.joints);
}

static mesh_state *survey_meshes(const ff_gltf *gltf) {
  mesh_state *meshes = ff_alloc(gltf->meshes.count, sizeof *meshes);
  for (size_t i = 0; i < gltf->meshes.count; i++) {
    const cJSON *primitives = ff_gltf_array(gltf->meshes.items[i], "primitives"), *primitive;
    cJSON_ArrayForEach(primitive, primitives) meshes[i].triangles +=
        (double)ff_gltf_count_triangles(gltf, primitive);
    meshes[i].first_part = FF_ABSENT;
  }
  return meshes;
}

void ff_read_gltf(const ff_upload *upload, ff_scene *scene) {
  static ff_gltf gltf; /* the scene points into it */
  gltf = ff_gltf_open(upload, scene);
  scene->declared = true;
  lineage *nodes = link_nodes(&gltf);
  descend(&gltf, nodes);
  mesh_state *meshes = survey_meshes(&gltf);

  /* Counted before anything is decoded, so that a small file of endless copies is refused at once. */
  double triangles = 0;
  for (size_t i = 0; i < gltf.nodes.count; i++) {
    size_t mesh = ff_gltf_index(&gltf.meshes, ff_json_get(gltf.nodes.items[i], "mesh"));
    nodes[i].shown &= mesh != FF_ABSENT;
    if (nodes[i].shown)
      triangles += meshes[mesh].triangles * (double)count_instances(&gltf, gltf.nodes.items[i]);
  }
  ff_check_triangles(triangles);
  for (size_t i = 0; i < gltf.nodes.count; i++)
    if (nodes[i].shown) place_mesh(&gltf, i, nodes[i].name, meshes);
  free(meshes);
  free(nodes);
}
