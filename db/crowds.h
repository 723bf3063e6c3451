/* Crowds and their trajectories. */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "db/database.h"

typedef struct {
  uint64_t crowd, step, frame, released, arrived;
  const void *bytes;
  size_t size;
} ff_crowd_moment;

/* Its bytes are those who are walking. */
typedef struct {
  ff_crowd_moment latest;
  uint64_t samples;
  bool truncated;
  const char *definition; /* only when read */
} ff_crowd_row;

/* Its step and frame are the first of `frames`, and its counts are as of the last. */
typedef struct {
  ff_crowd_moment moment;
  uint64_t frames;
} ff_track_row;

/* Returns its number. */
uint64_t ff_db_add_crowd(ff_db *db, const char *definition);
/* These two do nothing if the crowd has been deleted, or if what is stored is newer. */
void ff_db_put_crowd(ff_db *db, const ff_crowd_row *row);
void ff_db_put_track(ff_db *db, const ff_track_row *row);
void ff_db_forget_tracks(ff_db *db, uint64_t crowd, uint64_t before_frame);
void ff_db_delete_crowd(ff_db *db, uint64_t number);

/* Visits go oldest first, and stop when they return false. */
void ff_db_each_crowd(ff_db *db, bool (*visit)(void *context, const ff_crowd_row *row), void *context);

typedef struct {
  uint64_t crowd;              /* 0 for all */
  uint64_t from_step, to_step; /* of a row's first frame; both inclusive */
  bool without_bytes;
} ff_track_filter;
void ff_db_each_track(ff_db *db, ff_track_filter filter,
                      bool (*visit)(void *context, const ff_track_row *row), void *context);
