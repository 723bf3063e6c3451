/* Short lists of bones' weights. */
#pragma once
#include "server/patient/patient.h"

enum { FF_MIX_SIZE = 8 };

/* The heaviest few of the weights added so far, heaviest first. Zeroed, it is empty. */
typedef struct {
  uint8_t bones[FF_MIX_SIZE];
  float weights[FF_MIX_SIZE];
} ff_mix;

/* Adds to the bone's weight, if `weight` is positive. */
void ff_mix_add(ff_mix *mix, uint8_t bone, float weight);
/* Lowers every weight by `least`, or by more if too many would be left, and scales the rest to sum to 1.
 * Unlike cutting the list short, that leaves no step in the skin. */
ff_influence ff_mix_influence(const ff_mix *mix, float least);
