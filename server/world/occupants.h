/* The avatars in a world. */
#pragma once
#include "server/base/allowance.h"
#include "server/world/controls.h"
#include "server/world/directory.h"
#include "server/world/scene.h"

typedef struct ff_world ff_world;

enum { FF_AVATAR_NAME_CHARACTERS = 64, FF_MAX_PRESSES = 4 };

/* An object that the avatar has been touching. */
typedef struct {
  uint64_t object, seen, logged; /* the last two are ticks */
  bool ghost;
} ff_press;

typedef struct {
  ff_avatar body;
  ff_controls controls;
  ff_vec3 push;
  bool visible; /* false until it first has a place */
  bool placing; /* waiting for room at `body.position` */
  int placing_ticks;
  uint64_t rested_at; /* `ff_world_solidity` when a step last changed nothing */

  ff_colliders near; /* the solids in `near_region`, as of `near_revision` of the scene */
  ff_box near_region;
  uint64_t near_revision;

  uint64_t floor, carried; /* objects: one that can move and that it stands on, and the one in its hands */
  ff_placement floor_was;
  double floor_height; /* of its feet when it last stood */
  bool riding;         /* its floor moved in this tick */
  double carry_pitch;

  ff_press presses[FF_MAX_PRESSES];
  ff_vec3 looked_from, doubted_at;
  uint64_t looked_revision, doubted_tick;

  uint32_t slot;
  uint64_t serial; /* counts entries into the world, from 1 */
  ff_id id;
  ff_hash resume_hash;
  char *name;
  ff_access access;
  ff_allowance talk;
  bool unsaved;
  struct ff_device *device; /* kept by devices/ */
  void *session;
} ff_occupant;

typedef struct {
  FF_LIST(ff_occupant *) slots; /* NULL where free */
  uint32_t count;
  uint64_t entries;
  ff_bookmarks departed; /* oldest first */
} ff_occupants;

typedef struct {
  const char *name;
  ff_vec3 position;
  const char *resume; /* from an earlier welcome, or NULL */
} ff_arrival;

/* The avatar that this token would resume, if it is still in the world. */
ff_occupant *ff_occupant_resumed_by(const ff_world *world, const char *resume);
/* It appears once it has a place. Writes a fresh `resume` token, unless the arrival's brought one back. */
ff_occupant *ff_world_enter(ff_world *world, const ff_arrival *arrival, char resume[FF_TOKEN_SIZE],
                            ff_error *error);
void ff_world_leave(ff_world *world, ff_occupant *occupant);
ff_bookmark ff_occupant_bookmark(const ff_occupant *occupant);

/* How long a departed avatar can be resumed. */
enum { FF_RESUME_MILLISECONDS = 3600 * 1000 };
