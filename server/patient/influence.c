#include "server/patient/influence.h"

void ff_mix_add(ff_mix *mix, uint8_t bone, float weight) {
  if (!(weight > 0)) return;
  int at = 0;
  while (at < FF_MIX_SIZE - 1 && mix->weights[at] > 0 && mix->bones[at] != bone) at++;
  if (mix->bones[at] == bone) weight += mix->weights[at];
  if (weight < mix->weights[at]) return;
  for (; at > 0 && mix->weights[at - 1] < weight; at--) {
    mix->bones[at] = mix->bones[at - 1];
    mix->weights[at] = mix->weights[at - 1];
  }
  mix->bones[at] = bone;
  mix->weights[at] = weight;
}

ff_influence ff_mix_influence(const ff_mix *mix, float least) {
  float cut = (float)ff_max(least, mix->weights[FF_INFLUENCES]), sum = 0;
  ff_influence influence = {{mix->bones[0]}, {1}};
  if (!(mix->weights[0] > cut)) return influence;
  for (int k = 0; k < FF_INFLUENCES && mix->weights[k] > cut; k++) {
    influence.bones[k] = mix->bones[k];
    sum += influence.weights[k] = mix->weights[k] - cut;
  }
  for (int k = 0; k < FF_INFLUENCES; k++) influence.weights[k] /= sum;
  return influence;
}
