/* Uploaded BVH clips. */
#pragma once
#include <stdint.h>

#include "db/database.h"
#include "server/base/buffer.h"

typedef struct {
  uint64_t number;
  bool active, is_walk;
  const char *description;
} ff_walk_row;

typedef enum { FF_WALK_CYCLE, FF_WALK_SOURCE } ff_walk_part;

/* Returns its number. `cycle` is empty if the clip is no walk. */
uint64_t ff_db_put_walk(ff_db *db, const char *description, const char *cycle, const ff_buffer *source);
/* Making one active makes the others inactive. */
void ff_db_activate_walk(ff_db *db, uint64_t number, bool active);
void ff_db_delete_walk(ff_db *db, uint64_t number);
/* Oldest first, from the number `first`, until `visit` returns false. */
void ff_db_each_walk(ff_db *db, uint64_t first, bool (*visit)(void *context, const ff_walk_row *row),
                     void *context);
/* False if there is no such clip. */
bool ff_db_get_walk_part(ff_db *db, uint64_t number, ff_walk_part part, ff_buffer *out);
