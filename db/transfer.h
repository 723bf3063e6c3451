/* World files that leave this server, or come from another. */
#pragma once
#include "db/database.h"

/* Copies a world, which may be in use, to a new file, without its invites and resume tokens. */
bool ff_db_export(const char *from, const char *to, ff_error *error);

/* Opens a stranger's file for writing, once it has proved to be intact and to have exactly our tables. It is
 * migrated, and loses its invites and resume tokens. What its documents say is still to be checked. */
ff_db *ff_db_open_foreign(const char *path, ff_error *error);
