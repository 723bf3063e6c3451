#include "server/api/handlers.h"

const ff_route FF_PATIENT_ROUTES[] = {{0}};
