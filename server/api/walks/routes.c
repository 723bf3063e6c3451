#include "server/api/handlers.h"

const ff_route FF_WALK_ROUTES[] = {{0}};
