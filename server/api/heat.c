/* The newest contacts, counted by cells of each object. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/api/handlers.h"

enum { MAX_HEAT_CONTACTS = 200000 };

/* Sums of the contacts in one cell of one object. */
typedef struct {
  int64_t key[4];
  ff_vec3 local, normal;
  uint32_t contacts, ghosts;
} heat_cell;

typedef struct {
  ff_page page;
  double size;
  ff_cluster_subjects subjects;
  FF_LIST(heat_cell) cells;
} heat_report;

static void clear_heat(void *state) {
  heat_report *report = state;
  free(report->subjects.items);
  free(report->cells.items);
}

static int by_object(const void *number, const void *subject) {
  uint64_t wanted = *(const uint64_t *)number, found = ((const ff_cluster_subject *)subject)->object;
  return (wanted > found) - (wanted < found);
}

static bool add_heat(void *context, const ff_contact *contact) {
  heat_report *report = context;
  const ff_cluster_subject *subject =
      bsearch(&contact->object, report->subjects.items, report->subjects.count, sizeof *subject, by_object);
  if (!subject) return true;
  heat_cell cell = {{(int64_t)contact->object}, contact->local, contact->normal, 1, contact->ghost};
  for (int axis = 0; axis < 3; axis++)
    cell.key[axis + 1] = llround(contact->local.at[axis] * subject->scale.at[axis] / report->size);
  FF_PUSH(report->cells, cell);
  return report->cells.count < MAX_HEAT_CONTACTS;
}

static int by_key(const void *a, const void *b) {
  return memcmp(((const heat_cell *)a)->key, ((const heat_cell *)b)->key, sizeof(int64_t[4]));
}

static int hottest_first(const void *a, const void *b) {
  int difference = (int)((const heat_cell *)b)->contacts - (int)((const heat_cell *)a)->contacts;
  return difference ? difference : by_key(a, b);
}

static void find_heat(ff_call *call, ff_db *db) {
  heat_report *report = call->state;
  if (report->subjects.count)
    ff_db_each_contact(db, &(ff_contact_filter){.telling_only = true, .newest_first = true}, add_heat,
                       report);
  heat_cell *cells = report->cells.items, *last = cells;
  if (!cells) return;
  qsort(cells, report->cells.count, sizeof *cells, by_key);
  for (const heat_cell *cell = cells + 1; cell < cells + report->cells.count; cell++) {
    if (by_key(cell, last) != 0) {
      *++last = *cell;
      continue;
    }
    last->local = ff_add(last->local, cell->local);
    last->normal = ff_add(last->normal, cell->normal);
    last->contacts++;
    last->ghosts += cell->ghosts;
  }
  report->cells.count = (size_t)(last - cells) + 1;
  qsort(cells, report->cells.count, sizeof *cells, hottest_first);
}

static void write_heat(ff_call *call, const void *items, size_t index) {
  const heat_cell *cell = (const heat_cell *)items + index;
  const ff_object *object = ff_scene_find(&call->world->scene, (uint64_t)cell->key[0]);
  if (!object) return;
  ff_buffer *out = &call->out;
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "object", ff_object_id_of(object->spec.number).text);
  ff_json_numbers(
      out, "position",
      ff_rounded3(ff_to_world(&object->solid.placement, ff_scale(cell->local, 1.0 / cell->contacts))).at, 3);
  ff_json_numbers(out, "normal", ff_rounded3(ff_unit(cell->normal)).at, 3);
  ff_json_number(out, "contacts", cell->contacts);
  ff_json_number(out, "ghosts", cell->ghosts);
  ff_json_close(out, '}');
}

static void answer_heat(ff_call *call) {
  const heat_report *report = call->state;
  ff_page_write(call, report->page, report->cells.count, write_heat, report->cells.items);
  ff_answer(call, 200);
}

void ff_list_heat(ff_call *call) {
  heat_report *report = ff_call_state(call, sizeof *report, clear_heat);
  *report = (heat_report){ff_page_asked(call),
                          ff_query_number(call, "cell", 0.01, 100, 0.25),
                          ff_cluster_subjects_of(&call->world->scene),
                          {0}};
  if (!ff_refused(call)) ff_call_read(call, find_heat, answer_heat);
}
