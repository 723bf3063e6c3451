/* A patient's tissues and preparation. They never change, and workers share them by counting their holds. */
#pragma once
#include <stdatomic.h>

#include "server/patient/patient.h"

enum { FF_FEWEST_TETRAHEDRA = 1000, FF_DEFAULT_TETRAHEDRA = 250000, FF_MOST_TETRAHEDRA = 4000000 };

typedef struct {
  atomic_uint holds;
  ff_buffer anatomy_bytes, rig_bytes;
  ff_anatomy anatomy;
  ff_rig rig;
} ff_patient;

/* Takes over both buffers. NULL if they are damaged. */
ff_patient *ff_patient_new(ff_buffer anatomy_bytes, ff_buffer rig_bytes);
ff_patient *ff_patient_hold(ff_patient *patient);
void ff_patient_release(ff_patient *patient);
/* The member `patient` of its asset. */
void ff_patient_describe(ff_buffer *out, const ff_patient *patient);
const char *ff_tissue_kind(const ff_anatomy_part *part);
