/* Written by `tests/bench/run crowd-calibration --fit`. */
#pragma once
#include "server/crowd/model.h"

static const ff_crowd_model FF_FITTED_MODEL = {
    .free_speed = 1.5f,
    .crowding = 1.03f,
    .lane_width = 0.65f,
    .queue_share = 0.1f,
    .tightness = 0.6f,
    .wariness = 0.22f,
    .alpha = 0.45f,
};
