/* Keeps a world's dynamic objects and its rigid bodies in step. */
#pragma once
#include "db/records.h"
#include "server/world/occupants.h"

typedef struct {
  ff_bodies *bodies;           /* made with the first */
  FF_LIST(ff_object *) moving; /* by slot; NULL where free */
  FF_LIST(uint32_t) free_slots;
  FF_LIST(uint64_t) unsaved; /* object numbers */
  int wait_ticks;            /* for a map to be mended around a body that was put inside it */
  FF_LIST(ff_bystander) bystanders;
  FF_LIST(ff_viewer) viewers;
  ff_colliders found;
} ff_dynamics;

/* Puts an edited object into the scene, with what follows for bodies. Takes over the spec's text. */
ff_object *ff_dynamics_put(ff_world *world, ff_object_spec spec);
/* Before an object leaves the scene. */
void ff_dynamics_remove(ff_world *world, ff_object *object);
/* After objects have been put or removed: renews their joints, and makes room for new bodies. */
void ff_dynamics_review(ff_world *world, uint64_t since_revision);
/* Puts an object where its script says. It is streamed as moving until `ff_dynamics_rest`, or until its body
 * sleeps. */
void ff_dynamics_drive(ff_world *world, ff_object *object, ff_vec3 position, ff_quat rotation);
void ff_dynamics_rest(ff_world *world, ff_object *object);
/* With `watched`, bodies that nobody looks at may get less effort. */
void ff_dynamics_step(ff_world *world, bool watched);
void ff_dynamics_wake(ff_world *world, ff_box region);
void ff_dynamics_free(ff_dynamics *dynamics);

static inline bool ff_dynamics_is_active(const ff_dynamics *dynamics) {
  return dynamics->bodies && ff_bodies_awake(dynamics->bodies);
}

/* body_contacts.c */
/* Logs a body's touch. Returns whether it is a ghost that will be mended, which the body must stay awake for.
 */
bool ff_judge_body_touch(ff_world *world, const ff_body_touch *touch);
/* Has the maps mended along a body's way, or around where it was just placed. Returns whether a box shuts it
 * in. */
bool ff_prepare_way(ff_world *world, const ff_object *body, bool just_placed);
