/* What can be had from an attempt's stored samples: themselves, a replay, and its score again. */
#include <math.h>

#include "server/api/exercises/handlers.h"

enum { USUAL_RATE = 30, MOST_ROWS = 20000, MOST_FRAMES = 4000 };

static void write_sample(ff_buffer *out, const ff_sample *s, bool exactly) {
  double row[] = {s->time, s->position.x, s->position.y, s->position.z, s->buttons,
                  s->hand, s->roll,       s->force,      s->seq};
  for (size_t i = 0; !exactly && i < FF_COUNT(row); i++) row[i] = ff_rounded(row[i]);
  ff_json_numbers(out, NULL, row, FF_COUNT(row) - !exactly);
}

typedef struct {
  ff_inquiry inquiry;
  ff_call *call;
  ff_page page;
} paging;

static bool write_page_sample(void *context, const ff_sample *sample) {
  paging *p = context;
  write_sample(&p->call->out, sample, true);
  p->page.cursor++;
  return --p->page.limit > 0;
}

static void read_samples(ff_call *call, ff_db *db) {
  paging *p = call->state;
  if (!ff_inquiry_find_attempt(call, db)) return;
  const ff_attempt *attempt = &p->inquiry.attempt;
  ff_page_open(call);
  if (p->page.cursor < attempt->samples)
    ff_db_each_sample(db, attempt->id.text, (uint32_t)p->page.cursor, write_page_sample, p);
  ff_page_close(call, !p->page.limit && p->page.cursor < attempt->samples ? p->page.cursor : 0);
}

void ff_list_samples(ff_call *call) {
  paging *p = ff_inquiry_begin(call, sizeof *p, NULL);
  if (!p) return;
  p->call = call;
  p->page = ff_page_asked(call);
  if (!ff_refused(call)) ff_call_read(call, read_samples, NULL);
}

typedef struct {
  ff_inquiry inquiry;
  ff_call *call;
  double rate, row_interval, frame_interval;
  ff_run *run;
  ff_buffer frames;
  double next_row[FF_DRILL_HANDS], next_frame, last_frame;
  bool has_ended;
  uint32_t seen, rows;
} replay;

/* Only a board moves of itself. Its frames end where it does, and skip the time that it stood waiting. */
static void write_frames(replay *r, double until) {
  ff_run *run = r->run;
  if (run->drill->kind != FF_DRILL_TRANSFER) return;
  double last = fmin(until, run->latest + FF_SETTLING_SECONDS);
  while (r->next_frame <= last && !r->has_ended) {
    ff_run_advance(run, r->next_frame);
    ff_json_open(&r->frames, NULL, '{');
    ff_json_number(&r->frames, "t", ff_rounded(r->next_frame));
    ff_scene_of_run_write(&r->frames, run);
    ff_json_close(&r->frames, '}');
    r->has_ended = run->is_complete;
    r->last_frame = r->next_frame;
    r->next_frame += r->frame_interval;
  }
  r->next_frame = fmax(r->next_frame, until);
}

/* Presses and releases are kept however the rest is thinned. */
static void before_sample(void *context, const ff_sample *sample) {
  replay *r = context;
  write_frames(r, sample->time);
  bool is_last = ++r->seen == r->inquiry.attempt.samples;
  bool clicks = sample->buttons != r->run->hands[sample->hand].buttons && r->rows < 2 * MOST_ROWS;
  if (sample->time < r->next_row[sample->hand] && !clicks && !is_last) return;
  r->next_row[sample->hand] = (floor(sample->time / r->row_interval + 1e-6) + 1 - 1e-6) * r->row_interval;
  r->rows++;
  write_sample(&r->call->out, sample, false);
}

static bool note_time(void *latest, const ff_sample *sample) {
  *(double *)latest = fmax(*(double *)latest, sample->time);
  return true;
}

static void write_hidden(ff_buffer *out, const ff_attempt *attempt, const ff_drill *drill) {
  if (drill->kind == FF_DRILL_SWEEP) ff_layout_write(out, &attempt->layout, drill->sweep.radius);
  if (drill->kind == FF_DRILL_PALPATION) ff_layout_write(out, &attempt->layout, drill->palpation.radius);
}

