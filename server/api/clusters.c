#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/api/handlers.h"

typedef struct {
  ff_page page;
  ff_refinement rules;
  ff_cluster_subjects subjects;
  ff_clusters clusters;
} cluster_report;

static void clear_clusters(void *state) {
  cluster_report *report = state;
  free(report->subjects.items);
  free(report->clusters.items);
}

static int largest_cluster_first(const void *a, const void *b) {
  const ff_cluster *first = a, *second = b;
  if (first->contacts != second->contacts) return first->contacts > second->contacts ? -1 : 1;
  return first->first_contact < second->first_contact ? -1 : 1;
}

static void find_clusters(ff_call *call, ff_db *db) {
  cluster_report *report = call->state;
  ff_find_clusters(db, &report->subjects, &report->rules, &report->clusters);
  if (report->clusters.count)
    qsort(report->clusters.items, report->clusters.count, sizeof(ff_cluster), largest_cluster_first);
}

static void write_cluster(ff_call *call, const void *items, size_t index) {
  const ff_cluster *cluster = (const ff_cluster *)items + index;
  const ff_object *object = ff_scene_find(&call->world->scene, cluster->object);
  if (!object) return;
  const char *state = "hot_spot";
  if (cluster->ghost) state = ff_cluster_is_open(cluster, object) ? "open" : "mended";
  char id[24];
  snprintf(id, sizeof id, "c%" PRIu64, cluster->first_contact);
  ff_buffer *out = &call->out;
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "id", id);
  ff_json_string(out, "object", ff_object_id_of(cluster->object).text);
  ff_json_string(out, "object_name", object->spec.name);
  ff_json_numbers(out, "centre", ff_rounded3(ff_to_world(&object->solid.placement, cluster->centre)).at, 3);
  ff_json_number(out, "radius",
                 ff_rounded(ff_length(ff_mul(ff_box_size(cluster->bounds), object->spec.scale)) / 2));
  ff_json_number(out, "contacts", cluster->contacts);
  ff_json_bool(out, "ghost", cluster->ghost);
  ff_json_string(out, "state", state);
  ff_json_close(out, '}');
}

static void answer_clusters(ff_call *call) {
  const cluster_report *report = call->state;
  ff_page_write(call, report->page, report->clusters.count, write_cluster, report->clusters.items);
  ff_answer(call, 200);
}

void ff_list_clusters(ff_call *call) {
  cluster_report *report = ff_call_state(call, sizeof *report, clear_clusters);
  *report = (cluster_report){ff_page_asked(call),
                             call->world->settings.refinement,
                             ff_cluster_subjects_of(&call->world->scene),
                             {0}};
  if (!ff_refused(call)) ff_call_read(call, find_clusters, answer_clusters);
}
