/* From which cells are split to which points are active, ghosts or inactive, and the arrays that steps use.
 */
#include <string.h>

#include "server/tissue/state.h"

enum { USED = 0x80 };

/* Counts for each point the cells around it that no coarser one stands for, and marks those of leaves. */
static void find_leaves(ff_tissue *t, int level) {
  const ff_tissue_model *model = t->model;
  t->leaves[level].count = 0;
  t->use[level] = (ff_level_use){0};
  for (uint32_t i = model->levels[level].first_cell; i < model->levels[level].end_cell; i++) {
    const ff_tissue_cell *cell = &model->cells[i];
    if (level && !t->split[cell->parent]) continue;
    for (int k = 0; k < 8; k++)
      t->counts[cell->corners[k]] = (uint8_t)((t->counts[cell->corners[k]] + 1) | (t->split[i] ? 0 : USED));
    if (t->split[i] || cell->pinned) continue;
    t->leaves[level].items[t->leaves[level].count++] = i;
    t->use[level].tetrahedra += cell->tetrahedra;
    t->deepest = level;
  }
}

/* Finest first, since a ghost needs its parents, which may then be ghosts too. */
static void give_roles(ff_tissue *t) {
  const ff_tissue_model *model = t->model;
  for (uint32_t i = model->point_count; i--;) {
    const ff_tissue_point *point = &model->points[i];
    bool used = t->counts[i] & USED, covered = (t->counts[i] & ~USED) < point->valence;
    /* A pinned point follows nothing. */
    if (used && covered && !point->pinned) {
      t->roles[i] = FF_POINT_GHOST;
      t->counts[point->parents[0]] |= USED;
      t->counts[point->parents[1]] |= USED;
    } else {
      t->roles[i] = used ? FF_POINT_ACTIVE : covered ? FF_POINT_COVERED : FF_POINT_REFINED;
    }
  }
}

static void give_slots(ff_tissue *t, ff_point_role role) {
  ff_slots *slots = &t->slots;
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) {
    uint32_t before = slots->end;
    for (uint32_t i = t->model->levels[level].first_point; i < t->model->levels[level].end_point; i++) {
      if (t->roles[i] != role) continue;
      const ff_tissue_point *point = &t->model->points[i];
      uint32_t slot = t->slot_of[i] = slots->end++;
      slots->points[slot] = i;
      slots->moved[slot] = slots->probed[slot] = point->pinned ? t->repose.moved[i] : t->moved[i];
      slots->speed[slot] = point->pinned ? (ff_float4){0} : t->speed[i];
      slots->biases[slot] = t->repose.details[i];
      slots->masses[slot] = slots->impulses[slot] = (ff_float4){0};
      for (int end = 0; end < 2 && role == FF_POINT_GHOST; end++)
        slots->parents[slot][end] = t->slot_of[point->parents[end]];
    }
    *(role == FF_POINT_GHOST ? &t->use[level].ghosts : &t->use[level].points) = slots->end - before;
  }
}

static void pack_cells(ff_tissue *t, int level) {
  size_t count = t->leaves[level].count;
  memset(&t->blocks[level][count / FF_BLOCK_CELLS], 0, sizeof(ff_block));
  for (size_t i = 0; i < count; i++) {
    uint32_t index = t->leaves[level].items[i];
    const ff_tissue_cell *cell = &t->model->cells[index];
    ff_block *block = &t->blocks[level][i / FF_BLOCK_CELLS];
    size_t lane = i % FF_BLOCK_CELLS;
    for (int k = 0; k < 8; k++) {
      uint32_t slot = t->slot_of[cell->corners[k]];
      block->corners[k][lane] = slot * sizeof(ff_float4);
      t->slots.masses[slot][level] += cell->masses[k];
    }
    for (int k = 0; k < 12; k++) block->weights[k / 4][k % 4][lane] = cell->weights[k / 4][k % 4];
    block->shear[lane] = cell->shear * t->stiffening[index];
    block->dilation[lane] = cell->dilation;
    block->bending[lane] = cell->bending * t->stiffening[index];
  }
}

static void weigh_points(ff_tissue *t) {
  ff_slots *slots = &t->slots;
  for (uint32_t i = slots->end; i-- > slots->active_end;)
    for (int end = 0; end < 2; end++) slots->masses[slots->parents[i][end]] += slots->masses[i] * 0.5F;
  for (uint32_t i = 1; i < slots->active_end; i++) {
    ff_float4 masses = slots->masses[i];
    float mass = slots->masses[i][3] = masses[0] + masses[1] + masses[2], steps = 0;
    slots->mobilities[i] = mass > 0 && !t->model->points[slots->points[i]].pinned ? 1 / mass : 0;
    for (int level = t->deepest; level >= 0; level--) {
      steps += masses[level] * slots->mobilities[i] * (float)(1 << (t->deepest - level));
      slots->falls[level][i] = steps;
    }
  }
}

void ff_tissue_regroup(ff_tissue *t) {
  memset(t->counts, 0, t->model->point_count);
  t->deepest = 0;
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) find_leaves(t, level);
  give_roles(t);
  t->slots.end = 1;
  give_slots(t, FF_POINT_ACTIVE);
  t->slots.active_end = t->slots.end;
  give_slots(t, FF_POINT_GHOST);
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) pack_cells(t, level);
  weigh_points(t);
  ff_tissue_balance_repose(t);
  t->must_regroup = false;
}

void ff_tissue_spread(const ff_tissue *t, ff_float4 *values, const ff_float4 *details) {
  const ff_tissue_model *model = t->model;
  for (uint32_t i = model->levels[1].first_point; i < model->point_count; i++) {
    const ff_tissue_point *point = &model->points[i];
    if (t->roles[i] != FF_POINT_GHOST && t->roles[i] != FF_POINT_COVERED) continue;
    values[i] = (values[point->parents[0]] + values[point->parents[1]]) * (point->pinned ? 0 : 0.5F);
    if (details) values[i] += details[i];
  }
  for (uint32_t i = model->levels[FF_FINEST].first_point; i--;)
    if (t->roles[i] == FF_POINT_REFINED) values[i] = ff_mixed(&model->finer[i], values);
}

void ff_tissue_unpack(ff_tissue *t) {
  for (uint32_t i = 1; i < t->slots.active_end; i++) t->moved[t->slots.points[i]] = t->slots.moved[i];
  ff_tissue_spread(t, t->moved, t->repose.details);
  const ff_tissue_sample *samples = t->model->samples.items;
  ff_float4 low = ff_pack(ff_splat(FF_FAR), 0), high = -low;
  for (size_t i = 0; i < t->model->samples.count; i++) {
    ff_float4 place = t->samples[i] = samples[i].rest + ff_mixed(&samples[i].mix, t->moved);
    for (int axis = 0; axis < 4; axis++) {
      low[axis] = place[axis] < low[axis] ? place[axis] : low[axis];
      high[axis] = place[axis] > high[axis] ? place[axis] : high[axis];
    }
  }
  t->bounds = (ff_box){ff_tissue_world(t, low), ff_tissue_world(t, high)};
}
