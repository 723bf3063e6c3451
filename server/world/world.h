/* One open world. It belongs to its shard's thread. */
#pragma once
#include "server/world/clusters.h"
#include "server/world/contact_log.h"
#include "server/world/crowding.h"
#include "server/world/dynamics.h"
#include "server/world/handling.h"
#include "server/world/learning.h"
#include "server/world/placing.h"
#include "server/world/scripting.h"
#include "server/world/shard.h"
#include "server/world/simulation.h"
#include "server/world/store.h"
#include "server/world/tick.h"
#include "server/world/touching.h"

/* How the stream hears of changes. */
typedef struct {
  void (*on_tick)(ff_world *world);
  void (*on_appear)(ff_world *world, ff_occupant *occupant);
  void (*on_contact)(ff_world *world, const ff_contact *contact, const ff_occupant *by);
  void (*on_carry)(ff_world *world, ff_occupant *occupant);
  void (*on_object)(ff_world *world, uint64_t number); /* added, changed or removed */
  void (*on_settings)(ff_world *world);
  void (*on_console)(ff_world *world, uint64_t object, const ff_console_line *line);
  void (*on_item)(ff_world *world, const char *collection, const char *id, const char *json);
  /* A whole JSON message for one avatar, or with none, for all who have the role. */
  void (*on_message)(ff_world *world, const ff_occupant *to, ff_role least_role, const ff_buffer *json);
  void (*on_kick)(ff_world *world, ff_occupant *occupant);
  void (*on_revoke)(ff_world *world, const char *invite);
  /* Must take every avatar out, and let go of the world. */
  void (*on_close)(ff_world *world, bool deleted);
} ff_observer;

typedef enum { FF_WORLD_OPENING, FF_WORLD_OPEN, FF_WORLD_CLOSING } ff_world_phase;

/* Asks for a world's file to be deleted. `done` is called on what was its thread. */
typedef struct ff_deletion {
  void (*done)(struct ff_deletion *deletion);
  ff_error error;
} ff_deletion;

struct ff_world {
  char name[FF_WORLD_NAME_SIZE];
  ff_shard *shard;
  const ff_options *options;
  ff_settings settings;
  ff_assets assets; /* oldest first */
  ff_scene scene;
  ff_occupants occupants;
  ff_dynamics dynamics;
  ff_scripting scripting;
  /* Each belongs to its simulation, and is NULL until that needs it. */
  struct ff_world_crowds *crowds;
  struct ff_devices *devices;
  struct ff_exercises *exercises;
  struct ff_tissues *tissues;
  struct ff_patients *patients;
  uint64_t tick, last_object, last_contact;
  uint64_t solidity;      /* counts changes to solids and settings, other than bodies' motion; never 0 */
  uint64_t maps_revision; /* counts changes to any asset's `revision` */

  ff_job_queue awaiting_quiet;
  unsigned inquiries;  /* looks for clusters that are under way */
  bool has_new_ghosts; /* for `step` to have clustered */

  ff_store store;
  ff_ticker ticker;
  ff_crowding crowding;
  ff_colliders scratch;
  const ff_observer *observer;
  void *audience;

  /* Kept by world.c. */
  ff_world_phase phase;
  ff_job_queue waiting; /* visits */
  ff_job_queue edits;
  bool editing, last_save_begun;
  unsigned holds, open_timers;
  uv_timer_t idle_timer;
  ff_deletion *deletion;
  ff_job job;
  ff_error load_error;
};

ff_world *ff_world_open(ff_shard *shard, const char *name);
/* Reads `store.db` into a world that is opening. For workers. A `foreign` file must be within this server's
 * limits and wholly sound; in our own, an object that cannot be read is reported and left where it is. */
bool ff_world_load(ff_world *world, bool foreign, ff_error *error);
/* Only for one that never had a thread. */
void ff_world_free(ff_world *world);
/* Saves and frees it once nothing holds it. With a `deletion`, its file goes too. */
void ff_world_close(ff_world *world, ff_deletion *deletion);
/* Whatever keeps a pointer to the world across turns of the loop must hold it. */
void ff_world_hold(ff_world *world);
void ff_world_release(ff_world *world);

/* Whether no mend, script or simulation is at work, nor scouting where there are bodies.
 * Once so, `ff_world_note_quiet` calls those `awaiting_quiet`. */
bool ff_world_is_quiet(const ff_world *world);
void ff_world_note_quiet(ff_world *world);

/* Edits take turns, so that what one has checked still holds when it is committed. */
void ff_world_begin_edit(ff_world *world, ff_job *turn);
void ff_world_end_edit(ff_world *world);

/* These apply an edit that has been committed. */
void ff_world_set_settings(ff_world *world, const ff_settings *settings);
void ff_world_put_objects(ff_world *world, const ff_object_spec *specs, size_t count);
void ff_world_remove_object(ff_world *world, uint64_t number);
void ff_world_add_asset(ff_world *world, ff_asset *asset);
void ff_world_remove_asset(ff_world *world, ff_asset *asset);
void ff_world_revoke(ff_world *world, const char *invite);

ff_world_summary ff_world_summarise(const ff_world *world, ff_role role);
/* Tells the directory how the world stands. */
void ff_world_announce(const ff_world *world);
void ff_world_map_changed(ff_world *world, ff_asset *asset);
/* Tells clients of an object, though no edit changed it. */
void ff_world_object_changed(ff_world *world, ff_object *object);

/* Changes whenever anything could move an avatar at rest. */
static inline uint64_t ff_world_solidity(const ff_world *world) {
  return world->solidity + world->scene.motion;
}
