/* People across a line. Each counts once, at the first crossing, as in the measured runs. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/api/crowds/reports.h"

enum { MAX_CROSSINGS = 2000000 };
static const double SAME_STOREY = 1.2, SHORTEST_LINE = 0.01;

typedef struct {
  uint64_t crowd;
  uint32_t index;
  bool is_forward;
  double step;
} crossing;

typedef struct {
  ff_track_filter filter;
  ff_vec3 from, to;
  FF_LIST(crossing) crossings;
} gate;

static void clear_gate(void *state) { free(((gate *)state)->crossings.items); }

/* Positive ahead of someone who has `from` on their left and `to` on their right. */
static double side_of(const gate *g, ff_vec3 place) {
  return ff_cross(ff_sub(g->to, g->from), ff_sub(place, g->from)).y;
}

static bool find_crossings(ff_call *call, const ff_crowd_moment *moment, const ff_track *track) {
  gate *g = call->state;
  ff_vec3 line = ff_level(ff_sub(g->to, g->from));
  for (const ff_track_point *point = track->items; point < track->items + track->count; point++) {
    ff_track_point earlier = *point;
    for (int axis = 0; axis < 3; axis++)
      earlier.at[axis] = (int32_t)((int64_t)point->at[axis] - point->step[axis]);
    ff_vec3 was = ff_track_place(&earlier), now = ff_track_place(point);
    double before = side_of(g, was), after = side_of(g, now);
    if ((before > 0) == (after > 0)) continue;
    double when = before / (before - after);
    ff_vec3 place = ff_lerp(was, now, when);
    double along = ff_dot(ff_sub(place, g->from), line) / ff_dot(line, line);
    if (along < 0 || along > 1 || fabs(ff_lerp(g->from, g->to, along).y - place.y) > SAME_STOREY) continue;
    if (g->crossings.count == MAX_CROSSINGS)
      return FF_FAIL(&call->error, 422,
                     "The line is crossed more than %d times. Ask for one `crowd`, or fewer `seconds`.",
                     MAX_CROSSINGS);
    FF_PUSH(g->crossings,
            (crossing){moment->crowd, point->index, after > 0, (double)moment->step - 1 + when});
  }
  return true;
}

static int by_person_and_time(const void *a, const void *b) {
  const crossing *first = a, *second = b;
  if (first->crowd != second->crowd) return first->crowd < second->crowd ? -1 : 1;
  if (first->index != second->index) return first->index < second->index ? -1 : 1;
  return (first->step > second->step) - (first->step < second->step);
}

static void read_flow(ff_call *call, ff_db *db) {
  gate *g = call->state;
  ff_each_frame(call, db, g->filter, find_crossings);
  const crossing *all = g->crossings.items;
  if (all) qsort(g->crossings.items, g->crossings.count, sizeof *all, by_person_and_time);
  double people = 0, forward = 0, first = FF_FAR, last = -FF_FAR;
  for (size_t i = 0; all && i < g->crossings.count; i++) {
    if (i && all[i].crowd == all[i - 1].crowd && all[i].index == all[i - 1].index) continue;
    people++;
    forward += all[i].is_forward;
    first = fmin(first, all[i].step);
    last = fmax(last, all[i].step);
  }
  double seconds = fmax(last - first, 0) * FF_CROWD_STEP, width = ff_length(ff_level(ff_sub(g->to, g->from)));
  double flow = seconds > 0 ? (people - 1) / seconds : 0;
  ff_buffer *out = &call->out;
  ff_json_open(out, NULL, '{');
  ff_json_number(out, "people", people);
  ff_json_number(out, "forward", forward);
  ff_json_number(out, "backward", people - forward);
  ff_json_number(out, "seconds", ff_rounded(seconds));
  ff_json_number(out, "width", ff_rounded(width));
  ff_json_number(out, "flow", ff_rounded(flow));
  ff_json_number(out, "specific_flow", ff_rounded(flow / width));
  ff_json_close(out, '}');
}

static ff_vec3 point_asked(ff_call *call, const char *name) {
  const char *text = ff_query(call, name);
  ff_vec3 point = {0};
  for (int axis = 0; axis < 3; axis++) {
    char *end = NULL;
    if (text) point.at[axis] = strtod(text, &end);
    if (!end || end == text || *end != (axis < 2 ? ',' : '\0') ||
        !(fabs(point.at[axis]) <= (double)call->host->options->max_coordinate)) {
      ff_query_refuse(call, name, "an end of the line as x,y,z, such as 2,0,-1.5");
      break;
    }
    text = end + 1;
  }
  return point;
}

void ff_get_flow(ff_call *call) {
  gate *g = ff_call_state(call, sizeof *g, clear_gate);
  g->from = point_asked(call, "from");
  g->to = point_asked(call, "to");
  if (ff_length(ff_level(ff_sub(g->to, g->from))) < SHORTEST_LINE)
    ff_query_refuse(call, "to", "at least 1 cm from `from` on the level");
  if (ff_tracks_asked(call, &g->filter)) ff_call_read(call, read_flow, NULL);
}
