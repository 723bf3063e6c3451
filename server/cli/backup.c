#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "db/backup.h"
#include "server/base/files.h"
#include "server/base/log.h"
#include "server/cli/commands.h"
#include "server/cli/data_folder.h"
#include "server/cli/flags.h"
#include "server/world/cluster/member.h"

typedef struct {
  const char *world, *output, *data, *cluster;
} request;

static bool copy_file(const char *from, const char *to, ff_error *error) {
  ff_db *frozen = ff_db_freeze(from, error);
  return frozen && ff_db_copy_frozen(frozen, to, error);
}

static bool is_same_file(const char *a, const char *b) {
  struct stat first, second;
  return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

static bool copy_from_folder(const request *r, const char *draft, ff_error *error) {
  ff_buffer path = {0};
  if (!ff_find_data_folder(r->data, &path, error)) return false;
  ff_buffer_printf(&path, "/worlds/%s" FF_WORLD_ENDING, r->world);
  if (access(path.bytes, R_OK) != 0)
    ff_error_set(error, 404,
                 "Cannot read %s: %s. Check the world's name, and give the server's --data or --cluster.",
                 path.bytes, strerror(errno));
  else if (is_same_file(path.bytes, r->output))
    ff_error_set(error, 409, "%s is the world's own file. Name another with -o.", r->output);
  else
    copy_file(path.bytes, draft, error);
  ff_buffer_free(&path);
  return !error->status;
}

static bool copy_from_cluster(const request *r, const char *draft, ff_error *error) {
  ff_bus *bus = ff_bus_open(r->cluster, (unsigned)FF_DEFAULT_OPTIONS.replicas, error);
  if (!bus) return false;
  ff_cluster_copy_world(bus, r->world, draft, error);
  ff_bus_close(bus);
  return !error->status;
}

/* An earlier backup of that name stays until this one is whole, checked and on the disk. */
static void back_up(const request *r, ff_error *error) {
  char *output = ff_strdup(r->output);
  const char *folder = dirname(output);
  ff_buffer draft = {0};
  ff_buffer_printf(&draft, "%s/.footfall-%s", folder, ff_new_id('b').text);
  umask(077);
  struct stat present;
  if (stat(r->output, &present) == 0 && !S_ISREG(present.st_mode))
    ff_error_set(error, 409, "%s is not a plain file. Name the backup's file with -o.", r->output);
  else if (access(folder, W_OK) != 0)
    ff_error_set(error, 500, "Cannot write in %s: %s.", folder, strerror(errno));
  else if ((r->cluster ? copy_from_cluster : copy_from_folder)(r, draft.bytes, error) &&
           ff_db_verify(draft.bytes, error) &&
           !(ff_sync_path(draft.bytes) && rename(draft.bytes, r->output) == 0 && ff_sync_path(folder)))
    ff_error_set(error, 500, "Cannot write %s: %s.", r->output, strerror(errno));
  ff_db_remove(draft.bytes, &(ff_error){0});
  ff_buffer_free(&draft);
  free(output);
}

int ff_backup_main(int argc, char **argv) {
  request r = {0};
  const ff_flag flags[] = {
      {"output", "FILE", "Where to write it", .letter = 'o', .text = &r.output},
      FF_DATA_FLAG(&r.data),
      {"cluster", "nats://HOST:PORT", "Read it from this cluster instead", .text = &r.cluster},
  };
  ff_command_line line = {"backup WORLD -o FILE [flags]", flags, FF_COUNT(flags), &r.world};
  int status;
  if (!ff_parse_flags(&line, argc, argv, &status)) return status;
  if (!r.world || !r.output || !ff_is_world_name(r.world)) {
    ff_log("It needs a world's name and a file. Usage: footfall %s", line.usage);
    return FF_EXIT_USAGE;
  }
  ff_error error = {0};
  back_up(&r, &error);
  if (error.status)
    ff_log("%s was not backed up. %s", r.world, error.detail);
  else
    printf("Backed up %s to %s\n", r.world, r.output);
  return error.status != 0;
}
