/* Other nodes' worlds in this node's directory, and a single server's worlds in the cluster. */
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "db/backup.h"
#include "server/base/log.h"
#include "server/cluster/catalogue.h"
#include "server/world/cluster/holding.h"

static ff_invites read_invites(const cJSON *rows) {
  ff_invites invites = {0};
  for (const cJSON *row = rows ? rows->child : NULL; row; row = row->next) {
    const char *hash = cJSON_GetStringValue(cJSON_GetArrayItem(row, 0)),
               *role = cJSON_GetStringValue(cJSON_GetArrayItem(row, 1));
    const cJSON *expires = cJSON_GetArrayItem(row, 2);
    if (!hash || !role || !cJSON_IsNumber(expires)) continue;
    ff_invite invite = {.role = ff_role_named(role), .expires = (int64_t)expires->valuedouble};
    snprintf(invite.token_hash.hex, sizeof invite.token_hash.hex, "%s", hash);
    FF_PUSH(invites, invite);
  }
  return invites;
}

static void note_listing(void *directory, const char *world, const char *text) {
  cJSON *json = cJSON_Parse(text);
  ff_settings settings = ff_default_settings();
  if (json) {
    ff_settings_read(&settings, ff_json_get(json, "settings"), FF_FAR, &(ff_error){0});
    ff_directory_note_remote(directory, world, &settings, read_invites(ff_json_get(json, "invites")));
  } else {
    ff_directory_forget_remote(directory, world);
  }
  cJSON_Delete(json);
}

static void note_avatars(void *directory, const char *world, const ff_lease *lease) {
  ff_directory_count_remote(directory, world, lease->avatars);
}

bool ff_member_refresh(ff_member *member, ff_error *error) {
  ff_directory *directory = member->host->directory;
  /* What was said of a world while this node held it has been passed over. */
  if (atomic_exchange(&member->catalogue_is_stale, false)) member->catalogue_cursor = 0;
  if (!ff_catalogue_read(member->bus, &member->catalogue_cursor, note_listing, directory, error))
    return false;
  ff_directory_count_remote(directory, NULL, 0);
  ff_lease_each(member->bus, note_avatars, directory);
  return true;
}

bool ff_member_is_first(const ff_member *member) { return member->catalogue_cursor == 0; }

static bool is_new(ff_member *member, const char *world, ff_error *error) {
  ff_journal journal;
  ff_journal_init(&journal, member->bus, world);
  bool unheard_of = ff_journal_look(&journal, error) && !journal.last;
  ff_journal_free(&journal);
  return unheard_of;
}

static void bring(ff_member *member, const char *path, const char *world) {
  ff_directory *directory = member->host->directory;
  ff_error error = {0};
  ff_db *frozen = is_new(member, world, &error) ? ff_db_freeze(path, &error) : NULL;
  char *draft = ff_directory_draft(directory);
  /* Opening the copy migrates it. */
  if (frozen && ff_db_copy_frozen(frozen, draft, &error)) ff_db_close(ff_db_open(draft, FF_DB_WRITE, &error));
  if (frozen && !error.status && ff_directory_adopt(directory, world, draft, &error))
    ff_log_event(FF_LOG_INFO, world, "Copied into the cluster. %s is no longer used.", path);
  else
    ff_log_event(FF_LOG_WARNING, world, "%s is not used. %s", path,
                 error.status ? error.detail : "The cluster has had a world of that name.");
  ff_db_remove(draft, &error);
  free(draft);
}

void ff_member_bring(ff_member *member, const char *folder) {
  struct dirent **files = NULL;
  for (int i = scandir(folder, &files, NULL, NULL); i-- > 0; free(files[i])) {
    ff_buffer path = {0};
    ff_buffer_printf(&path, "%s/%s", folder, files[i]->d_name);
    if (ff_cut_world_ending(files[i]->d_name) && ff_is_world_name(files[i]->d_name))
      bring(member, path.bytes, files[i]->d_name);
    ff_buffer_free(&path);
  }
  free(files);
}
