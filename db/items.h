/* The items of a world's collections: notes, viewpoints, tours and chat. */
#pragma once
#include <stdint.h>

#include "db/database.h"

typedef struct {
  uint64_t number;
  const char *collection, *invite, *document;
  uint32_t version;
} ff_item;

/* With no number it is added. Returns its number. */
uint64_t ff_db_put_item(ff_db *db, const ff_item *item);
void ff_db_delete_item(ff_db *db, uint64_t number);
uint64_t ff_db_count_items(ff_db *db, const char *collection);
void ff_db_keep_newest_items(ff_db *db, const char *collection, uint64_t count);
/* From the number `first` on, until `visit` returns false. The item's text lasts until it returns. */
void ff_db_each_item(ff_db *db, const char *collection, uint64_t first,
                     bool (*visit)(void *context, const ff_item *item), void *context);
