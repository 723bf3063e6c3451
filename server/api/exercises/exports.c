/* Results for other programs: rows for a spreadsheet, and xAPI statements for a learning record store. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "server/api/csv.h"
#include "server/api/exercises/handlers.h"
#include "server/base/clock.h"

/* Every kind's measures, each once. */
static const char *const MEASURES[] = {"seconds", "inside",     "on_path",      "completion", "path_length",
                                       "drops",   "smoothness", "coverage",     "height",     "speed",
                                       "finds",   "mines",      "false_alarms", "distance",   "peak_force"};

void ff_attempts_csv_header(ff_buffer *out) {
  ff_buffer_text(out, "id,started,person,name,exercise,exercise_name,kind,level,live,ending,passed,advice,"
                      "next_level,accuracy");
  for (size_t i = 0; i < FF_COUNT(MEASURES); i++) ff_buffer_printf(out, ",%s", MEASURES[i]);
  ff_buffer_text(out, "\r\n");
}

static double measure_named(const ff_attempt *attempt, ff_drill_kind kind, const char *name) {
  for (int i = 0; FF_MEASURES[kind][i].name; i++)
    if (strcmp(FF_MEASURES[kind][i].name, name) == 0) return attempt->score.at[i];
  return NAN;
}

void ff_attempt_csv(ff_buffer *out, const ff_attempt *attempt, const ff_exercise *exercise) {
  const ff_drill *drill = &exercise->drill;
  ff_verdict verdict = ff_judge(drill, &attempt->score);
  ff_buffer_printf(out, "%s,%s,%s", attempt->id.text, ff_format_time(attempt->started).text,
                   attempt->person.text);
  ff_csv_text(out, attempt->name);
  ff_buffer_printf(out, ",%s", exercise->id.text);
  ff_csv_text(out, exercise->name);
  ff_buffer_printf(out, ",%s,%u,%s,%s,%s,%s,%u", FF_DRILL_NAMES[drill->kind], drill->level,
                   attempt->live ? "true" : "false", FF_ATTEMPT_STATES[attempt->state],
                   verdict.passed ? "true" : "false", ff_advice_name(verdict.next), verdict.next.level);
  ff_json_number(out, NULL, verdict.accuracy);
  for (size_t i = 0; i < FF_COUNT(MEASURES); i++) {
    double value = measure_named(attempt, drill->kind, MEASURES[i]);
    if (isfinite(value))
      ff_json_number(out, NULL, value);
    else
      ff_buffer_text(out, ",");
  }
  ff_buffer_text(out, "\r\n");
}

static void write_printed(ff_buffer *out, const char *key, ff_buffer *text) {
  ff_json_string(out, key, text->bytes);
  ff_buffer_free(text);
}

static void write_language_map(ff_buffer *out, const char *key, const char *language, const char *text) {
  ff_json_open(out, key, '{');
  ff_json_string(out, language, text);
  ff_json_close(out, '}');
}

static void write_actor(ff_buffer *out, const char *origin, const ff_attempt *attempt) {
  ff_json_open(out, "actor", '{');
  ff_json_string(out, "objectType", "Agent");
  ff_json_string(out, "name", attempt->name);
  ff_json_open(out, "account", '{');
  ff_json_string(out, "homePage", origin);
  ff_json_string(out, "name", attempt->person.text);
  ff_json_close(out, '}');
  ff_json_close(out, '}');
}

static void write_activity(ff_buffer *out, const char *origin, const ff_call *call,
                           const ff_exercise *exercise) {
  ff_buffer text = {0};
  ff_json_open(out, "object", '{');
  ff_json_string(out, "objectType", "Activity");
  ff_buffer_printf(&text, "%s/api/v1/worlds/%s/exercises/%s", origin, call->visit.name, exercise->id.text);
  write_printed(out, "id", &text);
  ff_json_open(out, "definition", '{');
  write_language_map(out, "name", "und", exercise->name);
  ff_json_string(out, "type", "http://adlnet.gov/expapi/activities/simulation");
  ff_json_close(out, '}');
  ff_json_close(out, '}');
}

static void write_result(ff_buffer *out, const ff_attempt *attempt, ff_drill_kind kind,
                         const ff_verdict *verdict) {
  ff_buffer text = {0};
  ff_json_open(out, "result", '{');
  ff_json_bool(out, "success", verdict->passed);
  ff_json_bool(out, "completion", attempt->state == FF_ATTEMPT_FINISHED || verdict->passed);
  ff_buffer_printf(&text, "PT%.2fS", ff_clamp(verdict->seconds, 0, FF_LONGEST_ATTEMPT));
  write_printed(out, "duration", &text);
  ff_json_open(out, "score", '{');
  ff_json_number(out, "scaled", verdict->accuracy);
  ff_json_close(out, '}');
  ff_json_open(out, "extensions", '{');
  ff_score_write(out, "urn:footfall:score", kind, &attempt->score, true);
  ff_json_close(out, '}');
  ff_json_close(out, '}');
}

void ff_attempt_xapi(ff_buffer *out, const ff_call *call, const ff_attempt *attempt,
                     const ff_exercise *exercise) {
  const char *origin = call->origin && *call->origin ? call->origin : "http://localhost";
  ff_verdict verdict = ff_judge(&exercise->drill, &attempt->score);
  const char *verb = verdict.passed ? "passed" : "failed";
  /* The same id at each export, so that a store which is sent it twice keeps one. */
  ff_hash hash = ff_hash_token(attempt->id.text);
  ff_buffer text = {0};
  ff_json_open(out, NULL, '{');
  ff_buffer_printf(&text, "%.8s-%.4s-4%.3s-8%.3s-%.12s", hash.hex, hash.hex + 8, hash.hex + 12, hash.hex + 15,
                   hash.hex + 18);
  write_printed(out, "id", &text);
  write_actor(out, origin, attempt);
  ff_json_open(out, "verb", '{');
  ff_buffer_printf(&text, "http://adlnet.gov/expapi/verbs/%s", verb);
  write_printed(out, "id", &text);
  write_language_map(out, "display", "en-US", verb);
  ff_json_close(out, '}');
  write_activity(out, origin, call, exercise);
  write_result(out, attempt, exercise->drill.kind, &verdict);
  ff_json_string(out, "timestamp", ff_format_time(attempt->updated).text);
  ff_json_close(out, '}');
}
