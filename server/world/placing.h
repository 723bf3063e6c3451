/* Finding room for an avatar that joins, respawns, or has an object put on top of it. */
#pragma once
#include "server/world/occupants.h"

/* It stops moving until `ff_try_placing` succeeds. */
void ff_place_at(ff_occupant *occupant, ff_vec3 feet);
/* Moves it to the nearest free place. Fails while the map there is still being mended. */
bool ff_try_placing(ff_world *world, ff_occupant *occupant);
