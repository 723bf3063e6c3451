/* Whole copies of a world's file, invites and all. */
#pragma once
#include "db/database.h"

/* Opens the file as it is now, whatever is committed later. */
ff_db *ff_db_freeze(const char *path, ff_error *error);
/* Copies a frozen file to one that needs no journal beside it, and closes it. Unlike a vacuum, this keeps the
 * rows' order. */
bool ff_db_copy_frozen(ff_db *frozen, const char *to, ff_error *error);
/* Reads every page, and changes nothing. */
bool ff_db_verify(const char *path, ff_error *error);
