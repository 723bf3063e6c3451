/* Which cells are split: those where the displacement's Laplacian is large, and those under a tool, the most
 * urgent first, for as long as the budget lasts. */
#include <stdlib.h>
#include <string.h>

#include "server/tissue/state.h"

/* A point splits its cells once the Laplacian times its spacing squared passes this share of the finest
 * spacing. They merge at a fraction of that, so as not to flicker. */
static const float SPLIT = 0.35F, MERGE = 0.6F;
/* Splitting changes the sag that called for it, so cells could split and merge for ever, and keep a body
 * awake. Once it has been left alone for a while they merge only when nearly flat, or well over budget. */
static const float LATE_MERGE = 0.1F, LATE_ROOM = 1.3F;
enum { LATE_FRAMES = 60 };
/* And they split only within the least budget of late, which recovers by this much each time. */
static const double RECOVERY = 1.001;
/* An error at the pins turns all that they hold, so it counts for more. */
static const float AT_PINS = 3;
static const float UNDER_TOOL = 1e6F;
/* In steps of a cell: moving the points of one cell, and what a step costs however few there are. */
static const double POINT_WORK = 0.25, STEP_WORK = 30;
enum { ADAPT_EVERY = 3 };

static bool is_late(const ff_tissue *t) { return t->unhandled_frames > LATE_FRAMES; }

/* The size of the Laplacian's terms, so that a saddle does not pass for flat. Points that hold little
 * material count for less, since they move freely and show little. */
static float bend_at(const ff_tissue *t, uint32_t index) {
  const ff_tissue_point *points = t->model->points, *point = &points[index];
  float sum = 0;
  for (int axis = 0; axis < 3; axis++) {
    uint32_t below = point->neighbours[axis][0], above = point->neighbours[axis][1];
    if (below == FF_NO_POINT || above == FF_NO_POINT) continue;
    const ff_float4 *now = t->moved, *rest = t->repose.moved;
    ff_float4 second =
        now[below] + now[above] - 2 * now[index] - (rest[below] + rest[above] - 2 * rest[index]);
    float weight = (float)ff_min(1, 4 * ff_min(point->fill, ff_min(points[below].fill, points[above].fill)));
    sum += weight * ff_dot4(second, second);
  }
  return sqrtf(sum) * (point->pinned ? AT_PINS : 1);
}

static float urge_from_tools(const ff_tissue *t, const ff_tissue_cell *cell, int level) {
  float urge = 0, reach = (float)ff_largest(t->model->levels[level].spacing);
  for (const ff_hand *hand = t->hands; hand < t->hands + t->hand_count; hand++) {
    float share = ff_length4(ff_cell_centre(t->model, cell) - hand->focus) / (hand->radius + reach);
    if (share < 1) urge = fmaxf(urge, UNDER_TOOL * (2 - share));
  }
  return urge;
}

/* Lists the cells that want splitting, each after its parent. */
static void list_urges(ff_tissue *t) {
  const ff_tissue_model *model = t->model;
  float *bends = t->urges + model->levels[FF_FINEST].first_cell,
        scale = 1 / (SPLIT * (float)ff_tissue_grain(model)), merge = is_late(t) ? LATE_MERGE : MERGE;
  for (uint32_t i = 0; i < model->levels[FF_FINEST].first_point; i++)
    bends[i] = t->roles[i] == FF_POINT_COVERED ? 0 : bend_at(t, i) * scale;
  memset(t->urges, 0, model->levels[FF_FINEST].first_cell * sizeof *t->urges);
  t->order.count = 0;
  for (int level = FF_FINEST - 1; level >= 0; level--) {
    for (uint32_t i = model->levels[level].first_cell; i < model->levels[level].end_cell; i++) {
      const ff_tissue_cell *cell = &model->cells[i];
      float bend = 0;
      for (int k = 0; k < 8; k++) bend = bends[cell->corners[k]] > bend ? bends[cell->corners[k]] : bend;
      float urge = (float)ff_max(ff_max(t->split[i] ? bend / merge : bend, t->urges[i]),
                                 urge_from_tools(t, cell, level));
      if (!(urge > 1)) continue;
      if (level) t->urges[cell->parent] = fmaxf(t->urges[cell->parent], urge);
      /* Positive floats sort as their bits do. */
      uint32_t bits;
      memcpy(&bits, &urge, sizeof bits);
      t->order.items[t->order.count++] = (uint64_t)~bits << 32 | i;
    }
  }
}

static int ascending(const void *a, const void *b) {
  return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

static double work_of(const ff_tissue *t, const uint32_t cells[FF_TISSUE_LEVELS]) {
  double stepped = 0, all = 0;
  int deepest = 0;
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) {
    stepped += (double)cells[level] * (1 << level);
    all += cells[level];
    if (cells[level]) deepest = level;
  }
  return (stepped + (POINT_WORK * all + STEP_WORK) * (1 << deepest)) * ff_tissue_cycles_needed(t) /
         t->frame.seconds;
}

/* Marks the listed cells that the budget can split. */
static void choose_affordable(const ff_tissue *t, uint8_t *wanted) {
  uint32_t cells[FF_TISSUE_LEVELS] = {t->model->levels[0].end_cell};
  double room = is_late(t) ? LATE_ROOM : 1;
  for (size_t i = 0; i < t->order.count; i++) {
    uint32_t index = (uint32_t)t->order.items[i];
    int level = 0;
    while (index >= t->model->levels[level].end_cell) level++;
    const ff_tissue_cell *cell = &t->model->cells[index];
    if (level && !wanted[cell->parent]) continue;
    uint32_t after[FF_TISSUE_LEVELS];
    memcpy(after, cells, sizeof after);
    after[level]--;
    after[level + 1] += cell->children;
    if (work_of(t, after) > (t->split[index] ? room * t->frame.budget : t->least_budget)) continue;
    memcpy(cells, after, sizeof after);
    wanted[index] = true;
  }
}

/* Once begun, it takes more than a stall to give up; and it begins only early on, or a budget that wavers
 * would have it begin and give up for ever. */
static bool seeks_repose(const ff_tissue *t) {
  const ff_tissue_model *model = t->model;
  uint32_t finest[FF_TISSUE_LEVELS] = {[FF_FINEST] = model->cell_count - model->levels[FF_FINEST].first_cell};
  double room = t->repose.is_sought ? 2 : !is_late(t);
  return t->frame.adaptive && model->is_pinned && !t->repose.is_known && !t->hand_count &&
         ff_square(t->frame.gravity) > 0 && work_of(t, finest) <= room * t->frame.budget;
}

void ff_tissue_adapt(ff_tissue *t) {
  uint32_t splittable = t->model->levels[FF_FINEST].first_cell;
  uint8_t *wanted = t->counts;
  if (t->frame.adaptive && t->frames % ADAPT_EVERY) return;
  t->repose.is_sought = seeks_repose(t);
  t->least_budget = is_late(t) ? ff_min(t->least_budget * RECOVERY, t->frame.budget) : t->frame.budget;
  memset(wanted, 0, splittable);
  if (t->repose.is_sought) {
    memset(wanted, true, splittable);
  } else if (t->frame.adaptive) {
    list_urges(t);
    qsort(t->order.items, t->order.count, sizeof *t->order.items, ascending);
    choose_affordable(t, wanted);
  } else {
    memset(wanted, true, t->model->levels[t->frame.level].first_cell);
  }
  t->must_regroup |= memcmp(wanted, t->split, splittable) != 0;
  memcpy(t->split, wanted, splittable);
}
