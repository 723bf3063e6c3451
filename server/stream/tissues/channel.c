#include "server/stream/session.h"

const ff_channel FF_TISSUE_CHANNEL = {0};
