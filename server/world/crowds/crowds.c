#include "server/world/crowds/crowds.h"

const ff_simulation FF_CROWDS = {0};

uint32_t ff_pedestrian_count(const ff_world *world) { return world->crowds != NULL; }
