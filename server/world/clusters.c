#include <stdlib.h>
#include <string.h>

#include "server/refine/dbscan.h"
#include "server/world/world.h"

enum { MAX_LOG_CLUSTERED = 200000, MAX_NEIGHBOURHOOD = 20000 };
/* Old ghosts are looked up this many `max_distance` around new ones: a core's neighbour's neighbours. */
static const double NEIGHBOURHOOD = 2;
/* A cluster is mended this far around, so that whoever made it can walk on for a while. */
static const double MEND_REACH = 2.5, SAMPLE_RADIUS = 0.002;

typedef struct {
  uint64_t id, object;
  bool ghost;
  ff_vec3 local;
} point;

typedef struct {
  FF_LIST(point) list;
  size_t most;
} points;

static bool collect(void *context, const ff_contact *contact) {
  points *found = context;
  FF_PUSH(found->list, (point){contact->id, contact->object, contact->ghost, contact->local});
  return found->list.count < found->most;
}

/* `run` holds contacts of one kind with one object, newest first. */
static void cluster_run(const point *run, uint32_t count, ff_vec3 scale, const ff_refinement *rules,
                        ff_clusters *out) {
  ff_vec3 *metres = ff_alloc(count, sizeof *metres);
  int32_t *labels = ff_alloc(count, sizeof *labels);
  for (uint32_t i = 0; i < count; i++) metres[i] = ff_mul(run[i].local, scale);
  size_t first = out->count;
  for (int32_t left = ff_dbscan(metres, count, rules->max_distance, rules->min_contacts, labels); left > 0;
       left--)
    FF_PUSH(*out, (ff_cluster){.object = run->object, .ghost = run->ghost, .bounds = ff_box_empty()});
  for (uint32_t i = 0; i < count; i++) {
    if (labels[i] == FF_NOISE) continue;
    ff_cluster *cluster = &out->items[first + (size_t)labels[i]];
    if (!cluster->contacts) cluster->last_contact = run[i].id;
    if (cluster->contacts < FF_CLUSTER_SAMPLES) cluster->samples[cluster->contacts] = run[i].local;
    cluster->first_contact = run[i].id;
    cluster->centre = ff_lerp(cluster->centre, run[i].local, 1.0 / ++cluster->contacts);
    cluster->bounds = ff_box_with(cluster->bounds, run[i].local);
  }
  free(labels);
  free(metres);
}

static int by_object_and_kind(const void *a, const void *b) {
  const point *first = a, *second = b;
  if (first->object != second->object) return first->object < second->object ? -1 : 1;
  if (first->ghost != second->ghost) return first->ghost - second->ghost;
  return first->id > second->id ? -1 : 1;
}

ff_cluster_subjects ff_cluster_subjects_of(const ff_scene *scene) {
  ff_cluster_subjects subjects = {0};
  for (size_t i = 0; i < scene->objects.count; i++)
    FF_PUSH(subjects, (ff_cluster_subject){.object = scene->objects.items[i]->spec.number,
                                           .scale = scene->objects.items[i]->spec.scale});
  return subjects;
}

void ff_find_clusters(ff_db *db, const ff_cluster_subjects *subjects, const ff_refinement *rules,
                      ff_clusters *out) {
  points found = {.most = MAX_LOG_CLUSTERED};
  ff_db_each_contact(db, &(ff_contact_filter){.telling_only = true, .newest_first = true}, collect, &found);
  point *all = found.list.items;
  if (!all) return;
  qsort(all, found.list.count, sizeof *all, by_object_and_kind);
  for (size_t start = 0, end = 0, subject = 0; start < found.list.count; start = end) {
    while (end < found.list.count && all[end].object == all[start].object &&
           all[end].ghost == all[start].ghost)
      end++;
    while (subject < subjects->count && subjects->items[subject].object < all[start].object) subject++;
    if (subject < subjects->count && subjects->items[subject].object == all[start].object)
      cluster_run(all + start, (uint32_t)(end - start), subjects->items[subject].scale, rules, out);
  }
  free(all);
}

static bool is_on(const ff_object *object, const ff_collider *collider, ff_vec3 local) {
  ff_vec3 at = ff_to_world(&object->solid.placement, local);
  return ff_clearance(collider, (ff_capsule){at, 0, 0}, SAMPLE_RADIUS) < SAMPLE_RADIUS;
}

/* A point on the collider and off the real surface. */
static bool is_haunted(const ff_object *object, ff_vec3 local) {
  return is_on(object, &object->solid, local) && !is_on(object, &object->truth, local);
}

bool ff_cluster_is_open(const ff_cluster *cluster, const ff_object *object) {
  for (uint32_t i = 0; i < cluster->contacts && i < FF_CLUSTER_SAMPLES; i++)
    if (is_haunted(object, cluster->samples[i])) return true;
  return false;
}

