/* From samples to cells. Each connected piece of the material in a grid's box becomes a cell of its own, and
 * two cells share nodes only where material runs from one into the other. */
#pragma once
#include "server/mesher/samples.h"

enum { FF_MAX_SAMPLES_ACROSS = 16 };

/* Sets the cells, their fills and the counts of a lattice whose size is set. A cell's edge has `across`
 * samples, an even number. */
void ff_cells_gather(ff_lattice *lattice, const ff_samples *samples, uint32_t across);
