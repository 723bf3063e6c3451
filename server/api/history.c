/* Contacts, ghosts and pieces over time. */
#include <math.h>
#include <string.h>

#include "db/assets.h"
#include "server/api/handlers.h"
#include "server/base/clock.h"

enum { MAX_BUCKETS = 1000 };

typedef struct {
  int64_t start, width;
  size_t count;
  struct {
    int64_t contacts, ghosts, scout_ghosts, pieces;
  } buckets[MAX_BUCKETS];
} history;

static size_t bucket_at(const history *h, int64_t time) {
  return (size_t)ff_clamp(floor((double)(time - h->start) / (double)h->width), 0, (double)h->count - 1);
}

static void note_start(void *context, int64_t time, int64_t pieces) {
  (void)pieces;
  history *h = context;
  if (time < h->start) h->start = time;
}

static bool note_first_contact(void *context, const ff_contact *contact) {
  note_start(context, contact->time, 0);
  return false;
}

static void count_growth(void *context, int64_t time, int64_t pieces) {
  history *h = context;
  h->buckets[bucket_at(h, time)].pieces += pieces;
}

static bool count_contact(void *context, const ff_contact *contact) {
  history *h = context;
  size_t at = bucket_at(h, contact->time);
  bool by_scout = strcmp(contact->source, "scout") == 0;
  h->buckets[at].contacts += !by_scout;
  h->buckets[at].ghosts += !by_scout && contact->ghost;
  h->buckets[at].scout_ghosts += by_scout && contact->ghost;
  return true;
}

static void write_history(ff_call *call, ff_db *db) {
  history *h = call->state;
  const ff_contact_filter everything = {0};
  int64_t now = ff_now(), pieces = 0;
  h->start = INT64_MAX;
  ff_db_each_growth(db, note_start, h);
  ff_db_each_contact(db, &everything, note_first_contact, h);
  if (h->start == INT64_MAX) h->count = 0;
  if (h->count) {
    h->width = (now > h->start ? now - h->start : 0) / (int64_t)h->count + 1;
    ff_db_each_growth(db, count_growth, h);
    ff_db_each_contact(db, &everything, count_contact, h);
  }
  ff_buffer *out = &call->out;
  ff_page_open(call);
  for (size_t i = 0; i < h->count; i++) {
    pieces += h->buckets[i].pieces;
    ff_json_open(out, NULL, '{');
    ff_json_string(out, "time", ff_format_time(h->start + (int64_t)i * h->width).text);
    ff_json_number(out, "contacts", (double)h->buckets[i].contacts);
    ff_json_number(out, "ghosts", (double)h->buckets[i].ghosts);
    ff_json_number(out, "scout_ghosts", (double)h->buckets[i].scout_ghosts);
    ff_json_number(out, "pieces", (double)pieces);
    ff_json_close(out, '}');
  }
  ff_page_close(call, 0);
}

void ff_list_history(ff_call *call) {
  history *h = ff_call_state(call, sizeof *h, NULL);
  h->count = ff_query_whole(call, "buckets", 1, MAX_BUCKETS, 60);
  if (!ff_refused(call)) ff_call_read(call, write_history, NULL);
}
