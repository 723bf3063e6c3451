/* Surfaces of patients and soft objects, what pages need to pose a patient, and saved poses. */
#include <stdlib.h>
#include <string.h>

#include "server/api/assets.h"
#include "server/api/handlers.h"
#include "server/api/patients/glb.h"
#include "server/world/tissues/tissues.h"

#define W FF_WORLD_PATH

/* What a worker writes out, while the object goes on changing. */
typedef struct {
  ff_posture *posture;
  ff_surface soft;
  ff_anatomy anatomy;
  ff_anatomy_part part; /* the one asked for */
  const float *positions;
  ff_glb_root root;
} snapshot;

static void clear_snapshot(void *state) {
  snapshot *s = state;
  ff_posture_release(s->posture);
  free(s->soft.positions.items);
  free(s->soft.indices.items);
  free((char *)s->root.name);
}

static snapshot *snapshot_patient(ff_call *call, const ff_object_spec *spec) {
  snapshot *s = ff_call_state(call, sizeof *s, clear_snapshot);
  s->posture = ff_posture_hold(spec->posed.posture);
  s->anatomy = s->posture->patient->anatomy;
  s->part = s->anatomy.parts[0];
  s->positions = ff_present_figure(&spec->posed)->positions;
  s->root = (ff_glb_root){ff_strdup(*spec->name ? spec->name : "Patient"), spec->position, spec->scale,
                          spec->rotation};
  return s;
}

/* Its surface is in world axes already, and stands in for a skin. */
static snapshot *snapshot_soft(ff_call *call, const ff_object *object) {
  snapshot *s = ff_call_state(call, sizeof *s, clear_snapshot);
  if (!ff_tissues_surface(call->world, object, &s->soft) || !s->soft.indices.count) return NULL;
  s->part = (ff_anatomy_part){"surface", .colour = {0.5F, 0.12F, 0.1F},
                              .vertex_count = (uint32_t)(s->soft.positions.count / 3),
                              .triangle_count = (uint32_t)(s->soft.indices.count / 3)};
  s->anatomy = (ff_anatomy){.part_count = 1, .parts = &s->part, .triangles = s->soft.indices.items};
  s->positions = s->soft.positions.items;
  s->root = (ff_glb_root){ff_strdup(object->spec.name), .scale = ff_splat(1), .rotation.w = 1};
  return s;
}

static bool keep_writing(ff_call *call) {
  return call->out.size < FF_SPOOL_SIZE || call->json_only || ff_call_spool(call);
}

static void write_surface(ff_call *call) {
  const snapshot *s = call->state;
  const ff_anatomy_part *part = &s->part;
  ff_placement placement = {s->root.position, s->root.scale, ff_basis_of(s->root.rotation)};
  ff_buffer_text(&call->out, "{\"positions\":[");
  for (size_t i = 0; i < part->vertex_count && keep_writing(call); i++) {
    ff_vec3 at = ff_to_world(&placement, ff_load(s->positions + 3 * (part->first_vertex + i)));
    ff_buffer_printf(&call->out, "%s%.10g,%.10g,%.10g", i ? "," : "", at.x, at.y, at.z);
  }
  ff_buffer_text(&call->out, "],\"indices\":[");
  int mirrored = placement.scale.x * placement.scale.y * placement.scale.z < 0;
  for (size_t i = 0; i < part->triangle_count && keep_writing(call); i++) {
    const uint32_t *corners = s->anatomy.triangles + 3 * (part->first_triangle + i),
                   first = part->first_vertex;
    ff_buffer_printf(&call->out, "%s%u,%u,%u", i ? "," : "", corners[0] - first,
                     corners[1 + mirrored] - first, corners[2 - mirrored] - first);
  }
  ff_buffer_text(&call->out, "]}");
  if (call->out_file >= 0) ff_call_spool(call);
}

static void write_glb(ff_call *call) {
  const snapshot *s = call->state;
  call->out = ff_posed_glb(&s->anatomy, s->positions, &s->root);
  ff_call_spool(call);
}

