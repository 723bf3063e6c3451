/* Reading results. */
#include <inttypes.h>

#include "server/api/csv.h"
#include "server/api/exercises/handlers.h"

typedef enum { AS_JSON, AS_CSV, AS_XAPI } format;

typedef struct {
  ff_inquiry inquiry;
  ff_call *call;
  format format;
  uint64_t left, last, next;
} listing;

static bool write_attempt(void *context, const ff_attempt *attempt) {
  listing *l = context;
  ff_buffer *out = &l->call->out;
  const ff_exercise *exercise = ff_find_exercise(&l->inquiry.exercises, attempt->exercise.text);
  /* Exports hold only results. */
  if (!exercise || (l->format != AS_JSON && !ff_attempt_is_result(attempt))) return true;
  if (!l->left) {
    l->next = l->last;
    return false;
  }
  if (l->format == AS_JSON) ff_attempt_write(out, NULL, attempt, exercise, l->call->access.role);
  if (l->format == AS_CSV) ff_attempt_csv(out, attempt, exercise);
  /* After spooling, the writer needs something before it to know that a comma is due. */
  if (l->format == AS_XAPI && !out->size) ff_buffer_text(out, " ");
  if (l->format == AS_XAPI) ff_attempt_xapi(out, l->call, attempt, exercise);
  l->left--;
  l->last = attempt->number;
  return l->format == AS_JSON || out->size < FF_SPOOL_SIZE || ff_call_spool(l->call);
}

static void read_attempts(ff_call *call, ff_db *db) {
  listing *l = call->state;
  if (l->format == AS_JSON) ff_page_open(call);
  if (l->format == AS_XAPI) ff_json_open(&call->out, NULL, '[');
  if (l->format == AS_CSV) ff_attempts_csv_header(&call->out);
  ff_db_each_attempt(db, &l->inquiry.filter, write_attempt, l);
  if (l->format == AS_JSON) ff_page_close(call, l->next);
  if (l->format == AS_XAPI) ff_json_close(&call->out, ']');
  if (l->format != AS_JSON && l->next)
    ff_buffer_printf(&call->headers, "Next-Cursor: %" PRIu64 "\r\n", l->next);
  if (call->out_file >= 0) ff_call_spool(call);
}

static void list_attempts(ff_call *call, const char *exercise) {
  listing *l = ff_inquiry_begin(call, sizeof *l, NULL);
  if (!l) return;
  ff_page page = ff_page_asked(call);
  const char *person = ff_query(call, "person");
  l->call = call;
  l->format = (format)ff_query_choice(call, "format", "json|csv|xapi", AS_JSON);
  l->left = l->format != AS_JSON && !ff_query(call, "limit") ? UINT64_MAX : page.limit;
  l->inquiry.filter.beyond = page.cursor;
  l->inquiry.filter.newest_first = ff_query_choice(call, "order", "asc|desc", 0);
  if (l->format == AS_CSV) ff_csv_begin(call);
  if (exercise) ff_inquiry_find_exercise(call, exercise);
  if (person) ff_inquiry_choose_person(call, person);
  if (ff_refused(call) ||
      (l->format == AS_CSV && !ff_answer_as_file(call, "text/csv; charset=utf-8", "attempts.csv")) ||
      (l->format == AS_XAPI && !ff_answer_as_file(call, "application/json", "statements.json")))
    return;
  ff_call_read(call, read_attempts, NULL);
}

void ff_list_attempts(ff_call *call) { list_attempts(call, ff_query(call, "exercise")); }

void ff_list_exercise_attempts(ff_call *call) { list_attempts(call, call->id); }

static void read_attempt(ff_call *call, ff_db *db) {
  const ff_inquiry *inquiry = call->state;
  if (ff_inquiry_find_attempt(call, db))
    ff_attempt_write(&call->out, NULL, &inquiry->attempt, inquiry->exercise, call->access.role);
}

void ff_get_attempt(ff_call *call) {
  if (!ff_inquiry_begin(call, sizeof(ff_inquiry), NULL)) return;
  if (call->inner_id) ff_inquiry_find_exercise(call, call->id);
  if (!ff_refused(call)) ff_call_read(call, read_attempt, NULL);
}
