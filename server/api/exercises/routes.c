#include "server/api/handlers.h"

const ff_route FF_EXERCISE_ROUTES[] = {{0}};