static void read_replay(ff_call *call, ff_db *db) {
  replay *r = call->state;
  if (!ff_inquiry_find_attempt(call, db) || !ff_inquiry_take_load(call)) return;
  const ff_attempt *attempt = &r->inquiry.attempt;
  const ff_exercise *exercise = r->inquiry.exercise;
  ff_buffer *out = &call->out;
  double seconds = 0;
  ff_db_each_sample(db, attempt->id.text, 0, note_time, &seconds);
  r->row_interval = fmax(1 / r->rate, seconds / MOST_ROWS);
  r->frame_interval = fmax(1 / fmin(r->rate, 60), seconds / MOST_FRAMES);
  r->run = ff_run_new(&exercise->drill, &attempt->layout, attempt->live);

  ff_json_open(out, NULL, '{');
  ff_attempt_write(out, "attempt", attempt, exercise, call->access.role);
  ff_json_raw(out, "exercise", ff_exercise_json(exercise, call->access.role));
  ff_json_open(out, "samples", '[');
  ff_json_open(&r->frames, NULL, '[');
  ff_play_stored(db, attempt, r->run, before_sample, r, &call->error);
  ff_json_close(out, ']');
  if (exercise->drill.kind == FF_DRILL_TRANSFER) {
    write_frames(r, r->run->latest + FF_SETTLING_SECONDS);
    ff_json_close(&r->frames, ']');
    ff_json_raw(out, "frames", r->frames.bytes);
  }
  ff_json_number(out, "seconds", ff_rounded(fmax(seconds, r->last_frame)));
  ff_marks_write(out, r->run);
  if (call->access.role >= FF_OWNER) write_hidden(out, attempt, &exercise->drill);
  ff_json_close(out, '}');
  ff_buffer_free(&r->frames);
  ff_run_free(r->run);
}

void ff_replay_attempt(ff_call *call) {
  replay *r = ff_inquiry_begin(call, sizeof *r, NULL);
  if (!r) return;
  r->call = call;
  r->rate = ff_query_number(call, "rate", 1, 1000, USUAL_RATE);
  if (!ff_refused(call)) ff_call_read(call, read_replay, NULL);
}

typedef struct {
  ff_inquiry inquiry;
  bool is_same;
} rescoring;

static void rescore(ff_call *call, ff_db *db) {
  rescoring *r = call->state;
  ff_attempt *attempt = &r->inquiry.attempt;
  if (!ff_inquiry_find_attempt(call, db) || !ff_inquiry_take_load(call)) return;
  if (!ff_attempt_is_over(attempt)) {
    ff_error_set(&call->error, 409, "This attempt is still under way. Stop it first.");
    return;
  }
  ff_run *run = ff_run_new(&r->inquiry.exercise->drill, &attempt->layout, attempt->live);
  ff_play_stored(db, attempt, run, NULL, NULL, &call->error);
  ff_score score = ff_run_finish(run);
  r->is_same = true;
  for (int i = 0; i < FF_MOST_MEASURES; i++)
    r->is_same &= score.at[i] == attempt->score.at[i] || (isnan(score.at[i]) && isnan(attempt->score.at[i]));
  ff_attempt_set_score(attempt, run->drill, score);
  ff_run_free(run);
}

static void store_score(ff_call *call, ff_db *db) {
  ff_db_update_attempt(db, &((const ff_inquiry *)call->state)->attempt);
}

static void rescored(ff_call *call) {
  const rescoring *r = call->state;
  ff_json_open(&call->out, NULL, '{');
  ff_attempt_write_members(&call->out, &r->inquiry.attempt, r->inquiry.exercise, call->access.role);
  ff_json_bool(&call->out, "same", r->is_same);
  ff_json_close(&call->out, '}');
  if (r->is_same)
    ff_answer(call, 200);
  else
    ff_call_commit(call, store_score, NULL);
}

void ff_rescore_attempt(ff_call *call) {
  if (ff_inquiry_begin(call, sizeof(rescoring), NULL)) ff_call_read(call, rescore, rescored);
}
