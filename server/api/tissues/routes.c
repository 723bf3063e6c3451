#include "server/api/handlers.h"

const ff_route FF_TISSUE_ROUTES[] = {{0}};
