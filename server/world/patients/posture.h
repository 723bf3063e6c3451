/* The fields of a patient's object, and the shapes that its pose gives it. */
#pragma once
#include "protocol/geometry/map.h"
#include "server/world/fields.h"
#include "server/world/patients/patient_asset.h"

struct ff_object_spec;

typedef struct {
  float *positions; /* of every tissue, in the asset's axes; NULL until it is made, and constant after */
  ff_map map;       /* of the skin */
  ff_box bounds;
} ff_figure;

/* One pose of one object. Edits that leave the pose alone pass it on, and workers hold it. */
typedef struct {
  atomic_uint holds;
  ff_patient *patient;
  ff_quat rotations[FF_MAX_BONES];
  bool named[FF_MAX_BONES];
  ff_figure skinned, relaxed;
  double progress; /* of relaxing */
} ff_posture;

typedef struct {
  ff_posture *posture; /* NULL unless the object is a patient */
  bool relax, gave_relax;
} ff_pose_spec;

#define FF_POSE_FIELDS "pose", "relax", "relaxed", "relax_progress"

/* Last of an object's fields. `spec->posed` starts as a plain copy of the edited object's, and has a hold of
 * its own unless a field is refused. */
void ff_pose_spec_read(struct ff_object_spec *spec, const ff_fields *fields);
void ff_pose_spec_write(ff_buffer *out, const ff_pose_spec *posed);
void ff_pose_status_write(ff_buffer *out, const ff_pose_spec *posed);
/* Checks the member `pose`. With no `anatomy`, any bones' names will do. */
void ff_pose_check(const ff_fields *fields, const ff_anatomy *anatomy);

static inline bool ff_awaits_relaxing(const ff_pose_spec *posed) {
  return posed->relax && !posed->posture->relaxed.positions;
}
/* What the object looks like now; NULL unless it is a patient, and prepared. */
const ff_figure *ff_present_figure(const ff_pose_spec *posed);

/* For workers. */
void ff_posture_skin(ff_posture *posture);
/* For workers. Takes over `positions`. */
ff_figure ff_figure_of(const ff_anatomy *anatomy, float *positions);
void ff_figure_free(ff_figure *figure);
ff_posture *ff_posture_hold(ff_posture *posture);
void ff_posture_release(ff_posture *posture);
