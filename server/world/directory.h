/* Which worlds exist, who may enter them, and which thread has each. Any thread may call these. */
#pragma once
#include "server/world/settings.h"

#define FF_WORLD_ENDING ".sqlite"

typedef struct ff_directory ff_directory;

typedef struct {
  ff_role role;
  ff_id invite;    /* empty for the admin */
  int64_t expires; /* 0 is never */
} ff_access;

typedef FF_LIST(ff_world_summary) ff_world_summaries;

/* In a cluster, what keeps the worlds. Its calls block. */
typedef struct {
  /* Must end in `ff_directory_move_in`. */
  bool (*adopt)(void *context, const char *name, const char *draft, ff_error *error);
  bool (*erase)(void *context, const char *name, ff_error *error);
  ff_db *(*open)(void *context, const char *name, const char *path, ff_error *error);
  void *context;
} ff_custodian;

/* Cuts a file's name down to its world's, if it ends as a world's file does. */
bool ff_cut_world_ending(char *file_name);
bool ff_fail_as_taken(const char *name, ff_error *error);

/* Lists the worlds in `folder`, which it makes if need be. One that cannot be read is reported, and left as
 * it is. */
ff_directory *ff_directory_open(const char *folder, ff_hash admin, ff_error *error);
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
bool ff_directory_adopt(ff_directory *directory, const char *name, const char *draft, ff_error *error);
bool ff_directory_create(ff_directory *directory, const char *name, const ff_settings *settings,
                         ff_error *error);
bool ff_directory_delete(ff_directory *directory, const char *name, ff_error *error);

/* Opens the file of a world that has been claimed, for writing. */
ff_db *ff_directory_open_file(ff_directory *directory, const char *name, ff_error *error);

enum { FF_NO_SUCH_WORLD = -1, FF_WORLD_IS_REMOTE = -2 };
/* The thread that has the world; if none has, it becomes `otherwise`. Or one of the above. */
int ff_directory_claim(ff_directory *directory, const char *name, int otherwise);
void ff_directory_release(ff_directory *directory, const char *name);

/* A world's thread reports its changes once they are committed. */
void ff_directory_update(ff_directory *directory, const ff_world_summary *summary);
void ff_directory_add_invite(ff_directory *directory, const char *name, const ff_invite *invite);
void ff_directory_remove_invite(ff_directory *directory, const char *name, const char *id);
/* The caller frees the items. */
ff_invites ff_directory_invites(ff_directory *directory, const char *name);

/* The rest is for a custodian. A remote world is listed, but cannot be claimed. */
void ff_directory_entrust(ff_directory *directory, ff_custodian custodian);
bool ff_directory_move_in(ff_directory *directory, const char *name, const char *draft, ff_error *error);
void ff_directory_list_file(ff_directory *directory, const char *name);
void ff_directory_list_damaged(ff_directory *directory, const char *name);
/* Makes the world remote. Gives the thread that still has it, or -1. */
int ff_directory_withdraw(ff_directory *directory, const char *name);
bool ff_directory_is_remote(ff_directory *directory, const char *name);
bool ff_directory_is_open(ff_directory *directory, const char *name);
uint32_t ff_directory_avatars(ff_directory *directory, const char *name);
/* These leave alone a world that is here. The first takes over `invites`; the last, with no name, sets all.
 */
void ff_directory_note_remote(ff_directory *directory, const char *name, const ff_settings *settings,
                              ff_invites invites);
void ff_directory_forget_remote(ff_directory *directory, const char *name);
void ff_directory_count_remote(ff_directory *directory, const char *name, uint32_t avatars);
