/* What `footfall serve` was told. Constant while it runs. */
#pragma once
#include "server/import/import.h"

typedef struct {
  uint64_t max_upload, max_unpacked, max_triangles, max_json, max_message, max_nesting, max_coordinate;
  uint64_t max_avatars, max_objects, max_contacts, max_poses, max_connections;
  uint64_t import_memory, import_seconds;
  uint64_t client_budget, view_range, ping_seconds, threads;
  const char *data, *public_url;
  const char *cluster, *advertise; /* NULL for a single server */
  uint64_t replicas;
  bool log_requests;
} ff_options;

#define FF_DEFAULT_OPTIONS                                                                                   \
  ((ff_options){.max_upload = 256U << 20,                                                                    \
                .max_unpacked = 1U << 30,                                                                    \
                .max_triangles = 10000000,                                                                   \
                .max_json = 8U << 20,                                                                        \
                .max_message = 1U << 20,                                                                     \
                .max_nesting = 64,                                                                           \
                .max_coordinate = 16000,                                                                     \
                .max_avatars = 8192,                                                                         \
                .max_objects = 100000,                                                                       \
                .max_contacts = 2000000,                                                                     \
                .max_poses = 2000,                                                                           \
                .max_connections = 4096,                                                                     \
                .import_memory = (uint64_t)4 << 30,                                                          \
                .import_seconds = 120,                                                                       \
                .client_budget = 12000,                                                                      \
                .view_range = 250,                                                                           \
                .replicas = 3,                                                                               \
                .ping_seconds = 20})

/* `request`, with these options' limits. */
static inline ff_import_request ff_import_within(const ff_options *options, ff_import_request request) {
  request.max_unpacked = options->max_unpacked;
  request.max_triangles = (uint32_t)options->max_triangles;
  request.max_coordinate = (double)options->max_coordinate;
  request.max_memory = options->import_memory;
  request.max_seconds = (unsigned)options->import_seconds;
  return request;
}
