#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/json_write.h"
#include "server/refine/box_tree.h"
#include "server/world/object.h"

static int find_bone(const ff_anatomy *anatomy, const char *name) {
  int bone = (int)anatomy->bone_count - 1;
  while (bone >= 0 && strcmp(anatomy->bones[bone].name, name) != 0) bone--;
  return bone;
}

static void read_pose(const ff_fields *fields, const ff_anatomy *anatomy, ff_posture *into) {
  const cJSON *pose = ff_field(fields, "pose");
  if (!pose || cJSON_IsNull(pose)) return;
  if (!cJSON_IsObject(pose) || cJSON_GetArraySize(pose) > FF_MAX_BONES) {
    ff_field_refuse(fields, "pose",
                    "must be an object that gives at most %d bones a rotation [x,y,z,w] each.", FF_MAX_BONES);
    return;
  }
  char prefix[64];
  ff_fields turns = ff_fields_in(fields, "pose", NULL, prefix);
  for (const cJSON *turn = pose->child; turn && ff_fields_ok(fields); turn = turn->next) {
    int bone = anatomy ? find_bone(anatomy, turn->string) : 0;
    if (bone < 0 || strlen(turn->string) >= FF_ANATOMY_NAME_SIZE)
      ff_field_refuse(
          fields, "pose",
          "names `%.64s`, which is no bone of the patient. Its asset lists them in `patient.bones`.",
          turn->string);
    else if (ff_field(&turns, turn->string) != turn)
      ff_field_refuse(&turns, turn->string, "is given twice.");
    else
      into->named[bone] = ff_field_rotation(&turns, turn->string, &into->rotations[bone]);
  }
}

void ff_pose_check(const ff_fields *fields, const ff_anatomy *anatomy) {
  read_pose(fields, anatomy, &(ff_posture){0});
}

static bool are_alike(const ff_posture *a, const ff_posture *b) {
  bool alike = a->patient == b->patient && memcmp(a->named, b->named, sizeof a->named) == 0;
  for (int i = 0; i < 4 * FF_MAX_BONES; i++)
    alike &= fabs(a->rotations[i / 4].at[i % 4] - b->rotations[i / 4].at[i % 4]) < 1e-12;
  return alike;
}

static void refuse_on_others(const ff_fields *fields) {
  static const char *const NAMES[] = {"pose", "relax"};
  for (size_t i = 0; i < FF_COUNT(NAMES); i++) {
    const cJSON *value = ff_field(fields, NAMES[i]);
    if (value && !cJSON_IsNull(value) && !cJSON_IsFalse(value))
      ff_field_refuse(fields, NAMES[i],
                      "is only for a patient: an asset uploaded as a ZIP with patient.json.");
  }
}

void ff_pose_spec_read(ff_object_spec *spec, const ff_fields *fields) {
  ff_patient *patient = spec->asset ? spec->asset->patient : NULL;
  ff_pose_spec before = spec->posed, *posed = &spec->posed;
  *posed = (ff_pose_spec){0};
  if (!patient) {
    refuse_on_others(fields);
    return;
  }
  if (spec->body == FF_BODY_DYNAMIC || spec->body == FF_BODY_SOFT)
    ff_field_refuse(fields, "body",
                    "must be static or kinematic for a patient, whose pose decides its shape.");
  if (spec->collider == FF_COLLIDER_LEARNED) spec->collider = FF_COLLIDER_EXACT;

  ff_posture asked = {.holds = 1, .patient = patient};
  for (int i = 0; i < FF_MAX_BONES; i++) asked.rotations[i].w = 1;
  read_pose(fields, &patient->anatomy, &asked);
  bool keeps_pose = before.posture && before.posture->patient == patient && !ff_field(fields, "pose");
  posed->relax = keeps_pose && before.relax;
  posed->gave_relax = ff_field_bool(fields, "relax", &posed->relax);
  if (!ff_fields_ok(fields)) return;
  if (keeps_pose || (before.posture && are_alike(before.posture, &asked))) {
    posed->posture = ff_posture_hold(before.posture);
  } else {
    posed->posture = ff_memdup(&asked, sizeof asked);
    ff_patient_hold(patient);
  }
}

void ff_pose_spec_write(ff_buffer *out, const ff_pose_spec *posed) {
  const ff_posture *posture = posed->posture;
  const ff_anatomy *anatomy = &posture->patient->anatomy;
  ff_json_open(out, "pose", '{');
  for (uint32_t i = 0; i < anatomy->bone_count; i++)
    if (posture->named[i]) ff_json_numbers(out, anatomy->bones[i].name, posture->rotations[i].at, 4);
  ff_json_close(out, '}');
  ff_json_bool(out, "relax", posed->relax);
}

void ff_pose_status_write(ff_buffer *out, const ff_pose_spec *posed) {
  ff_json_bool(out, "relaxed", posed->relax && !ff_awaits_relaxing(posed));
  if (ff_awaits_relaxing(posed))
    ff_json_number(out, "relax_progress", round(100 * posed->posture->progress) / 100);
}

const ff_figure *ff_present_figure(const ff_pose_spec *posed) {
  if (!posed->posture || !posed->posture->skinned.positions) return NULL;
  return posed->relax && !ff_awaits_relaxing(posed) ? &posed->posture->relaxed : &posed->posture->skinned;
}

void ff_posture_skin(ff_posture *posture) {
  const ff_patient *patient = posture->patient;
  float *positions = ff_alloc(patient->anatomy.vertex_count, 3 * sizeof(float));
  ff_rig_skin(&patient->rig, posture->rotations, positions);
  posture->skinned = ff_figure_of(&patient->anatomy, positions);
}

ff_figure ff_figure_of(const ff_anatomy *anatomy, float *positions) {
  uint32_t count = anatomy->parts->triangle_count;
  ff_triangle *triangles = ff_alloc(count, sizeof *triangles);
  for (size_t i = 0; i < 3 * (size_t)count; i++)
    memcpy(triangles[i / 3].corner[i % 3], positions + 3 * (size_t)anatomy->triangles[i], 3 * sizeof(float));
  ff_figure figure = {positions, ff_exact_map(triangles, count), ff_box_empty()};
  figure.bounds = ff_node_box(figure.map.nodes);
  for (size_t i = 0; i < anatomy->vertex_count; i++)
    figure.bounds = ff_box_with(figure.bounds, ff_load(positions + 3 * i));
  return figure;
}

void ff_figure_free(ff_figure *figure) {
  free(figure->positions);
  ff_map_free(&figure->map);
}

ff_posture *ff_posture_hold(ff_posture *posture) {
  posture->holds++;
  return posture;
}

void ff_posture_release(ff_posture *posture) {
  if (!posture || --posture->holds) return;
  ff_figure_free(&posture->skinned);
  ff_figure_free(&posture->relaxed);
  ff_patient_release(posture->patient);
  free(posture);
}
