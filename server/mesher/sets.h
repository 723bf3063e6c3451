/* Disjoint sets of small integers, each named by its least member. */
#pragma once
#include <stdint.h>

#include "server/base/alloc.h"

static inline uint32_t *ff_sets_new(size_t count) {
  uint32_t *sets = ff_alloc(count, sizeof *sets);
  for (size_t i = 0; i < count; i++) sets[i] = (uint32_t)i;
  return sets;
}

static inline uint32_t ff_sets_find(uint32_t *sets, uint32_t member) {
  while (sets[member] != member) member = sets[member] = sets[sets[member]];
  return member;
}

static inline void ff_sets_join(uint32_t *sets, uint32_t a, uint32_t b) {
  a = ff_sets_find(sets, a);
  b = ff_sets_find(sets, b);
  sets[a > b ? a : b] = a > b ? b : a;
}

/* Replaces each entry by its set's number, counted in the order of first members. Returns the count. */
static inline uint32_t ff_sets_number(uint32_t *sets, size_t count) {
  uint32_t next = 0;
  for (size_t i = 0; i < count; i++) sets[i] = sets[i] == i ? next++ : sets[sets[i]];
  return next;
}
