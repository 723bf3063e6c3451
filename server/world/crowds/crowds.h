#pragma once
#include "server/world/world.h"

uint32_t ff_pedestrian_count(const ff_world *world);