/* One look at the log, on a worker. With no new ghosts named, it covers the whole log. */
typedef struct {
  ff_job job;
  ff_world *world;
  ff_refinement rules;
  bool whole_log;
  ff_cluster_subjects subjects;
  ff_clusters found;
} inquiry;

static void cluster_around_news(ff_db *db, inquiry *q, const ff_cluster_subject *subject) {
  points found = {.most = MAX_NEIGHBOURHOOD};
  ff_vec3 reach = ff_abs3(ff_div(ff_splat(NEIGHBOURHOOD * q->rules.max_distance), subject->scale));
  ff_db_each_ghost_near(db, subject->object, ff_box_grown(subject->fresh, reach), collect, &found);
  size_t kept = q->found.count;
  if (found.list.count)
    cluster_run(found.list.items, (uint32_t)found.list.count, subject->scale, &q->rules, &q->found);
  for (size_t i = kept; i < q->found.count; i++)
    if (q->found.items[i].last_contact >= subject->first_new) q->found.items[kept++] = q->found.items[i];
  q->found.count = kept;
  free(found.list.items);
}

static void run_inquiry(ff_job *job) {
  inquiry *q = FF_CONTAINER(job, inquiry, job);
  ff_error ignored; /* the next ghost asks again */
  ff_db *db = ff_db_open(q->world->store.path, FF_DB_READ, &ignored);
  if (!db) return;
  if (q->whole_log) ff_find_clusters(db, &q->subjects, &q->rules, &q->found);
  for (size_t i = 0; !q->whole_log && i < q->subjects.count; i++)
    cluster_around_news(db, q, &q->subjects.items[i]);
  ff_db_close(db);
}

static void mend_cluster(ff_world *world, const ff_cluster *cluster) {
  const ff_object *object = ff_scene_find(&world->scene, cluster->object);
  if (!cluster->ghost || !object || !ff_is_learned(&object->spec)) return;
  ff_vec3 scale = object->spec.scale, reach = ff_abs3(ff_div(ff_splat(MEND_REACH), scale));
  ff_box region = ff_box_grown(cluster->bounds, reach);
  for (uint32_t i = 0; i < cluster->contacts && i < FF_CLUSTER_SAMPLES; i++) {
    if (!is_haunted(object, cluster->samples[i])) continue;
    ff_witness witness = {{ff_mul(cluster->samples[i], scale), ff_splat(0)}, SAMPLE_RADIUS, scale};
    ff_learning_request(world, object->spec.asset, &(ff_mend_request){region, witness, true});
  }
}

static void finish_inquiry(ff_job *job) {
  inquiry *q = FF_CONTAINER(job, inquiry, job);
  for (size_t i = 0; i < q->found.count; i++) mend_cluster(q->world, &q->found.items[i]);
  q->world->inquiries--;
  ff_world_note_quiet(q->world);
  ff_world_release(q->world);
  free(q->found.items);
  free(q->subjects.items);
  free(q);
}

static void inquire(ff_world *world, ff_cluster_subjects subjects, bool whole_log) {
  if (!subjects.count || !ff_learning_is_on(world)) {
    free(subjects.items);
    return;
  }
  inquiry *q = FF_NEW(inquiry);
  *q = (inquiry){{.work = run_inquiry, .done = finish_inquiry, .home = &world->shard->mailbox},
                 world,
                 world->settings.refinement,
                 whole_log,
                 subjects,
                 {0}};
  world->inquiries++;
  ff_world_hold(world);
  ff_pool_submit(whole_log ? world->shard->host->reading : world->shard->host->mending, &q->job);
}

void ff_clusters_notice(ff_world *world, const ff_contact *contacts, size_t count) {
  ff_cluster_subjects subjects = {0};
  for (size_t i = 0; i < count; i++) {
    const ff_contact *contact = &contacts[i];
    const ff_object *object = contact->ghost && strcmp(contact->source, "scout") != 0
                                  ? ff_scene_find(&world->scene, contact->object)
                                  : NULL;
    if (!object || !ff_is_learned(&object->spec)) continue;
    size_t at = 0;
    while (at < subjects.count && subjects.items[at].object != contact->object) at++;
    if (at == subjects.count)
      FF_PUSH(subjects,
              (ff_cluster_subject){contact->object, object->spec.scale, ff_box_empty(), contact->id});
    subjects.items[at].fresh = ff_box_with(subjects.items[at].fresh, contact->local);
  }
  inquire(world, subjects, false);
}

void ff_clusters_review(ff_world *world) {
  if (world->assets.count && world->last_contact) inquire(world, ff_cluster_subjects_of(&world->scene), true);
}
