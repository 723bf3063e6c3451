/* Imported models and their learned maps. */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "db/database.h"

typedef struct {
  const char *id, *description;
  double settled_tolerance, settled_radius;
} ff_asset_row;

typedef enum { FF_PART_MODEL, FF_PART_TRIANGLES, FF_PART_ANATOMY, FF_PART_RIG } ff_asset_part;

typedef struct {
  const char *asset;
  uint32_t version, pieces;
  int64_t time;
  const void *bytes;
  size_t size;
} ff_patch_row;

/* Visits stop when they return false. Their bytes last until they return. */
typedef bool ff_bytes_visit(void *context, const void *bytes, size_t size);

void ff_db_put_asset(ff_db *db, const char *id, const char *description);
void ff_db_put_settled(ff_db *db, const char *id, double tolerance, double radius);
void ff_db_delete_asset(ff_db *db, const char *id);
void ff_db_each_asset(ff_db *db, bool (*visit)(void *context, const ff_asset_row *row), void *context);

void ff_db_put_part(ff_db *db, const char *id, ff_asset_part part, const void *bytes, size_t size);
void ff_db_each_chunk(ff_db *db, const char *id, ff_asset_part part, ff_bytes_visit *visit, void *context);

/* Does nothing if the asset has been deleted meanwhile. */
void ff_db_put_patch(ff_db *db, const ff_patch_row *patch);
void ff_db_delete_patches(ff_db *db, const char *id);
void ff_db_each_patch(ff_db *db, const char *id, ff_bytes_visit *visit, void *context);
/* In order of time: by how many pieces all the maps together grew. */
void ff_db_each_growth(ff_db *db, void (*visit)(void *context, int64_t time, int64_t pieces), void *context);
