#include "server/stream/session.h"

const ff_channel FF_CROWD_CHANNEL = {0};
