#include "server/patient/skinning.h"

static double dot4(ff_quat a, ff_quat b) { return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w; }

ff_vec3 ff_dual_move(const ff_dual *motion, ff_vec3 point) {
  ff_quat real = motion->real,
          half = ff_compose(motion->dual, (ff_quat){{-real.x, -real.y, -real.z, real.w}});
  ff_basis turn = ff_basis_of(real);
  return ff_along(ff_turn(&turn, point), ff_v3(half.x, half.y, half.z), 2 / dot4(real, real));
}

void ff_duals_of(const ff_anatomy *anatomy, const ff_quat *pose, ff_dual *duals) {
  for (uint32_t i = 0; i < anatomy->bone_count; i++) {
    const ff_anatomy_part *bone = &anatomy->bones[i];
    ff_dual parent = bone->parent < 0 ? (ff_dual){.real.w = 1} : duals[bone->parent];
    ff_quat real = ff_compose(parent.real, pose[i]);
    ff_basis turn = ff_basis_of(real);
    ff_vec3 joint = ff_load(bone->joint), shift = ff_sub(ff_dual_move(&parent, joint), ff_turn(&turn, joint));
    duals[i] = (ff_dual){real, ff_compose((ff_quat){{shift.x / 2, shift.y / 2, shift.z / 2, 0}}, real)};
  }
}

ff_dual ff_dual_blend(const ff_dual *duals, const ff_influence *influence) {
  ff_dual sum = {0};
  for (int k = 0; k < FF_INFLUENCES && influence->weights[k] > 0; k++) {
    const ff_dual *bone = &duals[influence->bones[k]];
    double weight = dot4(bone->real, duals[influence->bones[0]].real) < 0 ? -influence->weights[k]
                                                                          : influence->weights[k];
    for (int i = 0; i < 4; i++)
      sum.real.at[i] += weight * bone->real.at[i], sum.dual.at[i] += weight * bone->dual.at[i];
  }
  return sum;
}

void ff_rig_skin(const ff_rig *rig, const ff_quat *pose, float *positions) {
  ff_dual duals[FF_MAX_BONES];
  ff_duals_of(rig->anatomy, pose, duals);
  for (size_t i = 0; i < rig->head.vertex_count; i++) {
    ff_dual blend = ff_dual_blend(duals, &rig->influences[i]);
    ff_vec3 moved = ff_dual_move(&blend, ff_load(rig->anatomy->positions + 3 * i));
    for (int axis = 0; axis < 3; axis++) positions[3 * i + axis] = (float)moved.at[axis];
  }
}
