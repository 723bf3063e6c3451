/* Burying a lane's targets. */
#pragma once
#include "server/training/drill.h"

/* The next number in [0, 1) from a seed, the same on every machine. */
double ff_draw_share(uint64_t *seed);
/* Gives each target a new place and depth in the lane. Higher levels bury them deeper and nearer together. */
void ff_bury_targets(const ff_drill *drill, ff_layout *layout, uint64_t seed);
size_t ff_count_mines(const ff_layout *layout);
