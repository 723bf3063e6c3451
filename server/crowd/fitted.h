/* Written by `tests/bench/run crowd-calibration --fit`. */
#pragma once
#include "server/crowd/model.h"

static const ff_crowd_model FF_FITTED_MODEL = {
    .free_speed = 1.471f,
    .crowding = 0.936f,
    .lane_width = 0.494f,
    .queue_share = 0.084f,
    .tightness = 0.046f,
    .wariness = 0.254f,
    .alpha = 0.346f,
};
