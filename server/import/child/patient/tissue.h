#pragma once
#include "server/import/child/scene.h"

/* Makes the placements of one tissue into one smooth, welded part of one colour, facing outwards. */
void ff_finish_tissue(ff_scene *file, ff_anatomy_part *tissue, size_t index);
