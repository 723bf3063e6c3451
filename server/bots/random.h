#pragma once
#include <stdint.h>

/* SplitMix64: eight bytes of state for each bot, so its walk depends on no other's timing. */
static inline uint64_t ff_bot_random(uint64_t *state) {
  uint64_t mixed = *state += 0x9e3779b97f4a7c15U;
  mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9U;
  mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111ebU;
  return mixed ^ mixed >> 31;
}

static inline double ff_bot_between(uint64_t *state, double low, double high) {
  return low + (high - low) * (double)(ff_bot_random(state) >> 11) * 0x1p-53;
}
