#include <inttypes.h>
#include <string.h>

#include "server/api/csv.h"
#include "server/api/handlers.h"
#include "server/base/clock.h"

typedef struct {
  ff_call *call;
  ff_contact_filter filter;
  bool as_csv;
  uint64_t left, last_id, next;
} listing;

static void csv_vector(ff_buffer *out, ff_vec3 vector) {
  /* A JSON number is a CSV number, and brings its comma. */
  for (int axis = 0; axis < 3; axis++) ff_json_number(out, NULL, vector.at[axis]);
}

static void csv_row(ff_buffer *out, const ff_contact *contact) {
  ff_buffer_printf(out, "%" PRIu64 ",%s,%s,%s", contact->id, ff_format_time(contact->time).text,
                   contact->source, contact->who);
  ff_csv_text(out, contact->name);
  ff_buffer_printf(out, ",%s", ff_object_id_of(contact->object).text);
  ff_csv_text(out, contact->object_name);
  csv_vector(out, contact->position);
  csv_vector(out, contact->local);
  csv_vector(out, contact->normal);
  ff_json_number(out, NULL, contact->gap);
  ff_buffer_printf(out, ",%s,%u\r\n", contact->ghost ? "true" : "false", contact->map_version);
}

static bool write_contact(void *context, const ff_contact *contact) {
  listing *l = context;
  if (!l->left) {
    l->next = l->last_id;
    return false;
  }
  l->left--;
  l->last_id = contact->id;
  ff_buffer *out = &l->call->out;
  if (l->as_csv) {
    csv_row(out, contact);
    return out->size < FF_SPOOL_SIZE || ff_call_spool(l->call);
  }
  ff_json_open(out, NULL, '{');
  ff_contact_write_members(out, contact);
  ff_json_close(out, '}');
  return true;
}

static void read_log(ff_call *call, ff_db *db) {
  listing *l = call->state;
  if (l->as_csv) ff_csv_begin(call);
  if (l->as_csv)
    ff_buffer_text(&call->out, "id,time,source,who,name,object,object_name,x,y,z,local_x,local_y,local_z,"
                               "normal_x,normal_y,normal_z,gap,ghost,map_version\r\n");
  else
    ff_page_open(call);
  ff_db_each_contact(db, &l->filter, write_contact, l);
  if (!l->as_csv) ff_page_close(call, l->next);
  if (l->as_csv && l->next) ff_buffer_printf(&call->headers, "Next-Cursor: %" PRIu64 "\r\n", l->next);
  if (call->out_file >= 0) ff_call_spool(call);
}

static int64_t time_asked(ff_call *call, const char *name) {
  const char *text = ff_query(call, name);
  int64_t time = 0;
  if (text && !ff_parse_time(text, &time))
    ff_query_refuse(call, name, "an ISO 8601 time, such as 2026-01-31T09:00:00Z");
  /* 0 stands for no bound. */
  return text && !time ? -1 : time;
}

void ff_list_logged_contacts(ff_call *call) {
  static const ff_ghost_filter GHOST_FILTERS[] = {FF_ONLY_GHOSTS, FF_ONLY_GHOSTS, FF_ONLY_GHOSTS,
                                                  FF_ONLY_REAL,   FF_ONLY_REAL,   FF_EITHER};
  listing *l = ff_call_state(call, sizeof *l, NULL);
  ff_page page = ff_page_asked(call);
  const char *object = ff_query(call, "object");
  ff_query_choice(call, "source", "avatar|scout|pedestrian|body|device", 0);
  l->call = call;
  l->as_csv = ff_query_choice(call, "format", "json|csv", 0);
  l->left = l->as_csv && !ff_query(call, "limit") ? UINT64_MAX : page.limit;
  l->filter =
      (ff_contact_filter){.object = object ? ff_object_number(object) : 0,
                          .ghost = GHOST_FILTERS[ff_query_choice(call, "ghost", "true|1||false|0", 5)],
                          .source = ff_query(call, "source"),
                          .since = time_asked(call, "since"),
                          .until = time_asked(call, "until"),
                          .beyond = page.cursor,
                          .newest_first = ff_query_choice(call, "order", "asc|desc", 0)};
  /* An id that no object ever had matches nothing. */
  if (object && !l->filter.object) l->filter.object = INT64_MAX;
  if (ff_refused(call) || (l->as_csv && !ff_answer_as_file(call, "text/csv; charset=utf-8", "contacts.csv")))
    return;
  ff_call_read(call, read_log, NULL);
}
