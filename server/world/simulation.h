/* How a simulation joins a world. Each has a folder here and a row in FF_SIMULATIONS; every hook is optional.
 */
#pragma once
#include "server/world/occupants.h"

typedef struct {
  /* On a worker, after the objects, within the read of `store.db`. A `foreign` file must be wholly sound. */
  void (*load)(ff_world *world, bool foreign, ff_error *error);
  void (*open)(ff_world *world);
  /* After the avatars have moved. Unless `live`, the world is being stepped as fast as it can be. */
  void (*tick)(ff_world *world, bool live);
  /* Whether an empty world must go on ticking. Call `ff_tick_reschedule` when it comes true. */
  bool (*is_active)(const ff_world *world);
  /* Whether `step` must wait before the next tick. Call `ff_world_note_quiet` when it ends. */
  bool (*is_busy)(const ff_world *world);
  /* After the object was added, edited or removed. */
  void (*on_object)(ff_world *world, uint64_t number);
  void (*on_settings)(ff_world *world);
  /* Before the avatar is freed. */
  void (*on_leave)(ff_world *world, ff_occupant *occupant);
  /* Before each save: what it gives `ff_store_write` now is written first. `wholly` when a reader waits, or
   * the world closes. */
  void (*save)(ff_world *world, bool wholly);
  /* Must stop its work and let go of the world. */
  void (*close)(ff_world *world);
  /* On any thread; also for a world that never opened. */
  void (*free)(ff_world *world);
} ff_simulation;

extern const ff_simulation FF_CROWDS, FF_DEVICES, FF_EXERCISES, FF_TISSUES, FF_PATIENTS;
/* Ends with NULL. */
extern const ff_simulation *const FF_SIMULATIONS[];

#define FF_TELL_SIMULATIONS(hook, ...)                                                                       \
  for (const ff_simulation *const *each = FF_SIMULATIONS; *each; each++)                                     \
    if ((*each)->hook) (*each)->hook(__VA_ARGS__)

bool ff_simulations_are_active(const ff_world *world);
bool ff_simulations_are_busy(const ff_world *world);
