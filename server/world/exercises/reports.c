/* Attempts as JSON. */
#include <math.h>
#include <stdio.h>

#include "server/base/clock.h"
#include "server/base/json_write.h"
#include "server/training/board.h"
#include "server/world/exercises/class.h"

enum { FEW_SAMPLES = 20 };

void ff_class_message_begin(ff_buffer *out, const char *type) {
  ff_buffer_clear(out);
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "type", type);
}

void ff_score_write(ff_buffer *out, const char *key, ff_drill_kind kind, const ff_score *score,
                    bool with_secrets) {
  ff_json_open(out, key, '{');
  const ff_measure *measures = FF_MEASURES[kind];
  for (int i = 0; measures[i].name; i++)
    if (with_secrets || !measures[i].is_secret) ff_json_number(out, measures[i].name, score->at[i]);
  ff_json_close(out, '}');
}

const char *ff_advice_name(ff_advice advice) {
  return (const char *const[]){"easier", "same", "harder"}[advice.step + 1];
}

void ff_advice_write(ff_buffer *out, ff_advice advice) {
  ff_json_open(out, "next", '{');
  ff_json_number(out, "level", advice.level);
  ff_json_string(out, "advice", ff_advice_name(advice));
  ff_json_number(out, "change", advice.change);
  ff_json_close(out, '}');
}

static void write_reason(ff_buffer *out, const ff_measure *measure, double value, double mark) {
  char reason[200];
  const char *bound = measure->bound == FF_AT_LEAST ? "at least" : "at most";
  if (isnan(value))
    snprintf(reason, sizeof reason, "Nothing was marked.");
  else if (measure->is_share)
    snprintf(reason, sizeof reason, "%s was %g%%, and must be %s %g%%.", measure->words,
             floor(value * 1000) / 10, bound, mark * 100);
  else
    snprintf(reason, sizeof reason, "%s was %.4g, and must be %s %g.", measure->words, value, bound, mark);
  ff_json_string(out, NULL, reason);
}

static void write_verdict(ff_buffer *out, const ff_attempt *attempt, const ff_drill *drill) {
  ff_verdict verdict = ff_judge(drill, &attempt->score);
  ff_json_number(out, "accuracy", verdict.accuracy);
  ff_json_bool(out, "passed", verdict.passed);
  ff_json_open(out, "reasons", '[');
  if (verdict.fault) ff_json_string(out, NULL, verdict.fault);
  for (int i = 0; i < FF_MOST_MEASURES; i++)
    if (verdict.missed[i])
      write_reason(out, &FF_MEASURES[drill->kind][i], attempt->score.at[i], drill->pass.at[i]);
  if (drill->kind == FF_DRILL_TRACE && verdict.missed[FF_TRACE_COMPLETION] && !attempt->live &&
      attempt->samples < FEW_SAMPLES)
    ff_json_string(out, NULL,
                   "It has very few samples. A step of over an eighth of the path counts as a jump.");
  ff_json_close(out, ']');
  ff_advice_write(out, verdict.next);
}

static void write_identity(ff_buffer *out, const ff_attempt *attempt) {
  ff_json_string(out, "id", attempt->id.text);
  ff_json_string(out, "exercise", attempt->exercise.text);
  ff_json_string(out, "person", attempt->person.text);
  ff_json_string(out, "name", attempt->name);
  ff_json_string(out, "state", ff_attempt_is_over(attempt) ? "done" : FF_ATTEMPT_STATES[attempt->state]);
}

void ff_attempt_write_members(ff_buffer *out, const ff_attempt *attempt, const ff_exercise *exercise,
                              ff_role reader) {
  const ff_drill *drill = &exercise->drill;
  bool is_over = ff_attempt_is_over(attempt);
  write_identity(out, attempt);
  if (is_over) ff_json_string(out, "ending", FF_ATTEMPT_STATES[attempt->state]);
  ff_json_string(out, "kind", FF_DRILL_NAMES[drill->kind]);
  ff_json_number(out, "level", drill->level);
  ff_json_bool(out, "live", attempt->live);
  ff_json_string(out, "started", ff_format_time(attempt->started).text);
  ff_json_number(out, "samples", attempt->samples);
  ff_json_number(out, "lead_in", attempt->lead_in);
  ff_score_write(out, "score", drill->kind, &attempt->score, is_over || reader >= FF_OWNER);
  /* A verdict so far would tell a sweeping trainee whether a mark was right. */
  if (is_over) {
    write_verdict(out, attempt, drill);
    return;
  }
  ff_json_number(out, "accuracy", 0);
  ff_json_bool(out, "passed", false);
  ff_json_raw(out, "reasons", "[]");
  ff_advice_write(out, (ff_advice){.level = drill->level});
}

