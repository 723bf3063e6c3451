#include "server/api/monitoring.h"

#include <string.h>

#include "server/base/metrics.h"
#include "server/world/cluster/member.h"

static bool is_for(const ff_http_exchange *exchange, const char *path) {
  const char *target = ff_http_target(exchange);
  return strcspn(target, "?") == strlen(path) && strncmp(target, path, strlen(path)) == 0;
}

/* A full disk leaves people walking, so it must not have a proxy take the server out. */
static void write_health(const ff_host *host, ff_http_response *response) {
  const char *status = ff_metric_value(FF_METRIC_WORLDS_FAILING) ? "degraded" : "ok";
  if (host->member && !ff_member_is_connected(host->member)) {
    status = "disconnected";
    response->status = 503;
  } else if (host->member && ff_member_is_draining(host->member)) {
    status = "draining";
    response->status = 503;
  }
  response->content_type = "application/json";
  ff_buffer_printf(&response->body, "{\"status\":\"%s\"}", status);
}

bool ff_monitoring_serve(const ff_host *host, ff_http_exchange *exchange) {
  ff_http_response response = {.status = 200, .headers = "Cache-Control: no-store\r\n"};
  if (is_for(exchange, "/healthz")) {
    write_health(host, &response);
  } else if (is_for(exchange, "/metrics")) {
    response.content_type = "text/plain; version=0.0.4; charset=utf-8";
    ff_metrics_write(&response.body);
  } else {
    return false;
  }
  ff_http_respond(exchange, response);
  return true;
}
