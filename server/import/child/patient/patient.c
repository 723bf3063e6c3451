#include "server/import/child/patient/patient.h"

#include <math.h>
#include <stdlib.h>

#include "server/import/child/fit.h"
#include "server/import/child/model.h"
#include "server/import/child/patient/manifest.h"
#include "server/import/child/patient/tissue.h"

static double diagonal(const ff_extent *box) {
  return hypot(box->max[0] - box->min[0], hypot(box->max[1] - box->min[1], box->max[2] - box->min[2]));
}

static double gap_between(const ff_extent *a, const ff_extent *b) {
  double gap = 0;
  for (int axis = 0; axis < 3; axis++)
    gap = hypot(gap, fmax(0, fmax(a->min[axis] - b->max[axis], b->min[axis] - a->max[axis])));
  return gap;
}

/* Each file has its own unit and axes, so it is read into a scene that shares all else with the patient's. */
static ff_extent read_tissue(const ff_upload *upload, const ff_manifest_entry *entry, ff_scene *scene) {
  ff_name_source("In patient.json, %s (\"%.100s\")", entry->label, entry->file->path);
  ff_scene file = ff_scene_empty();
  ff_scene_move_stock(scene, &file);
  ff_upload model = ff_upload_of(upload, entry->file);
  ff_read_model(&model, &file);
  ff_apply_overrides(&file);
  ff_tissue_source tissue = {.part = entry->part,
                             .joint = {entry->joint[0], entry->joint[1], entry->joint[2]}};
  ff_finish_tissue(&file, &tissue.part, scene->tissues.count);
  ff_extent extent = ff_scene_extent(&file);
  ff_scene_move_stock(&file, scene);
  FF_PUSH(scene->placements, file.placements.items[0]);
  FF_PUSH(scene->tissues, tissue);
  free(file.placements.items);
  free(file.listing.positions.items);
  free(file.listing.indices.items);
  ff_name_source("%s", "");
  return extent;
}

/* A joint may lie a little beyond its bone, and further if it is in the parent: a kneecap turns about the
 * end of the thigh bone. */
static void check_joint(const ff_scene *scene, const ff_manifest_entry *bone, const ff_extent *own,
                        const ff_extent *parent, const ff_extent *skin) {
  ff_extent joint;
  ff_affine_apply_exact(&scene->frame, bone->joint, joint.min);
  ff_affine_apply_exact(&scene->frame, bone->joint, joint.max);
  double allowed = fmax(0.2 * diagonal(own), 0.03 * diagonal(skin)), gap = gap_between(&joint, own);
  if (parent && gap_between(&joint, parent) == 0)
    allowed = fmax(allowed, fmin(diagonal(own), 0.1 * diagonal(skin)));
  if (gap <= allowed) return;
  ff_refuse("In patient.json, the joint of %s is far from its bone: [%.6g, %.6g, %.6g] lies %.3g m outside "
            "\"%.100s\", and %.3g m is allowed. Give it in the same unit and axes as the mesh.",
            bone->label, bone->joint[0], bone->joint[1], bone->joint[2], gap, bone->file->path, allowed);
}

/* Every tissue has been given a material of its own. */
static void drop_files_materials(ff_scene *scene) {
  if (scene->images.count)
    ff_warn("A patient's tissues are drawn in plain colours, so its textures were left out.");
  for (size_t i = 0; i < scene->placements.count; i++) {
    size_t *material = &scene->parts.items[scene->placements.items[i].part].material;
    scene->materials.items[i] = scene->materials.items[*material];
    *material = i;
  }
  scene->materials.count = scene->placements.count;
  scene->textures.count = scene->images.count = 0;
}

void ff_read_patient(const ff_upload *upload, ff_scene *scene) {
  ff_manifest manifest = ff_read_manifest(upload);
  ff_apply_overrides(scene); /* to its frame, and so to the joints */
  ff_extent *extents = ff_alloc(manifest.count, sizeof *extents);
  size_t first_bone = 0;
  for (size_t i = 0; i < manifest.count; i++) {
    const ff_manifest_entry *entry = &manifest.items[i];
    extents[i] = read_tissue(upload, entry, scene);
    if (entry->part.layer != FF_LAYER_BONE)
      first_bone++;
    else
      check_joint(scene, entry, &extents[i],
                  entry->part.parent < 0 ? NULL : &extents[first_bone + (size_t)entry->part.parent], extents);
    if (gap_between(&extents[i], extents) > 0 || diagonal(&extents[i]) > 2 * diagonal(extents))
      ff_warn_of_loss(
          "In patient.json, %s (\"%.100s\") lies outside the skin. Are both in one unit and frame?",
          entry->label, entry->file->path);
  }
  drop_files_materials(scene);
  free(extents);
  free(manifest.items);
}
