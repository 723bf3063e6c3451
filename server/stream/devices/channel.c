#include "server/stream/session.h"

const ff_channel FF_DEVICE_CHANNEL = {0};
