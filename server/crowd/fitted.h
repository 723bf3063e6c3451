/* Written by `tests/bench/run crowd-calibration --fit`. */
#pragma once
#include "server/crowd/model.h"

static const ff_crowd_model FF_FITTED_MODEL = {
    .free_speed = 1.472f,
    .crowding = 0.944f,
    .lane_width = 0.527f,
    .queue_share = 0.075f,
    .tightness = 0.2f,
    .wariness = 0.242f,
    .alpha = 0.337f,
};
