#include "server/import/child/foreign/foreign.h"

#include <assimp/cimport.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/child/foreign/assimp.h"
#include "server/import/child/foreign/prepare.h"

typedef struct {
  const struct aiNode *node;
  ff_affine transform;
} visit;

typedef struct {
  ff_conversion job;
  size_t *parts, *materials; /* by Assimp's indices, one more than the scene's; 0 until converted */
} walk;

static ff_affine to_affine(const struct aiMatrix4x4 *m) {
  return (ff_affine){
      {{m->a1, m->a2, m->a3, m->a4}, {m->b1, m->b2, m->b3, m->b4}, {m->c1, m->c2, m->c3, m->c4}}};
}

static double metadata(const struct aiScene *source, const char *key, double fallback) {
  for (unsigned i = 0; source->mMetaData && i < source->mMetaData->mNumProperties; i++) {
    const struct aiMetadataEntry *entry = &source->mMetaData->mValues[i];
    if (strcmp(source->mMetaData->mKeys[i].data, key) != 0) continue;
    if (entry->mType == AI_INT32) return *(const int32_t *)entry->mData;
    if (entry->mType == AI_FLOAT) return *(const float *)entry->mData;
    if (entry->mType == AI_DOUBLE) return *(const double *)entry->mData;
  }
  return fallback;
}

/* FBX names the file's axes that point right, up and to the front. */
static ff_affine fbx_axes(const struct aiScene *source) {
  static const char *const keys[3][2] = {
      {"CoordAxis", "CoordAxisSign"}, {"UpAxis", "UpAxisSign"}, {"FrontAxis", "FrontAxisSign"}};
  ff_affine axes = {0};
  unsigned seen = 0;
  for (int row = 0; row < 3; row++) {
    double axis = metadata(source, keys[row][0], row);
    if (!(axis >= 0 && axis <= 2)) continue;
    axes.m[row][(int)axis] = metadata(source, keys[row][1], 1) < 0 ? -1 : 1;
    seen |= 1U << (int)axis;
  }
  if (seen == 7) return axes;
  return metadata(source, "UpAxis", 1) == 2 ? FF_AFFINE_Z_TO_Y_UP : FF_AFFINE_IDENTITY;
}

/* Notes the file's unit and up axis in the scene, and returns the root's transform with both applied. */
static ff_affine read_frame(const ff_conversion *job, const ff_prepared *prepared) {
  ff_scene *scene = job->scene;
  ff_format format = job->upload->format;
  ff_affine root = to_affine(&job->source->mRootNode->mTransformation);
  if (format == FF_FORMAT_FBX) {
    scene->unit = metadata(job->source, "UnitScaleFactor", 1) / 100;
    scene->upright = fbx_axes(job->source);
  } else if (format == FF_FORMAT_3MF) {
    scene->unit = prepared->unit;
    scene->upright = FF_AFFINE_Z_TO_Y_UP;
  } else if (format == FF_FORMAT_DAE || format == FF_FORMAT_IFC) {
    /* Assimp has put both into the root. */
    scene->unit = hypot(root.m[0][0], hypot(root.m[1][0], root.m[2][0]));
    ff_affine unscale = ff_affine_scaling(1 / scene->unit);
    scene->upright = format == FF_FORMAT_IFC ? FF_AFFINE_Z_TO_Y_UP : ff_affine_multiply(&unscale, &root);
  } else {
    return ff_affine_translation(prepared->origin);
  }
  if (!(scene->unit > 0 && isfinite(scene->unit)))
    ff_refuse("The model declares a unit of %g m. Set its unit, and export it again.", scene->unit);
  scene->declared = true;
  ff_affine scaling = ff_affine_scaling(scene->unit), frame = ff_affine_multiply(&scene->upright, &scaling);
  if (format != FF_FORMAT_IFC) return frame;
  for (int row = 0; row < 3; row++)
    for (int axis = 0; axis < 3; axis++) root.m[row][3] += frame.m[row][axis] * prepared->origin[axis];
  return root;
}

