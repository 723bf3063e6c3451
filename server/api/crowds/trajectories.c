/* One crowd's run: as PedPy reads it, and as a curve of how many are left. */
#include <stdlib.h>

#include "server/api/crowds/reports.h"

enum { MOST_BYTES_A_LINE = 96, MAX_CURVE_POINTS = 1000 };

/* printf would take most of the time. */
static char *put_decimal(char *out, int64_t value, int decimals, char after) {
  char digits[24];
  int count = 0;
  if (value < 0) *out++ = '-';
  for (uint64_t rest = (uint64_t)llabs(value); rest || count <= decimals; rest /= 10)
    digits[count++] = (char)('0' + rest % 10);
  while (count--) {
    *out++ = digits[count];
    if (count && count == decimals) *out++ = '.';
  }
  *out = after;
  return out + 1;
}

static bool write_lines(ff_call *call, const ff_crowd_moment *moment, const ff_track *track) {
  char *start = ff_buffer_room(&call->out, track->count * MOST_BYTES_A_LINE), *out = start;
  for (const ff_track_point *point = track->items; point < track->items + track->count; point++) {
    out = put_decimal(out, (int64_t)point->index + 1, 0, ' ');
    out = put_decimal(out, (uint32_t)moment->frame, 0, ' ');
    out = put_decimal(out, point->at[0], 3, ' ');
    out = put_decimal(out, -(int64_t)point->at[2], 3, ' ');
    out = put_decimal(out, point->at[1], 3, '\n');
  }
  ff_buffer_commit(&call->out, (size_t)(out - start));
  return call->out.size < FF_SPOOL_SIZE || ff_call_spool(call);
}

static void read_trajectories(ff_call *call, ff_db *db) {
  ff_buffer_printf(&call->out, "# framerate: %d fps\n# id frame x/m y/m z/m\n", FF_CROWD_FRAME_RATE);
  ff_each_frame(call, db, *(ff_track_filter *)call->state, write_lines);
  if (call->out_file >= 0 && !call->error.status) ff_call_spool(call);
}

void ff_get_trajectories(ff_call *call) {
  const ff_crowd *crowd = ff_named_crowd(call, call->id);
  if (!crowd || !ff_answer_as_file(call, "text/plain; charset=utf-8", "trajectories.txt")) return;
  *(ff_track_filter *)ff_call_state(call, sizeof(ff_track_filter), NULL) =
      (ff_track_filter){.crowd = crowd->number, .to_step = crowd->step};
  ff_call_read(call, read_trajectories, NULL);
}

typedef struct {
  ff_buffer *out;
  ff_crowd_moment latest;
  uint64_t spacing, next_frame;
} curve;

static void write_point(curve *c, uint64_t frame, const ff_crowd_moment *counts) {
  ff_json_open(c->out, NULL, '{');
  ff_json_number(c->out, "seconds", (double)frame / FF_CROWD_FRAME_RATE);
  ff_json_number(c->out, "walking", (double)(counts->released - counts->arrived));
  ff_json_number(c->out, "arrived", (double)counts->arrived);
  ff_json_close(c->out, '}');
  c->next_frame = frame + c->spacing;
}

static bool add_point(void *context, const ff_track_row *row) {
  curve *c = context;
  uint64_t frame = row->moment.frame + row->frames - 1;
  if (frame >= c->next_frame && frame < c->latest.frame) write_point(c, frame, &row->moment);
  return true;
}

static void read_emptying(ff_call *call, ff_db *db) {
  curve *c = call->state;
  ff_page_open(call);
  ff_db_each_track(
      db, (ff_track_filter){.crowd = c->latest.crowd, .to_step = c->latest.step, .without_bytes = true},
      add_point, c);
  write_point(c, c->latest.frame, &c->latest);
  ff_page_close(call, 0);
}

void ff_get_emptying(ff_call *call) {
  const ff_crowd *crowd = ff_named_crowd(call, call->id);
  if (!crowd) return;
  *(curve *)ff_call_state(call, sizeof(curve), NULL) =
      (curve){&call->out, ff_crowd_now(crowd),
              crowd->plan.endless ? 1 : crowd->frame / (MAX_CURVE_POINTS - 1) + 1, 0};
  ff_call_read(call, read_emptying, NULL);
}
