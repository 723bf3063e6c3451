/* Shared by the files of this folder alone. */
#pragma once
#include "server/cluster/journal.h"
#include "server/world/cluster/member.h"

typedef enum { FF_HOLDING_TAKING, FF_HOLDING_HELD, FF_HOLDING_ENDING } ff_holding_phase;

/* One spell of owning a world. Only the keeper frees it, once it is ending and its world has closed. */
typedef struct {
  ff_member *member;
  char name[FF_WORLD_NAME_SIZE];
  ff_journal journal;

  /* Times are by `ff_member_clock`. */
  _Atomic ff_holding_phase phase;
  _Atomic uint64_t renewed_at; /* 0 without a lease; while it is not, `lease` is the keeper's */
  _Atomic uint64_t used_at;
  ff_lease lease;
  atomic_int pins; /* of work on it that outlives the world */
  bool is_retiring;
  /* Why its file could not be built. It is held for a moment all the same, so that it can be deleted. */
  ff_error damage;

  /* Kept by following.c. */
  uint64_t position; /* of the last transaction */
  ff_hash listing;
  atomic_bool compacting;
  ff_db *frozen;
  uint64_t frozen_at;
  ff_job job;
} ff_holding;

struct ff_member {
  ff_host *host;
  ff_bus *bus;
  ff_pool *compacting;
  uv_thread_t keeper, listener;
  atomic_bool draining, leaving;
  uint64_t catalogue_cursor;
  atomic_bool catalogue_is_stale;

  uv_mutex_t lock;
  uv_cond_t changed;
  bool has_left;
  FF_LIST(ff_holding *) holdings;
};

static inline uint64_t ff_member_clock(void) { return uv_hrtime() / 1000000; }

/* member.c */
/* With the member's lock. */
ff_holding *ff_holding_of(const ff_member *member, const char *world);
void ff_holding_enter(ff_holding *holding, ff_holding_phase phase);

/* keeper.c */
void ff_keep_leases(void *context);

/* following.c */
/* Builds the world's file from the journal. */
bool ff_holding_restore(ff_holding *holding, ff_error *error);
/* Makes a closed file the world's whole state. */
bool ff_holding_found(ff_holding *holding, const char *path, ff_error *error);
void ff_holding_follow(ff_holding *holding, ff_db *db);
