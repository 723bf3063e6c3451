/* Which worlds exist, who may enter them, and which thread has each. Any thread may call these. */
#pragma once
#include "server/world/settings.h"

typedef struct ff_directory ff_directory;

typedef struct {
  ff_role role;
  ff_id invite;    /* empty for the admin */
  int64_t expires; /* 0 is never */
} ff_access;

typedef FF_LIST(ff_world_summary) ff_world_summaries;

/* Lists the worlds in `folder`. One that cannot be read is reported, and left as it is. */
ff_directory *ff_directory_open(const char *folder, ff_hash admin);
void ff_directory_free(ff_directory *directory);
/* The caller frees it. */
char *ff_directory_path(const ff_directory *directory, const char *name);

/* With no `name`, what the token is worth in whichever world knows it. */
ff_access ff_directory_access(ff_directory *directory, const char *name, const ff_hash *token);
/* The worlds that the token opens, by name. */
void ff_directory_list(ff_directory *directory, const ff_hash *token, ff_world_summaries *out);

/* A path for a file that is not yet a world. Drafts are cleared away at the next start. The caller frees it.
 */
char *ff_directory_draft(const ff_directory *directory);

/* These wait for the disk. A file gets its name only once it is complete, so a crash leaves no half-made
 * world. */
bool ff_directory_adopt(ff_directory *directory, const char *name, const char *draft,
                        const ff_settings *settings, ff_error *error);
bool ff_directory_create(ff_directory *directory, const char *name, const ff_settings *settings,
                         ff_error *error);
bool ff_directory_delete(ff_directory *directory, const char *name, ff_error *error);

/* The thread that has the world; if none has, it becomes `otherwise`. -1 if there is no such world. */
int ff_directory_claim(ff_directory *directory, const char *name, int otherwise);
void ff_directory_release(ff_directory *directory, const char *name);

/* A world's thread reports its changes once they are committed. */
void ff_directory_update(ff_directory *directory, const ff_world_summary *summary);
void ff_directory_add_invite(ff_directory *directory, const char *name, const ff_invite *invite);
void ff_directory_remove_invite(ff_directory *directory, const char *name, const char *id);
/* The caller frees the items. */
ff_invites ff_directory_invites(ff_directory *directory, const char *name);
