#include "server/api/handlers.h"

const ff_route FF_CROWD_ROUTES[] = {{0}};
