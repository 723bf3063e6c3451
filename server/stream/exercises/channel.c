#include "server/stream/session.h"

const ff_channel FF_EXERCISE_CHANNEL = {0};
