/* Explicit steps. Each level's cells push at a rate of their own, twice the coarser one's, and every point
 * moves at the fastest rate in use, so that momentum is kept where levels meet. */
#include "server/tissue/state.h"

/* Of a step: how far ahead the elements look. Without it, levels of different rates can resonate. */
static const float LOOK_AHEAD = 0.15F;
/* A tool's force is found afresh at least this often. */
static const double LONGEST_WITH_TOOL = 1e-3, LONGEST = 2e-3;
/* Steps at rest have room for this much stiffening, and shorten for no more than the second. With its
 * stretches squared summing to the third, the tissue has blown up. */
static const double SLACK = 1.25, MOST_STIFFENING = 100, MOST_LENGTHS = 1000;
/* The share of its speed that a loose body may lose at one go. */
static const double DAMPING_AT_ONCE = 0.1;

/* Over the square of a cell's diagonal; see ff_element_work. */
static const double HARDENING = 25;

static double stiffness_at(const ff_tissue_model *model, ff_extremes most) {
  double stretch = ff_max(0, most.lengths - 3), shear_share = model->mu / (model->lambda + 2 * model->mu);
  double stiffness = model->material.law == FF_LAW_STVK
                         ? 1 + stretch * (0.4 + shear_share)
                         : ff_max(1, most.areas / 3) + 0.5 * most.swelling * ff_sqrt(most.lengths / 3);
  double least_volume = ff_max(1 - most.swelling, FF_LEAST_VOLUME);
  if (model->material.law != FF_LAW_STVK)
    stiffness += 0.5 * shear_share * (1 / (least_volume * least_volume) - 1);
  if (model->material.law == FF_LAW_MOONEY_RIVLIN) stiffness += 0.3 * stretch * shear_share;
  return ff_clamp((stiffness + most.crushed) / SLACK, 1, MOST_STIFFENING);
}

double ff_tissue_cycles_needed(const ff_tissue *t) {
  double step = t->model->time_step / ff_sqrt(t->stiffness * t->stiffest);
  step = ff_min(step, t->hand_count ? LONGEST_WITH_TOOL : LONGEST);
  return ceil(t->frame.seconds / (step * (1 << FF_FINEST)));
}

static void set_cycles(ff_tissue *t, uint32_t cycles) {
  t->cycles = cycles;
  t->seconds = t->frame.seconds / cycles / (1 << t->deepest);
}

void ff_tissue_plan_steps(ff_tissue *t) {
  double cycles = ff_tissue_cycles_needed(t);
  /* A blow faster than sound must not crush a cell in one step. */
  if (t->touches.count)
    cycles = ff_clamp(ceil(t->fastest * t->frame.seconds / ff_tissue_grain(t->model)), cycles, 8 * cycles);
  set_cycles(t, (uint32_t)cycles);
  t->planned_stiffness =
      pow(t->model->time_step * (1 << FF_FINEST) * cycles / t->frame.seconds, 2) / t->stiffest;
  t->stiffness = 1;
  t->cycle = t->step = 0;
  t->work = 0;
}

void ff_tissue_push_cells(ff_tissue *t, int coarsest, double seconds, int ratio) {
  const ff_tissue_model *model = t->model;
  ff_slots slots = t->slots;
  for (uint32_t i = slots.active_end; i < slots.end; i++)
    slots.probed[i] =
        (slots.probed[slots.parents[i][0]] + slots.probed[slots.parents[i][1]]) * 0.5F + slots.biases[i];
  ff_element_work work = {.law = model->material.law, .moved = slots.probed, .impulses = slots.impulses};
  for (int axis = 0; axis < 3; axis++) work.axes[axis] = ff_pack(model->axes.axis[axis], 0);
  for (int level = t->deepest; level >= coarsest; level--) {
    work.blocks = t->blocks[level];
    work.cell_count = t->leaves[level].count;
    work.seconds = (float)seconds;
    work.hardening = (float)(HARDENING / ff_square(model->levels[level].spacing));
    t->kernel(&work, &t->extremes);
    t->work += (double)work.cell_count;
    seconds *= ratio;
  }
  for (uint32_t i = slots.end; i-- > slots.active_end;) {
    ff_float4 half = slots.impulses[i] * 0.5F;
    slots.impulses[slots.parents[i][0]] += half;
    slots.impulses[slots.parents[i][1]] += half;
    slots.impulses[i] = (ff_float4){0};
  }
}

static void push_points(ff_tissue *t, int coarsest) {
  const ff_tissue_model *model = t->model;
  ff_slots slots = t->slots;
  float seconds = (float)t->seconds;
  ff_tissue_push_cells(t, coarsest, t->seconds, 2);
  ff_float4 fall = ff_pack(ff_scale(t->frame.gravity, t->seconds), 0);
  float kept = model->is_pinned ? (float)(1 / (1 + model->drag * t->seconds)) : 1;
  const float *falls = slots.falls[coarsest];
  for (uint32_t i = 1; i < slots.active_end; i++) {
    slots.speed[i] = slots.speed[i] * kept + slots.impulses[i] * slots.mobilities[i] + fall * falls[i] +
                     slots.biases[i] * seconds;
    slots.impulses[i] = (ff_float4){0};
  }
}

static void move_points(ff_slots slots, float seconds) {
  for (uint32_t i = 1; i < slots.active_end; i++) {
    ff_float4 travel = slots.speed[i] * seconds;
    slots.moved[i] += travel;
    slots.probed[i] = slots.moved[i] + travel * LOOK_AHEAD;
  }
}

static void end_cycle(ff_tissue *t) {
  double stiffness = stiffness_at(t->model, t->extremes);
  t->blew_up = !(t->extremes.lengths < MOST_LENGTHS);
  if (t->blew_up) return;
  t->extremes = (ff_extremes){0};
  t->stiffness = ff_max(t->stiffness, stiffness);
  t->step = 0;
  t->cycle++;
  t->undamped_seconds += t->frame.seconds / t->cycles;
  if (!t->model->is_pinned &&
      (t->undamped_seconds * t->model->drag > DAMPING_AT_ONCE || t->cycle == t->cycles)) {
    ff_tissue_damp_loose(t, t->undamped_seconds);
    t->undamped_seconds = 0;
  }
  while (stiffness > t->planned_stiffness * 1.1) {
    t->planned_stiffness *= 4;
    t->cycle *= 2;
    set_cycles(t, 2 * t->cycles);
  }
}

void ff_tissue_advance(ff_tissue *t, double share) {
  uint32_t steps = 1U << t->deepest;
  while (!t->blew_up && t->cycle + (double)t->step / steps < share * t->cycles) {
    int coarsest = t->step ? t->deepest - __builtin_ctz(t->step) : 0;
    push_points(t, coarsest);
    ff_tissue_meet_obstacles(t, coarsest);
    ff_tissue_meet_hands(t);
    move_points(t->slots, (float)t->seconds);
    if (++t->step == steps) end_cycle(t);
  }
}
