#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "db/backup.h"
#include "server/base/clock.h"
#include "server/base/files.h"
#include "server/base/log.h"
#include "server/cli/commands.h"
#include "server/cli/data_folder.h"
#include "server/cli/flags.h"
#include "server/world/cluster/member.h"
#include "server/world/world.h"

typedef struct {
  const char *file, *name, *data, *cluster;
  bool replace;
} request;

/* The file of a server that crashed has its latest edits in a log beside it, which must go where it goes. */
static bool with_its_log(const char *from, const char *to, int (*carry)(const char *from, const char *to)) {
  ff_buffer from_log = {0}, to_log = {0};
  ff_buffer_printf(&from_log, "%s-wal", from);
  ff_buffer_printf(&to_log, "%s-wal", to);
  bool carried =
      carry(from, to) == 0 && (access(from_log.bytes, F_OK) != 0 || carry(from_log.bytes, to_log.bytes) == 0);
  ff_buffer_free(&from_log);
  ff_buffer_free(&to_log);
  return carried;
}

static int copy(const char *from, const char *to) {
  uv_fs_t call;
  int status = uv_fs_copyfile(NULL, &call, from, to, 0, NULL);
  uv_fs_req_cleanup(&call);
  errno = -status;
  return status ? -1 : chmod(to, 0644);
}

/* Only the copy is ever opened, so the backup stays as it is, whatever is wrong with it. */
static bool prepare(const char *file, const char *draft, ff_error *error) {
  if (!with_its_log(file, draft, copy))
    return FF_FAIL(error, 500, "It could not be copied: %s.", strerror(errno));
  ff_world *trial = FF_NEW(ff_world);
  trial->options = &FF_DEFAULT_OPTIONS;
  if (ff_db_verify(draft, error) && (trial->store.db = ff_db_open(draft, FF_DB_WRITE, error)))
    ff_world_load(trial, false, error);
  ff_db_close(trial->store.db);
  ff_world_free(trial);
  return !error->status && (ff_sync_path(draft) || ff_fail_on_disk(error));
}

static bool make_way(const request *r, const char *path, ff_error *error) {
  if (access(path, F_OK) != 0) return true;
  if (!r->replace)
    return FF_FAIL(error, 409,
                   "A world named `%s` exists already. Choose another with --name, or add --replace.",
                   r->name);
  ff_buffer kept = {0};
  ff_buffer_printf(&kept, "%s.before-%s", path, ff_format_time(ff_now()).text);
  if (with_its_log(path, kept.bytes, rename))
    printf("The world that was there is kept as %s\n", kept.bytes);
  else
    ff_fail_on_disk(error);
  ff_buffer_free(&kept);
  return !error->status;
}

/* So that root may restore for a service's user. */
static void give_to_owner_of(const char *folder, const char *path) {
  struct stat owner;
  if (geteuid() == 0 && stat(folder, &owner) == 0 && chown(path, owner.st_uid, owner.st_gid) != 0)
    ff_log("%s could not be given to the owner of %s: %s.", path, folder, strerror(errno));
}

static void restore_to_folder(const request *r, const char *data, ff_error *error) {
  if (!ff_claim_data_folder(data, error) && error->status == 409)
    ff_error_set(error, 409,
                 "A server is using %s. Stop it first, or upload the file on its first page, which leaves "
                 "out the invites.",
                 data);
  ff_buffer folder = {0};
  ff_buffer_printf(&folder, "%s/worlds", data);
  ff_directory *directory = error->status ? NULL : ff_directory_open(folder.bytes, (ff_hash){0}, error);
  if (directory) {
    char *draft = ff_directory_draft(directory), *path = ff_directory_path(directory, r->name);
    give_to_owner_of(data, folder.bytes);
    if (prepare(r->file, draft, error) && make_way(r, path, error)) {
      give_to_owner_of(data, draft);
      ff_directory_move_in(directory, r->name, draft, error);
    }
    ff_db_remove(draft, &(ff_error){0});
    free(draft);
    free(path);
    ff_directory_free(directory);
  }
  ff_buffer_free(&folder);
}

/* As a node that is stopping from the start: it makes the world and lets it go at once. */
static void restore_to_cluster(const request *r, ff_error *error) {
  const char *temporary = getenv("TMPDIR");
  ff_buffer folder = {0};
  ff_buffer_printf(&folder, "%s/footfall-%s", temporary ? temporary : "/tmp", ff_new_id('r').text);
  ff_options options = FF_DEFAULT_OPTIONS;
  options.cluster = r->cluster;
  options.advertise = "";
  ff_directory *cache = ff_directory_open(folder.bytes, (ff_hash){{0}}, error);
  ff_host host = {.options = &options, .directory = cache, .stopping = true};
  char *draft = host.directory ? ff_directory_draft(host.directory) : NULL;
  if (draft && prepare(r->file, draft, error) && (host.member = ff_member_join(&host, error))) {
    ff_directory_adopt(host.directory, r->name, draft, error);
    ff_member_leave(host.member);
  }
  if (draft) ff_db_remove(draft, &(ff_error){0});
  if (host.directory) ff_directory_free(host.directory);
  rmdir(folder.bytes);
  free(draft);
  ff_buffer_free(&folder);
}

int ff_restore_main(int argc, char **argv) {
  request r = {0};
  const ff_flag flags[] = {
      {"name", "WORLD", "What to call it (the file's name, up to its first dot)", .text = &r.name},
      {"replace", "", "Take the place of a world of that name, whose file is kept", .on = &r.replace},
      FF_DATA_FLAG(&r.data),
      {"cluster", "nats://HOST:PORT", "Put it in this cluster instead, which may be serving",
       .text = &r.cluster},
  };
  ff_command_line line = {"restore FILE [flags]", flags, FF_COUNT(flags), &r.file};
  int status;
  if (!ff_parse_flags(&line, argc, argv, &status)) return status;
  char name[FF_WORLD_NAME_SIZE + 1] = "";
  if (r.file) sscanf(basename(r.file), "%65[^.]", name);
  if (!r.name) r.name = name;

  ff_error error = {0};
  ff_buffer data = {0};
  if (!r.file)
    ff_error_set(&error, 400, "It needs a file. Usage: footfall %s", line.usage);
  else if (!ff_is_world_name(r.name))
    ff_error_set(&error, 400,
                 "A world's name must be 1 to 64 letters (a to z), digits, - or _. Give one with --name.");
  else if (r.cluster && r.replace)
    ff_error_set(&error, 400, "In a cluster, delete the world first, in place of --replace.");
  else if (r.cluster)
    restore_to_cluster(&r, &error);
  else if (ff_find_data_folder(r.data, &data, &error))
    restore_to_folder(&r, data.bytes, &error);
  ff_buffer_free(&data);
  if (error.status)
    ff_log("Nothing was restored. %s", error.detail);
  else
    printf("Restored %s from %s\n", r.name, r.file);
  return error.status == 400 ? FF_EXIT_USAGE : error.status != 0;
}