void ff_attempt_write(ff_buffer *out, const char *key, const ff_attempt *attempt, const ff_exercise *exercise,
                      ff_role reader) {
  ff_json_open(out, key, '{');
  ff_attempt_write_members(out, attempt, exercise, reader);
  ff_json_close(out, '}');
}

static void write_tool(ff_buffer *out, int hand, ff_vec3 position, double roll, unsigned buttons) {
  ff_json_open(out, NULL, '{');
  ff_json_number(out, "hand", hand);
  ff_json_numbers(out, "position", ff_rounded3(position).at, 3);
  ff_json_number(out, "roll", ff_rounded(roll));
  ff_json_number(out, "buttons", buttons);
  ff_json_close(out, '}');
}

static void write_board(ff_buffer *out, const ff_board_view *board, ff_vec3 origin) {
  ff_json_open(out, "tools", '[');
  for (int hand = 0; hand < FF_DRILL_HANDS; hand++) {
    const ff_grasper *grasper = &board->graspers[hand];
    write_tool(out, hand, ff_add(origin, grasper->tip), grasper->roll, grasper->closed);
  }
  ff_json_close(out, ']');
  ff_json_open(out, "pieces", '[');
  for (const ff_ring *ring = board->rings; ring < board->rings + board->ring_count; ring++) {
    ff_json_open(out, NULL, '{');
    ff_json_numbers(out, "position", ff_rounded3(ff_add(origin, ring->position)).at, 3);
    ff_json_open(out, "rotation", '[');
    for (int i = 0; i < 4; i++) ff_json_number(out, NULL, ff_rounded(ring->rotation.at[i]));
    ff_json_close(out, ']');
    ff_json_bool(out, "held", ring->holder >= 0);
    ff_json_number(out, "hand", ring->holder >= 0 ? (double)ring->holder : NAN);
    ff_json_bool(out, "placed", ring->placed);
    ff_json_close(out, '}');
  }
  ff_json_close(out, ']');
}

void ff_scene_of_run_write(ff_buffer *out, const ff_run *run) {
  if (run->drill->kind == FF_DRILL_TRANSFER) {
    write_board(out, ff_transfer_look(run), run->drill->transfer.origin);
    return;
  }
  ff_json_open(out, "tools", '[');
  for (int hand = 0; hand < FF_DRILL_HANDS; hand++)
    if (run->has_hand[hand])
      write_tool(out, hand, run->hands[hand].position, run->hands[hand].roll, run->hands[hand].buttons);
  ff_json_close(out, ']');
}

void ff_marks_write(ff_buffer *out, const ff_run *run) {
  ff_json_open(out, "marks", '[');
  for (const ff_sample *mark = run->marks; mark < run->marks + run->mark_count; mark++) {
    ff_vec3 place = ff_rounded3(mark->position);
    ff_json_numbers(out, NULL, (double[]){ff_rounded(mark->time), place.x, place.y, place.z}, 4);
  }
  ff_json_close(out, ']');
}

void ff_signal_write_members(ff_buffer *out, const ff_signal *signal, bool with_colour) {
  ff_json_number(out, "volume", signal->volume);
  ff_json_number(out, "pitch", signal->pitch);
  if (!with_colour) return;
  if (signal->metal < 0) {
    ff_json_raw(out, "colour", "null");
    return;
  }
  ff_json_numbers(out, "colour", signal->colour, 3);
  ff_json_string(out, "kind", FF_TARGET_NAMES[signal->metal]);
}

void ff_progress_write(ff_buffer *out, const ff_live *live, ff_role reader) {
  const ff_run *run = live->run;
  ff_drill_kind kind = run->drill->kind;
  ff_score score = ff_run_score(run);
  ff_json_open(out, NULL, '{');
  write_identity(out, &live->record);
  ff_json_number(out, "time", ff_rounded(run->latest));
  ff_score_write(out, "score", kind, &score, reader >= FF_OWNER);
  ff_scene_of_run_write(out, run);
  if (kind == FF_DRILL_TRACE) ff_json_number(out, "along", ff_rounded(ff_trace_along(run)));
  if (kind == FF_DRILL_SWEEP || kind == FF_DRILL_PALPATION) ff_marks_write(out, run);
  if (kind == FF_DRILL_SWEEP) {
    ff_json_open(out, "signal", '{');
    ff_signal_write_members(out, &live->signal, live->exercise->colour);
    ff_json_close(out, '}');
  }
  ff_json_close(out, '}');
}
