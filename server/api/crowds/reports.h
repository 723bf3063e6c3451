/* What is worked out from the stored trajectories, on a worker. */
#pragma once
#include "server/api/handlers.h"
#include "server/world/crowds/crowds.h"

ff_step ff_get_trajectories, ff_get_emptying, ff_get_density, ff_get_flow;

/* The crowd with this id, or NULL once the call has been refused. */
ff_crowd *ff_named_crowd(ff_call *call, const char *id);
/* From `crowd`, `during` and `seconds` in the query. False once the call has been refused. */
bool ff_tracks_asked(ff_call *call, ff_track_filter *out);

/* `moment` has the frame's own number and step. Visits stop when they return false. */
typedef bool ff_frame_visit(ff_call *call, const ff_crowd_moment *moment, const ff_track *track);
/* Row by row, oldest first, so that the frames of several crowds are in order only to the second. */
void ff_each_frame(ff_call *call, ff_db *db, ff_track_filter filter, ff_frame_visit *visit);

static inline ff_vec3 ff_track_place(const ff_track_point *point) {
  return ff_scale(ff_v3(point->at[0], point->at[1], point->at[2]), 1.0 / FF_TRACK_UNITS_A_METRE);
}
