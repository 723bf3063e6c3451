/* Named meshes as a GLB: where they stand, or with the skeleton and weights that pose them. */
#pragma once
#include "server/world/patients/patient_asset.h"

typedef struct {
  const char *name;
  ff_vec3 position, scale;
  ff_quat rotation;
} ff_glb_root;

/* The anatomy's parts, with their vertices at `positions`. */
ff_buffer ff_posed_glb(const ff_anatomy *anatomy, const float *positions, const ff_glb_root *root);
/* Node i is tissue i, and the skin's joints are the bones, in order. */
ff_buffer ff_rigged_glb(const ff_patient *patient);
