/* A bone's weight is the harmonic function that is 1 in it and 0 in the others, with its tail cut off. */
#include <stdlib.h>

#include "server/patient/influence.h"
#include "server/patient/laplace.h"

/* Harmonic weights never quite reach 0. Less this much, a joint moves only its own surroundings. */
static const float TAIL = 0.02F;
/* Two branches of the skeleton are rivals, as legs are, unless one is this much smaller, as a kneecap is. */
static const double RIVAL_SHARE = 0.2;

static bool solve_all(const ff_rig *rig, ff_mix *mixes, ff_progress progress, ff_error *error) {
  ff_weight_system system = ff_weight_system_of(rig);
  uint32_t size = system.matrix.size, bones = rig->anatomy->bone_count, first = 0;
  ff_multigrid *grid = ff_multigrid_new(system.matrix);
  ff_four *weights = ff_alloc(size, sizeof *weights);
  for (; first < bones && ff_go_on(progress, (double)first / bones, error); first += 4) {
    ff_solve_weights(&system, grid, first, weights);
    for (size_t node = 0; node < rig->head.node_count; node++)
      for (uint32_t bone = first; bone < first + 4 && bone < bones && system.rows[node] < size; bone++) {
        float weight = weights[system.rows[node]][bone - first];
        if (weight > TAIL / 16) ff_mix_add(&mixes[node], (uint8_t)bone, weight);
      }
  }
  for (size_t node = 0; node < rig->head.node_count; node++)
    if (rig->nodes[node].label) ff_mix_add(&mixes[node], (uint8_t)(rig->nodes[node].label - 1), 1);
  ff_multigrid_free(grid);

  free(weights);
  free(system.rows);
  free(system.pulls.items);
  return first >= bones;
}

/* For each pair of bones on rival branches, 1 + the bone where those fork; otherwise 0. */
static uint8_t *find_forks(const ff_rig *rig, const ff_mix *mixes) {
  const ff_anatomy_part *bones = rig->anatomy->bones;
  int count = (int)rig->anatomy->bone_count;
  double sizes[FF_MAX_BONES] = {0};
  for (size_t node = 0; node < rig->head.node_count; node++) sizes[mixes[node].bones[0]]++;
  for (int bone = count; bone-- > 0;)
    if (bones[bone].parent >= 0) sizes[bones[bone].parent] += sizes[bone];
  uint8_t *forks = ff_alloc(FF_MAX_BONES, FF_MAX_BONES);
  for (int a = 0; a < count; a++)
    for (int b = 0; b < a; b++) {
      int parent = bones[a].parent, above_b = bones[b].parent;
      if (parent < 0) continue;
      bool alike = ff_min(sizes[a], sizes[b]) >= RIVAL_SHARE * ff_max(sizes[a], sizes[b]);
      /* The pair inherits from the one with the later of the two parents in its child's place. */
      int fork = parent == above_b
                     ? alike * (parent + 1)
                     : forks[parent > above_b ? parent * FF_MAX_BONES + b : a * FF_MAX_BONES + above_b];
      forks[a * FF_MAX_BONES + b] = forks[b * FF_MAX_BONES + a] = (uint8_t)fork;
    }
  return forks;
}

/* Rivals cancel, and the bone at their fork takes what they lose. So a thigh's weight ends at the groin. */
static ff_mix settle_rivals(const ff_mix *mix, const uint8_t *forks) {
  ff_mix settled = {0};
  for (int a = 0; a < FF_MIX_SIZE && mix->weights[a] > 0; a++) {
    const uint8_t *fork_with = forks + mix->bones[a] * FF_MAX_BONES;
    float against = 0;
    for (int b = 0; b < FF_MIX_SIZE; b++) against += fork_with[mix->bones[b]] ? mix->weights[b] : 0;
    float lost = (float)ff_min(against, mix->weights[a]);
    ff_mix_add(&settled, mix->bones[a], mix->weights[a] - lost);
    for (int b = 0; b < FF_MIX_SIZE && lost > 0; b++)
      if (fork_with[mix->bones[b]])
        ff_mix_add(&settled, fork_with[mix->bones[b]] - 1, lost * mix->weights[b] / against);
  }
  return settled;
}

bool ff_rig_weigh(ff_rig *rig, ff_progress progress, ff_error *error) {
  ff_mix *mixes = ff_alloc(rig->head.node_count, sizeof *mixes);
  bool solved = solve_all(rig, mixes, progress, error);
  uint8_t *forks = find_forks(rig, mixes);
  for (size_t node = 0; node < rig->head.node_count && solved; node++) {
    ff_mix settled = settle_rivals(&mixes[node], forks);
    rig->node_influences[node] = ff_mix_influence(&settled, TAIL);
  }
  free(forks);
  free(mixes);
  return solved;
}
