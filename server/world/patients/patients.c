#include "server/world/patients/patients.h"

#include <stdlib.h>
#include <string.h>

#include "db/patients.h"

typedef struct {
  ff_job job;
  ff_write write;
  ff_world *world;
  uint64_t object;
  ff_posture *posture;
  ff_buffer key;
  atomic_bool unwanted;
  ff_figure figure;
} solve;

typedef struct {
  ff_job job;
  solve *solve;
  double share;
} report;

struct ff_patients {
  solve *running;
  uint64_t last_served;
  ff_job_queue waiting;
};

static struct ff_patients *patients_of(ff_world *world) {
  if (!world->patients) world->patients = FF_NEW(struct ff_patients);
  return world->patients;
}

/* Names what a stored result is for. In floats, since reading a rotation back may change its last digit. */
static ff_buffer key_of(const ff_object_spec *spec) {
  const ff_posture *posture = spec->posed.posture;
  ff_buffer key = {0};
  ff_buffer_text(&key, spec->asset->id.text);
  for (uint32_t i = 0; i < 4 * posture->patient->anatomy.bone_count; i++)
    ff_buffer_add(&key, &(float){(float)posture->rotations[i / 4].at[i % 4] + 0.0F}, sizeof(float));
  return key;
}

static size_t size_of_positions(const ff_posture *posture) {
  return 3 * sizeof(float) * posture->patient->anatomy.vertex_count;
}

/* The solve's object, if that still waits for it. */
static ff_object *object_of(const solve *s) {
  ff_object *object = ff_scene_find(&s->world->scene, s->object);
  return s->world->phase == FF_WORLD_OPEN && object && object->spec.posed.posture == s->posture &&
                 object->spec.posed.relax
             ? object
             : NULL;
}

static void tell_progress(ff_job *job) {
  report *r = FF_CONTAINER(job, report, job);
  ff_object *object = object_of(r->solve);
  r->solve->posture->progress = r->share;
  if (object) ff_world_object_changed(r->solve->world, object);
  free(r);
}

/* Reports go through the same mailbox as the solve's end, so they arrive before it. */
static bool go_on(void *context, double share) {
  solve *s = context;
  report *r = FF_NEW(report);
  *r = (report){{.done = tell_progress}, s, share};
  if (!ff_mailbox_post(s->job.home, &r->job)) free(r);
  return !s->unwanted;
}

/* A rig or a result from a stranger's file could put vertices anywhere. */
static bool is_plausible(const ff_posture *posture, const float *positions) {
  ff_box skinned = posture->skinned.bounds,
         allowed = ff_box_grown(skinned, ff_splat(ff_largest(ff_box_size(skinned))));
  for (size_t i = 0; i < size_of_positions(posture) / sizeof(float); i++)
    if (!(positions[i] >= allowed.min.at[i % 3] && positions[i] <= allowed.max.at[i % 3])) return false;
  return true;
}

static void relax(ff_job *job) {
  solve *s = FF_CONTAINER(job, solve, job);
  const ff_patient *patient = s->posture->patient;
  float *positions = ff_memdup(s->posture->skinned.positions, size_of_positions(s->posture));
  if (s->unwanted || !ff_rig_relax(&patient->rig, s->posture->rotations, (ff_progress){go_on, s}, positions,
                                   &(ff_error){0})) {
    free(positions);
    return;
  }
  if (!is_plausible(s->posture, positions))
    memcpy(positions, s->posture->skinned.positions, size_of_positions(s->posture));
  s->figure = ff_figure_of(&patient->anatomy, positions);
}

static void review(ff_world *world);

