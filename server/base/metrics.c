#include "server/base/metrics.h"

#include <inttypes.h>
#include <malloc.h>
#include <stdatomic.h>
#include <uv.h>

#include "server/base/alloc.h"

typedef struct {
  const char *name, *type, *help;
} description;

static const description METRICS[FF_METRICS] = {
    [FF_METRIC_WORLDS_OPEN] = {"footfall_worlds_open", "gauge", "Worlds in memory."},
    [FF_METRIC_WORLDS_FAILING] = {"footfall_worlds_failing", "gauge", "Open worlds whose last save failed."},
    [FF_METRIC_WORLDS_HELD] = {"footfall_cluster_worlds", "gauge", "Worlds whose lease this node has."},
    [FF_METRIC_AVATARS] = {"footfall_avatars", "gauge", "Avatars in all worlds."},
    [FF_METRIC_HTTP_CONNECTIONS] = {"footfall_http_connections", "gauge",
                                    "HTTP connections, without WebSockets."},
    [FF_METRIC_RELAYS] = {"footfall_cluster_relays", "gauge",
                          "Requests and WebSockets being passed to other nodes."},
    [FF_METRIC_LATE_TICKS] = {"footfall_late_ticks_total", "counter",
                              "Ticks that began after the next was due."},
    [FF_METRIC_CONTACTS] = {"footfall_contacts_total", "counter", "Contacts logged."},
    [FF_METRIC_GHOSTS] = {"footfall_ghost_contacts_total", "counter", "Contacts logged as ghosts."},
    [FF_METRIC_MESSAGES] = {"footfall_messages_total", "counter", "WebSocket messages heard."},
    [FF_METRIC_FAILED_WRITES] = {"footfall_failed_writes_total", "counter",
                                 "Transactions that could not be committed."},
    [FF_METRIC_TAKEOVERS] = {"footfall_cluster_takeovers_total", "counter",
                             "Worlds rebuilt here from JetStream."},
    [FF_METRIC_LEASES_LOST] = {"footfall_cluster_leases_lost_total", "counter",
                               "Leases lost while a world was held."},
    [FF_METRIC_SNAPSHOTS] = {"footfall_cluster_snapshots_total", "counter", "Snapshots sent to JetStream."},
};

static const description TIMINGS[FF_TIMINGS] = {
    [FF_TIMING_TICK] = {"footfall_tick_seconds", "histogram", "Time of a tick with its stream."},
    [FF_TIMING_WRITE] = {"footfall_write_seconds", "histogram", "Time of a transaction with its commit."},
    [FF_TIMING_REQUEST] = {"footfall_request_seconds", "histogram",
                           "Time from an API request's head to its answer."},
};

static const double BOUNDS[] = {0.0005, 0.001, 0.002, 0.004, 0.008, 0.016, 0.032, 0.1, 0.25, 1, 4, 16};
enum { BUCKETS = FF_COUNT(BOUNDS) + 1, STATUSES = 600 };

/* A cache line each, since every world's thread adds to them. */
static struct { _Alignas(64) _Atomic int64_t value; } metrics[FF_METRICS];

static struct { _Atomic uint64_t counts[BUCKETS], nanoseconds; } timings[FF_TIMINGS];

static _Atomic uint64_t answers[STATUSES];

void ff_metric_add(ff_metric metric, int64_t amount) { metrics[metric].value += amount; }

void ff_metric_set(ff_metric metric, int64_t value) { metrics[metric].value = value; }

int64_t ff_metric_value(ff_metric metric) { return metrics[metric].value; }

void ff_metric_time(ff_timing timing, uint64_t nanoseconds) {
  size_t bucket = 0;
  while (bucket < FF_COUNT(BOUNDS) && (double)nanoseconds > BOUNDS[bucket] * 1e9) bucket++;
  timings[timing].counts[bucket]++;
  timings[timing].nanoseconds += nanoseconds;
}

void ff_metric_count_answer(int status) {
  if (status >= 0 && status < STATUSES) answers[status]++;
}

static void describe(ff_buffer *out, description d) {
  ff_buffer_printf(out, "# HELP %s %s\n# TYPE %s %s\n", d.name, d.help, d.name, d.type);
}

static void write_value(ff_buffer *out, description d, double value) {
  describe(out, d);
  ff_buffer_printf(out, "%s %.15g\n", d.name, value);
}

static void write_histogram(ff_buffer *out, ff_timing timing) {
  const char *name = TIMINGS[timing].name;
  describe(out, TIMINGS[timing]);
  uint64_t count = 0;
  for (size_t i = 0; i < FF_COUNT(BOUNDS); i++) {
    count += timings[timing].counts[i];
    ff_buffer_printf(out, "%s_bucket{le=\"%g\"} %" PRIu64 "\n", name, BOUNDS[i], count);
  }
  count += timings[timing].counts[BUCKETS - 1];
  ff_buffer_printf(out, "%s_bucket{le=\"+Inf\"} %" PRIu64 "\n%s_sum %.9g\n%s_count %" PRIu64 "\n", name,
                   count, name, (double)timings[timing].nanoseconds / 1e9, name, count);
}

static void write_process(ff_buffer *out) {
  uv_rusage_t usage = {0};
  size_t resident = 0;
  uv_getrusage(&usage);
  uv_resident_set_memory(&resident);
  struct mallinfo2 heap = mallinfo2();
  write_value(out,
              (description){"process_cpu_seconds_total", "counter", "CPU time, without child processes."},
              (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                  (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6);
  write_value(out, (description){"process_resident_memory_bytes", "gauge", "Resident memory."},
              (double)resident);
  write_value(out, (description){"footfall_heap_bytes", "gauge", "Memory allocated and not freed."},
              (double)(heap.uordblks + heap.hblkhd));
  describe(out, (description){"footfall_build_info", "gauge", "The version, as a label."});
  ff_buffer_text(out, "footfall_build_info{version=\"" FOOTFALL_VERSION "\"} 1\n");
}

void ff_metrics_write(ff_buffer *out) {
  for (int i = 0; i < FF_METRICS; i++) write_value(out, METRICS[i], (double)metrics[i].value);
  for (int i = 0; i < FF_TIMINGS; i++) write_histogram(out, (ff_timing)i);
  describe(out, (description){"footfall_requests_total", "counter",
                              "API requests answered, by HTTP or over WebSockets."});
  for (int status = 0; status < STATUSES; status++)
    if (answers[status])
      ff_buffer_printf(out, "footfall_requests_total{status=\"%d\"} %" PRIu64 "\n", status,
                       (uint64_t)answers[status]);
  write_process(out);
}
