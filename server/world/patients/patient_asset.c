#include "server/world/patients/patient_asset.h"

#include <stdlib.h>

#include "server/base/alloc.h"
#include "server/base/json_write.h"

ff_patient *ff_patient_new(ff_buffer anatomy_bytes, ff_buffer rig_bytes) {
  ff_patient *patient = FF_NEW(ff_patient);
  *patient = (ff_patient){.holds = 1, .anatomy_bytes = anatomy_bytes, .rig_bytes = rig_bytes};
  if (ff_anatomy_read(anatomy_bytes.bytes, anatomy_bytes.size, &patient->anatomy) &&
      ff_rig_read(&patient->rig, &patient->anatomy, &rig_bytes))
    return patient;
  ff_patient_release(patient);
  return NULL;
}

ff_patient *ff_patient_hold(ff_patient *patient) {
  patient->holds++;
  return patient;
}

void ff_patient_release(ff_patient *patient) {
  if (!patient || --patient->holds) return;
  ff_buffer_free(&patient->anatomy_bytes);
  ff_buffer_free(&patient->rig_bytes);
  free(patient);
}

const char *ff_tissue_kind(const ff_anatomy_part *part) {
  static const char *const KINDS[] = {"skin", "organ", "bone"};
  return KINDS[part->layer];
}

void ff_patient_describe(ff_buffer *out, const ff_patient *patient) {
  const ff_anatomy *anatomy = &patient->anatomy;
  const ff_rig_header *head = &patient->rig.head;
  ff_json_open(out, "patient", '{');
  ff_json_number(out, "tetrahedra", (double)head->cell_count * FF_CELL_TETS);
  ff_json_number(out, "nodes", head->node_count);
  ff_json_number(out, "spacing", ff_largest(head->spacing));
  ff_json_number(out, "volume", head->volume);
  ff_json_open(out, "bones", '[');
  for (const ff_anatomy_part *bone = anatomy->bones; bone < anatomy->bones + anatomy->bone_count; bone++) {
    ff_json_open(out, NULL, '{');
    ff_json_string(out, "name", bone->name);
    ff_json_string(out, "parent", bone->parent < 0 ? NULL : anatomy->bones[bone->parent].name);
    ff_json_numbers(out, "joint", ff_load(bone->joint).at, 3);
    ff_json_close(out, '}');
  }
  ff_json_close(out, ']');
  ff_json_open(out, "tissues", '[');
  for (const ff_anatomy_part *part = anatomy->parts; part < anatomy->parts + anatomy->part_count; part++) {
    ff_json_open(out, NULL, '{');
    ff_json_string(out, "name", part->name);
    ff_json_string(out, "kind", ff_tissue_kind(part));
    ff_json_number(out, "vertices", part->vertex_count);
    ff_json_number(out, "triangles", part->triangle_count);
    ff_json_close(out, '}');
  }
  ff_json_close(out, ']');
  ff_json_close(out, '}');
}
