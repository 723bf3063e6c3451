/* Which points of a grid a surface encloses. Lines along each axis vote, so a hole spoils only a minority. */
#pragma once
#include "server/mesher/mesher.h"

/* Shifted left by the axis. A gap means that the line leaves the material before the next sample. */
enum { FF_SAMPLE_VOTE = 1, FF_SAMPLE_GAP = 8 };

typedef struct {
  ff_vec3 origin, step; /* the first sample, and the way to the next */
  uint32_t size[3];
  uint8_t *marks;    /* x runs fastest; zero for most samples outside */
  bool *abstains[3]; /* by line: it passed through a hole */
} ff_samples;

/* Fills in the marks of a grid whose origin, step and size are set. Fails if that takes too much work. */
bool ff_samples_take(ff_samples *samples, ff_shell shell, ff_error *error);
void ff_samples_free(ff_samples *samples);

static inline size_t ff_samples_index(const ff_samples *samples, const uint32_t at[3]) {
  return at[0] + (size_t)samples->size[0] * (at[1] + (size_t)samples->size[1] * at[2]);
}

static inline bool ff_samples_hold(const ff_samples *samples, const uint32_t at[3]) {
  int votes = samples->marks[ff_samples_index(samples, at)] & 7, lead = 0;
  if (votes == 0 || votes == 7) return votes;
  for (int axis = 0; axis < 3; axis++) {
    int u = (axis + 1) % 3, v = (axis + 2) % 3;
    if (!samples->abstains[axis][at[u] + (size_t)samples->size[u] * at[v]])
      lead += votes >> axis & 1 ? 1 : -1;
  }
  return lead >= 0;
}
