/* A pinned body is first let come to rest on the finest level. That repose is then kept exact however coarse
 * the active cells are: inactive points keep the detail that they had in it, and each active point gets a
 * constant force that makes up for the coarser cells' error there. So only what a tool adds needs refining.
 */
#include <string.h>

#include "server/tissue/state.h"

/* Leaves in the slots' impulses the force on each active point in repose. */
static void find_forces(ff_tissue *t) {
  ff_slots *slots = &t->slots;
  ff_extremes extremes = t->extremes;
  for (uint32_t i = 1; i < slots->active_end; i++) slots->probed[i] = t->repose.moved[slots->points[i]];
  ff_tissue_push_cells(t, 0, 1, 1);
  t->extremes = extremes;
  for (uint32_t i = 1; i < slots->active_end; i++) {
    slots->impulses[i] += ff_pack(t->repose.gravity, 0) * slots->masses[i][3];
    slots->probed[i] = slots->moved[i];
  }
}

void ff_tissue_keep_repose(ff_tissue *t) {
  const ff_tissue_model *model = t->model;
  ff_repose *repose = &t->repose;
  repose->is_known = t->must_regroup = true;
  repose->is_sought = false;
  repose->gravity = t->frame.gravity;
  memcpy(repose->moved, t->moved, model->point_count * sizeof *t->moved);
  memset(repose->forces, 0, model->point_count * sizeof *repose->forces);
  find_forces(t);
  for (uint32_t i = 1; i < t->slots.active_end; i++) {
    repose->forces[t->slots.points[i]] = t->slots.impulses[i];
    t->slots.impulses[i] = (ff_float4){0};
  }
  for (uint32_t i = model->levels[1].first_point; i < model->point_count; i++) {
    const ff_tissue_point *point = &model->points[i];
    repose->details[i] = t->moved[i] - (t->moved[point->parents[0]] + t->moved[point->parents[1]]) *
                                           (point->pinned ? 0 : 0.5F);
  }
}

void ff_tissue_forget_repose(ff_tissue *t) {
  t->repose.is_known = false;
  t->must_regroup = true;
  memset(t->repose.moved, 0, t->model->point_count * sizeof(ff_float4));
  memset(t->repose.details, 0, t->model->point_count * sizeof(ff_float4));
}

void ff_tissue_balance_repose(ff_tissue *t) {
  const ff_tissue_model *model = t->model;
  ff_slots *slots = &t->slots;
  memset(slots->biases, 0, slots->active_end * sizeof *slots->biases);
  if (!t->repose.is_known) return;
  /* What bore on the finest points then, such as a table, now bears on the active ones above them. */
  ff_float4 *forces = t->repose.forces;
  memset(forces, 0, model->levels[FF_FINEST].first_point * sizeof *forces);
  for (uint32_t i = model->point_count; i-- > model->levels[1].first_point;) {
    if (t->roles[i] == FF_POINT_ACTIVE || t->roles[i] == FF_POINT_REFINED || model->points[i].pinned)
      continue;
    forces[model->points[i].parents[0]] += forces[i] * 0.5F;
    forces[model->points[i].parents[1]] += forces[i] * 0.5F;
  }
  find_forces(t);
  for (uint32_t i = 1; i < slots->active_end; i++) {
    slots->biases[i] = (forces[slots->points[i]] - slots->impulses[i]) * slots->mobilities[i];
    slots->impulses[i] = (ff_float4){0};
  }
}