/* Assimp names an IFC node after its class. These are air, or marks on the plan. */
static bool is_ifc_void(const char *name) {
  static const char *const classes[] = {"IfcSpace_", "IfcOpeningElement_", "IfcVirtualElement_",
                                        "IfcAnnotation_", "IfcGrid_"};
  for (size_t i = 0; i < FF_COUNT(classes); i++)
    if (strncasecmp(name, classes[i], strlen(classes[i])) == 0) return true;
  return false;
}

static void place_meshes(walk *state, const visit *at) {
  const ff_conversion *job = &state->job;
  if (job->upload->format == FF_FORMAT_IFC && is_ifc_void(at->node->mName.data)) return;
  const char *name = at->node->mNumMeshes ? ff_strdup(at->node->mName.data) : NULL;
  for (unsigned i = 0; i < at->node->mNumMeshes; i++) {
    unsigned index = at->node->mMeshes[i];
    const struct aiMesh *mesh = index < job->source->mNumMeshes ? job->source->mMeshes[index] : NULL;
    if (!mesh || mesh->mMaterialIndex >= job->source->mNumMaterials)
      ff_refuse("The model names a mesh or a material that it does not hold. Export it again.");
    if (!mesh->mVertices || !(mesh->mPrimitiveTypes & aiPrimitiveType_TRIANGLE)) continue;
    size_t *material = &state->materials[mesh->mMaterialIndex], *part = &state->parts[index];
    if (!*material)
      *material = 1 + ff_assimp_material(job, job->source->mMaterials[mesh->mMaterialIndex], mesh);
    if (!*part) *part = 1 + ff_assimp_part(job, mesh, *material - 1);
    ff_scene_place(
        job->scene,
        (ff_placement){.transform = at->transform, .part = *part - 1, .node_name = name, .mesh_name = ""});
  }
}

static void place_nodes(walk *state, ff_affine root) {
  FF_LIST(visit) stack = {0};
  FF_PUSH(stack, (visit){state->job.source->mRootNode, root});
  while (stack.count) {
    visit at = stack.items[--stack.count];
    place_meshes(state, &at);
    for (unsigned i = at.node->mNumChildren; i-- > 0;) {
      ff_affine local = to_affine(&at.node->mChildren[i]->mTransformation);
      FF_PUSH(stack, (visit){at.node->mChildren[i], ff_affine_multiply(&at.transform, &local)});
    }
  }
  free(stack.items);
}

/* Nobody means most of a model to be invisible. */
static bool is_opacity_inverted(const struct aiScene *source) {
  double invisible = 0, all = 0;
  for (unsigned i = 0; i < source->mNumMeshes; i++) {
    const struct aiMesh *mesh = source->mMeshes[i];
    if (mesh->mMaterialIndex >= source->mNumMaterials) continue;
    all += mesh->mNumFaces;
    if (ff_assimp_opacity(source->mMaterials[mesh->mMaterialIndex]) == 0) invisible += mesh->mNumFaces;
  }
  return invisible > all / 2;
}

void ff_read_foreign(const ff_upload *upload, ff_scene *scene) {
  static ff_prepared (*const preparers[])(const ff_upload *) = {
      [FF_FORMAT_IFC] = ff_prepare_ifc, [FF_FORMAT_FBX] = ff_prepare_fbx, [FF_FORMAT_DAE] = ff_prepare_dae,
      [FF_FORMAT_OBJ] = ff_prepare_obj, [FF_FORMAT_3MF] = ff_prepare_3mf, [FF_FORMAT_PLY] = ff_prepare_ply,
      [FF_FORMAT_STL] = ff_prepare_stl};
  ff_prepared prepared = preparers[upload->format](upload);
  const struct aiScene *source =
      ff_assimp_load(upload, prepared.original.bytes ? prepared.original : ff_bytes_of(prepared.rewritten));
  ff_buffer_free(&prepared.rewritten);
  walk state = {.job = {upload, scene, source, prepared.texture, is_opacity_inverted(source)},
                .parts = ff_alloc(source->mNumMeshes, sizeof(size_t)),
                .materials = ff_alloc(source->mNumMaterials, sizeof(size_t))};
  place_nodes(&state, read_frame(&state.job, &prepared));
  scene->listing = prepared.listing;
  free(prepared.texture);
  free(state.parts);
  free(state.materials);
  aiReleaseImport(source);
  if (scene->placements.count) ff_separate_back_faces(scene);
}
