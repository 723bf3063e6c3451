/* The start of `footfall serve --cluster`. */
#pragma once
#include "server/world/cluster/member.h"

bool ff_check_cluster_flags(const ff_options *options, const char *listen_host, ff_error *error);
/* With no --advertise, or port 0 in it, the listening address stands in. `room` must outlast the options. */
void ff_settle_advertise(ff_options *options, const char *listen_host, int port, char room[FF_ADDRESS_SIZE]);
/* An empty directory, apart from a single server's worlds. */
ff_directory *ff_open_cluster_cache(const char *data, ff_hash admin, ff_error *error);
/* Also brings in the worlds of `folder`, and says whether the cluster has never had any. */
bool ff_join_cluster(ff_host *host, const char *folder, bool *is_new, ff_error *error);
