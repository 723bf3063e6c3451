#include "server/world/world.h"

const ff_simulation FF_DEVICES = {0};