static bool choose_tissue(snapshot *s, const char *name) {
  for (uint32_t i = 0; i < s->anatomy.part_count; i++)
    if (strcmp(s->anatomy.parts[i].name, name) == 0) {
      s->part = s->anatomy.parts[i];
      return true;
    }
  return false;
}

static void get_surface(ff_call *call) {
  bool as_glb = ff_query_choice(call, "format", "json|glb", 0);
  const ff_object *object = ff_refused(call) ? NULL : ff_named_object(call);
  if (!object) return;
  const char *tissue = ff_query(call, "tissue");
  snapshot *s =
      object->spec.posed.posture ? snapshot_patient(call, &object->spec) : snapshot_soft(call, object);
  if (!s) {
    ff_refuse(call, 422,
              "Object %s is neither soft nor a patient, so its surface is that of its model or shape.",
              call->id);
  } else if (tissue && !choose_tissue(s, tissue)) {
    ff_refuse(
        call, 422,
        "`tissue` is `%.64s`, which the object does not have. Its asset lists them in `patient.tissues`.",
        tissue);
  } else if (!as_glb ||
             ff_answer_as_file(call, "model/gltf-binary", s->posture ? "patient.glb" : "tissue.glb")) {
    if (tissue) s->anatomy.parts = &s->part, s->anatomy.part_count = 1;
    ff_call_offload(call, call->host->reading, as_glb ? write_glb : write_surface, NULL);
  }
}

static void write_vertices(ff_call *call) {
  const snapshot *s = call->state;
  ff_buffer_add(&call->out, s->positions, 3 * sizeof(float) * s->anatomy.vertex_count);
  if (call->out.size > FF_SPOOL_SIZE) ff_call_spool(call);
}

static void get_vertices(ff_call *call) {
  const ff_object *object = ff_named_object(call);
  if (object && !object->spec.posed.posture) {
    ff_refuse(call, 422, "Object %s is not a patient: its asset has no patient.json.", call->id);
  } else if (object && ff_answer_as_file(call, "application/octet-stream", "vertices.bin")) {
    snapshot_patient(call, &object->spec);
    ff_call_offload(call, call->host->reading, write_vertices, NULL);
  }
}

static void release_patient(void *state) { ff_patient_release(*(ff_patient **)state); }

static void write_rig(ff_call *call) {
  call->out = ff_rigged_glb(*(ff_patient **)call->state);
  call->immutable = ff_call_spool(call);
}

static void get_rig(ff_call *call) {
  const ff_asset *asset = ff_named_asset(call);
  if (asset && !asset->patient) {
    ff_refuse(call, 422, "Asset %s is not a patient: it was uploaded without patient.json.", call->id);
  } else if (asset && ff_answer_as_file(call, "model/gltf-binary", "rig.glb")) {
    *(ff_patient **)ff_call_state(call, sizeof(ff_patient *), release_patient) =
        ff_patient_hold(asset->patient);
    ff_call_offload(call, call->host->reading, write_rig, NULL);
  }
}

const ff_route FF_PATIENT_ROUTES[] = {
    {"GET", W "/objects/{id}/surface", FF_VISITOR, 0, get_surface, NULL},
    {"GET", W "/objects/{id}/vertices", FF_VISITOR, 0, get_vertices, NULL},
    {"GET", W "/assets/{id}/rig", FF_VISITOR, 0, get_rig, NULL},
    {"POST", W "/poses", FF_EDITOR, FF_TAKES_JSON, ff_create_item, NULL},
    {"GET", W "/poses", FF_VISITOR, 0, ff_list_items, NULL},
    {"GET", W "/poses/{id}", FF_VISITOR, 0, ff_get_item, NULL},
    {"PATCH", W "/poses/{id}", FF_EDITOR, FF_TAKES_JSON, ff_patch_item, NULL},
    {"DELETE", W "/poses/{id}", FF_EDITOR, 0, ff_delete_item, NULL},
    {0},
};