static void finish(solve *s) {
  ff_world *world = s->world;
  ff_object *object = object_of(s);
  s->posture->relaxed = s->figure;
  s->posture->progress = 0;
  world->patients->running = NULL;
  if (object && s->figure.positions) {
    ff_dynamics_wake(world, ff_box_join(object->solid.bounds,
                                        ff_box_to_world(&object->solid.placement, s->figure.bounds)));
    ff_scene_reshape(&world->scene, object);
    world->solidity++;
    world->maps_revision++;
    FF_TELL_SIMULATIONS(on_object, world, s->object);
    ff_world_object_changed(world, object);
    ff_tick_reschedule(world);
  }
  ff_posture_release(s->posture);
  ff_buffer_free(&s->key);
  free(s);
  review(world);
  ff_world_release(world);
}

static void store(ff_write *write, ff_db *db) {
  const solve *s = FF_CONTAINER(write, solve, write);
  ff_db_put_relaxed(db, s->object, &s->key, s->figure.positions, size_of_positions(s->posture));
}

/* A failed write loses nothing: the solve runs again when the world next opens. */
static void stored(ff_write *write) { finish(FF_CONTAINER(write, solve, write)); }

static void relaxed(ff_job *job) {
  solve *s = FF_CONTAINER(job, solve, job);
  s->write = (ff_write){.write = store, .written = stored};
  if (s->figure.positions && object_of(s))
    ff_store_write(s->world, &s->write);
  else
    finish(s);
}

/* Patients take turns, so that one who is posed again and again cannot starve the others. */
static void start_next(ff_world *world) {
  struct ff_patients *patients = patients_of(world);
  const ff_object_spec *next = NULL;
  for (size_t i = 0; i < world->scene.patients.count; i++) {
    const ff_object_spec *spec = &world->scene.patients.items[i]->spec;
    if (ff_awaits_relaxing(&spec->posed) &&
        (!next || spec->number - patients->last_served - 1 < next->number - patients->last_served - 1))
      next = spec;
  }
  if (!next) return;
  solve *s = patients->running = FF_NEW(solve);
  *s = (solve){.job = {.work = relax, .done = relaxed, .home = &world->shard->mailbox},
               .world = world,
               .object = next->number,
               .posture = ff_posture_hold(next->posed.posture),
               .key = key_of(next)};
  patients->last_served = next->number;
  ff_world_hold(world);
  ff_pool_submit(world->shard->host->relaxing, &s->job);
}

static void review(ff_world *world) {
  if (!world->patients && !world->scene.patients.count) return;
  struct ff_patients *patients = patients_of(world);
  if (patients->running && !object_of(patients->running)) patients->running->unwanted = true;
  if (!patients->running && world->phase == FF_WORLD_OPEN) start_next(world);
  for (ff_job *job; (job = ff_queue_pop(&patients->waiting));) ff_mailbox_post(&world->shard->mailbox, job);
}

void ff_patients_await(ff_world *world, ff_job *job) { ff_queue_push(&patients_of(world)->waiting, job); }

static void on_object(ff_world *world, uint64_t number) {
  (void)number;
  review(world);
}

/* A stored result that does not fit is passed over, and worked out anew. */
static void load(ff_world *world, bool foreign, ff_error *error) {
  (void)foreign, (void)error;
  for (size_t i = 0; i < world->scene.patients.count; i++) {
    ff_object *object = world->scene.patients.items[i];
    ff_posture *posture = object->spec.posed.posture;
    if (!object->spec.posed.relax) continue;
    ff_buffer key = key_of(&object->spec),
              positions = ff_db_get_relaxed(world->store.db, object->spec.number, &key);
    if (positions.size == size_of_positions(posture) &&
        is_plausible(posture, (const float *)positions.bytes)) {
      posture->relaxed = ff_figure_of(&posture->patient->anatomy, (float *)ff_buffer_take(&positions).bytes);
      ff_scene_reshape(&world->scene, object);
    }
    ff_buffer_free(&key);
    ff_buffer_free(&positions);
  }
}

static void free_patients(ff_world *world) { free(world->patients); }

const ff_simulation FF_PATIENTS = {
    .load = load, .open = review, .on_object = on_object, .close = review, .free = free_patients};
