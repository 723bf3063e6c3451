/* Dual quaternion skinning. sdk/src/skinning.ts does the same. */
#pragma once
#include "server/patient/patient.h"

typedef struct {
  ff_quat real, dual;
} ff_dual;

/* Where the pose takes each bone. */
void ff_duals_of(const ff_anatomy *anatomy, const ff_quat *pose, ff_dual *duals);
ff_dual ff_dual_blend(const ff_dual *duals, const ff_influence *influence);
ff_vec3 ff_dual_move(const ff_dual *motion, ff_vec3 point);
