#include "server/world/world.h"

const ff_simulation FF_EXERCISES = {0};
