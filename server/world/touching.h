/* What follows from an avatar's step: contacts to log, ghosts to mend, and the way ahead to prepare. */
#pragma once
#include "server/world/occupants.h"

void ff_after_step(ff_world *world, ff_occupant *occupant, ff_move move, const ff_touches *touches);
