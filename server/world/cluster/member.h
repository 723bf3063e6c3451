/* This node's part in a cluster: the worlds that it holds, and finding the others. JetStream has the truth,
 * and a world's file here is a cache that is built anew each time that the world is taken. */
#pragma once
#include "server/cluster/lease.h"
#include "server/world/shard.h"

/* Becomes the directory's custodian. Call it before the host starts; it blocks until NATS answers. */
ff_member *ff_member_join(ff_host *host, ff_error *error);
/* After the host has stopped: releases its leases, so that others need not wait for them to expire. */
void ff_member_leave(ff_member *member);

/* Whether requests for the world may be served here now. This and the next three never block. */
bool ff_member_holds(ff_member *member, const char *world);
bool ff_member_is_draining(const ff_member *member);
bool ff_member_is_connected(const ff_member *member);
void ff_member_list(ff_member *member, void (*visit)(void *context, const char *world), void *context);

typedef enum {
  FF_OWNER_UNKNOWN, /* for now; the error says why */
  FF_OWNER_NOBODY,
  FF_OWNER_HERE, /* or there is no such world, which is answered here too */
  FF_OWNER_ELSEWHERE,
  FF_OWNER_FAILED,
} ff_ownership;

typedef struct {
  ff_ownership ownership;
  char address[FF_ADDRESS_SIZE];
  ff_error error;
} ff_owner;

/* With `take`, a world that nobody has is taken, or if this node drains, offered to the others. */
ff_owner ff_member_locate(ff_member *member, const char *world, bool take);
/* Brings the directory's list of other nodes' worlds up to date. One thread at a time. */
bool ff_member_refresh(ff_member *member, ff_error *error);
/* After a refresh: whether the cluster has never had a world. */
bool ff_member_is_first(const ff_member *member);
/* Starts or ends draining. Starting waits until every world has been let go. */
bool ff_member_drain(ff_member *member, bool draining, ff_error *error);
/* Copies in the worlds of a single server's folder that the cluster has never had. The files stay. */
void ff_member_bring(ff_member *member, const char *folder);

/* Writes a world's file from JetStream, without taking the world or being a member. */
bool ff_cluster_copy_world(ff_bus *bus, const char *world, const char *path, ff_error *error);
