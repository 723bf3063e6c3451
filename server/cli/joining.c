#include "server/cli/joining.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/api/router.h"

bool ff_check_cluster_flags(const ff_options *options, const char *listen_host, ff_error *error) {
  const char *token = getenv("FOOTFALL_ADMIN_TOKEN");
  char host[FF_ADDRESS_SIZE], port[8];
  if (!options->cluster)
    return !options->advertise ||
           FF_FAIL(error, 400, "--advertise is for a cluster. Add --cluster, or leave it out.");
  if (strncmp(options->cluster, "nats://", 7) != 0 && strncmp(options->cluster, "tls://", 6) != 0)
    return FF_FAIL(error, 400,
                   "--cluster must be nats://HOST:PORT, or several of those with commas between.");
  if (options->advertise && !ff_split_node_address(options->advertise, host, port))
    return FF_FAIL(error, 400,
                   "--advertise must be http://HOST:PORT, as the other nodes reach this one, not `%s`.",
                   options->advertise);
  if (!options->advertise && (strcmp(listen_host, "0.0.0.0") == 0 || strcmp(listen_host, "::") == 0))
    return FF_FAIL(error, 400, "A node that listens on every address needs --advertise http://HOST:PORT.");
  return (token && *token) ||
         FF_FAIL(error, 400,
                 "The nodes of a cluster must share an admin token. Set FOOTFALL_ADMIN_TOKEN alike on each.");
}

void ff_settle_advertise(ff_options *options, const char *listen_host, int port, char room[FF_ADDRESS_SIZE]) {
  char host[FF_ADDRESS_SIZE], given_port[8] = "0";
  snprintf(host, sizeof host, "%s", listen_host);
  if (options->advertise) ff_split_node_address(options->advertise, host, given_port);
  long given = strtol(given_port, NULL, 10);
  bool bracketed = strchr(host, ':');
  snprintf(room, FF_ADDRESS_SIZE, "http://%s%.250s%s:%hu", bracketed ? "[" : "", host, bracketed ? "]" : "",
           (unsigned short)(given ? given : port));
  options->advertise = room;
}

ff_directory *ff_open_cluster_cache(const char *data, ff_hash admin, ff_error *error) {
  ff_buffer folder = {0};
  ff_buffer_printf(&folder, "%s/cluster-cache", data);
  DIR *files = opendir(folder.bytes);
  for (const struct dirent *file; files && (file = readdir(files));) unlinkat(dirfd(files), file->d_name, 0);
  if (files) closedir(files);
  ff_directory *directory = ff_directory_open(folder.bytes, admin, error);
  ff_buffer_free(&folder);
  return directory;
}

bool ff_join_cluster(ff_host *host, const char *folder, bool *is_new, ff_error *error) {
  host->member = ff_member_join(host, error);
  if (!host->member) return false;
  ff_member_bring(host->member, folder);
  *is_new = ff_member_refresh(host->member, &(ff_error){0}) && ff_member_is_first(host->member);
  return true;
}
