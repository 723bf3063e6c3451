/* Patients' relaxed shapes, kept so that a world opens without solving for them again. */
#pragma once
#include <stdint.h>

#include "db/database.h"
#include "server/base/buffer.h"

/* Does nothing if the object has been deleted meanwhile. */
void ff_db_put_relaxed(ff_db *db, uint64_t object, const ff_buffer *pose, const void *positions, size_t size);
/* Empty unless it was stored for this pose. */
ff_buffer ff_db_get_relaxed(ff_db *db, uint64_t object, const ff_buffer *pose);
void ff_db_delete_relaxed(ff_db *db, uint64_t object);
