/* The process's figures, for Prometheus. Any thread may update them. None names a world or a person. */
#pragma once
#include <stdint.h>

#include "server/base/buffer.h"

typedef enum {
  FF_METRIC_WORLDS_OPEN,
  FF_METRIC_WORLDS_FAILING,
  FF_METRIC_WORLDS_HELD,
  FF_METRIC_AVATARS,
  FF_METRIC_HTTP_CONNECTIONS,
  FF_METRIC_RELAYS,
  FF_METRIC_LATE_TICKS,
  FF_METRIC_CONTACTS,
  FF_METRIC_GHOSTS,
  FF_METRIC_MESSAGES,
  FF_METRIC_FAILED_WRITES,
  FF_METRIC_TAKEOVERS,
  FF_METRIC_LEASES_LOST,
  FF_METRIC_SNAPSHOTS,
  FF_METRICS
} ff_metric;

typedef enum { FF_TIMING_TICK, FF_TIMING_WRITE, FF_TIMING_REQUEST, FF_TIMINGS } ff_timing;

void ff_metric_add(ff_metric metric, int64_t amount);
void ff_metric_set(ff_metric metric, int64_t value);
int64_t ff_metric_value(ff_metric metric);
void ff_metric_time(ff_timing timing, uint64_t nanoseconds);
void ff_metric_count_answer(int status);

/* In Prometheus's text format. */
void ff_metrics_write(ff_buffer *out);
