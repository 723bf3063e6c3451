/* Written by `tests/bench/run crowd-calibration --fit`. */
#pragma once
#include "server/crowd/model.h"

static const ff_crowd_model FF_FITTED_MODEL = {
    .free_speed = 1.45f,
    .crowding = 2.0f,
    .lane_width = 0.55f,
    .oncoming = 1.0f,
    .alpha = 0.4f,
};
