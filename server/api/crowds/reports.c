#include "server/api/crowds/reports.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  ff_call *call;
  ff_frame_visit *visit;
  ff_track_filter filter;
  ff_track before, now;
} replay;

bool ff_tracks_asked(ff_call *call, ff_track_filter *out) {
  const char *only = ff_query(call, "crowd"), *id = only ? only : ff_query(call, "during");
  const ff_crowd *crowd = id ? ff_named_crowd(call, id) : NULL;
  if (id && !crowd) return false;
  double steps = round(ff_query_number(call, "seconds", FF_CROWD_STEP, 1e9, 1e14) * FF_CROWD_FRAME_RATE);
  double latest = (double)(crowd ? crowd->step : ff_crowds_of(call->world)->clock);
  if (crowd) steps = fmin(steps, fmax(crowd->frame, 1));
  *out = (ff_track_filter){.crowd = only ? crowd->number : 0,
                           .from_step = (uint64_t)fmax(latest + 1 - steps, 0),
                           .to_step = (uint64_t)latest};
  return !ff_refused(call);
}

static bool replay_row(void *context, const ff_track_row *row) {
  replay *r = context;
  ff_reader reader = ff_reader_of(row->moment.bytes, row->moment.size);
  ff_crowd_moment moment = row->moment;
  r->before.count = 0;
  for (uint64_t i = 0; i < row->frames; i++, moment.frame++, moment.step++) {
    if (i == FF_FRAMES_A_ROW || !ff_track_decode(&reader, &r->before, &r->now))
      return FF_FAIL(&r->call->error, 500, "The trajectories of crowd %s in the world's file are damaged.",
                     ff_id_with('c', moment.crowd).text);
    if (moment.step >= r->filter.from_step && moment.step <= r->filter.to_step &&
        !r->visit(r->call, &moment, &r->now))
      return false;
    ff_track_swap(&r->before, &r->now);
  }
  return !r->call->host->stopping ||
         FF_FAIL(&r->call->error, 503, "The server is stopping. Try again in a moment.");
}

void ff_each_frame(ff_call *call, ff_db *db, ff_track_filter filter, ff_frame_visit *visit) {
  replay r = {.call = call, .visit = visit, .filter = filter};
  filter.from_step = filter.from_step > FF_FRAMES_A_ROW ? filter.from_step - FF_FRAMES_A_ROW : 0;
  ff_db_each_track(db, filter, replay_row, &r);
  free(r.before.items);
  free(r.now.items);
}
