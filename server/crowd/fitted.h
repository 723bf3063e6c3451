/* Written by `tests/bench/run crowd-calibration --fit`. */
#pragma once
#include "server/crowd/model.h"

static const ff_crowd_model FF_FITTED_MODEL = {
    .free_speed = 1.47f,
    .crowding = 0.96f,
    .lane_width = 0.59f,
    .queue_share = 0.09f,
    .tightness = 0.42f,
    .wariness = 0.21f,
    .alpha = 0.35f,
};
