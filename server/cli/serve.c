

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <unistd.h>

#include "server/api/http_front.h"
#include "server/api/monitoring.h"
#include "server/api/router.h"
#include "server/base/files.h"
#include "server/base/log.h"
#include "server/cli/admin_token.h"
#include "server/cli/commands.h"
#include "server/cli/data_folder.h"
#include "server/cli/demo.h"
#include "server/cli/flags.h"
#include "server/cli/joining.h"
#include "server/stream/stream.h"

typedef struct {
  ff_options options;
  const char *listen, *log_format;
  bool no_demo, new_admin_token, first_start, ready, stopped;
  char address[256], advertise[FF_ADDRESS_SIZE];
  int port;
  ff_buffer data, worlds, public_url;
  char *web;
  ff_admin_token admin;

  uv_loop_t loop;
  ff_mailbox mailbox;
  uv_signal_t signals[2];
  ff_http_server *http;
  ff_host *host;
  ff_http_front front;
  ff_router *router; /* in a cluster */
} server;

static bool parse(server *s, int argc, char **argv, int *status) {
  ff_options *o = &s->options;
  const double GIB = 1 << 30;
  const ff_flag flags[] = {
      {"listen", "HOST:PORT", "Where to listen; port 0 picks a free one", .text = &s->listen},
      FF_DATA_FLAG(&o->data),
      {"public-url", "URL", "How people reach the server, for invite links", .text = &o->public_url},
      {"no-demo", "", "Make no demo world at the first start", .on = &s->no_demo},
      {"new-admin-token", "", "Replace the admin token, and print the new one", .on = &s->new_admin_token},
      {"cluster", "nats://HOST:PORT", "Join the cluster of these NATS servers, with commas between",
       .text = &o->cluster},
      {"advertise", "http://HOST:PORT", "How the cluster's other nodes reach this one",
       .text = &o->advertise},
      {"replicas", "N", "Copies that JetStream keeps, when a cluster first starts", .whole = &o->replicas,
       .low = 1, .high = 5},
      {"log-format", "text|json", "Of standard error (text on a terminal, otherwise json)",
       .text = &s->log_format},
      {"log-requests", "", "Log each API request", .on = &o->log_requests},
      {"threads", "N", "Threads to spread worlds over (one a core)", .whole = &o->threads, .low = 1,
       .high = 256},
      {"max-upload", "BYTES", "The largest upload", .whole = &o->max_upload, .low = 1, .high = 4 * GIB},
      {"max-unpacked", "BYTES", "The most that an upload may unpack to", .whole = &o->max_unpacked, .low = 1,
       .high = 64 * GIB},
      {"max-triangles", "N", "The most triangles in a model", .whole = &o->max_triangles, .low = 1,
       .high = 2e7},
      {"max-json", "BYTES", "The largest JSON body", .whole = &o->max_json, .low = 1, .high = GIB},
      {"max-message", "BYTES", "The largest WebSocket message", .whole = &o->max_message, .low = 128,
       .high = GIB},
      {"max-nesting", "N", "The deepest JSON", .whole = &o->max_nesting, .low = 1, .high = 1000},
      {"max-coordinate", "METRES", "How far a world reaches from its origin", .whole = &o->max_coordinate,
       .low = 1, .high = 1e6},
      {"max-avatars", "N", "The most avatars in a world", .whole = &o->max_avatars, .low = 1, .high = 65536},
      {"max-objects", "N", "The most objects in a world", .whole = &o->max_objects, .low = 1, .high = 1e7},
      {"max-contacts", "N", "Rows kept in each world's log; the oldest go", .whole = &o->max_contacts,
       .low = 1, .high = 1e12},
      {"max-poses", "N", "The most poses a second from one device", .whole = &o->max_poses, .low = 1,
       .high = 1e6},
      {"max-connections", "N", "The most HTTP connections, and sockets yet to join",
       .whole = &o->max_connections, .low = 8, .high = 60000},
      {"import-memory", "BYTES", "The memory that an import may use", .whole = &o->import_memory, .low = 1,
       .high = 1024 * GIB},
      {"import-seconds", "N", "The time that an import may take", .whole = &o->import_seconds, .low = 1,
       .high = 86400},
      {"client-budget", "BYTES", "What each client is sent of avatars a second", .whole = &o->client_budget,
       .low = 100, .high = GIB},
      {"view-range", "METRES", "How far away avatars are still sent", .whole = &o->view_range, .low = 1,
       .high = 1e7},
      {"ping-seconds", "N", "How often sockets are pinged", .whole = &o->ping_seconds, .low = 1,
       .high = 3600},
  };
  return ff_parse_flags(&(ff_command_line){"serve [flags]", flags, FF_COUNT(flags), NULL}, argc, argv,
                        status);
}

static bool read_addresses(server *s, ff_error *error) {
  const char *colon = strrchr(s->listen, ':'), *host = s->listen, *url = s->options.public_url;
  char *end = NULL;
  long port = colon ? strtol(colon + 1, &end, 10) : -1;
  if (port < 0 || port > 65535 || end == colon + 1 || *end || colon == host)
    return FF_FAIL(error, 400, "--listen must be HOST:PORT, such as 127.0.0.1:8080 or [::]:80, not `%s`.",
                   host);
  bool bracketed = *host == '[' && colon[-1] == ']';
  snprintf(s->address, sizeof s->address, "%.*s", (int)(colon - host) - 2 * bracketed, host + bracketed);
  s->port = (int)port;
  if (!url) return true;
  if (strncmp(url, "http://", 7) != 0 && strncmp(url, "https://", 8) != 0)
    return FF_FAIL(error, 400, "--public-url must start with http:// or https://.");
  ff_buffer_add(&s->public_url, url, strlen(url) - (url[strlen(url) - 1] == '/'));
  s->options.public_url = s->public_url.bytes;
  return true;
}

static bool claim_data_folder(server *s, ff_error *error) {
  if (!ff_find_data_folder(s->options.data, &s->data, error) || !ff_claim_data_folder(s->data.bytes, error))
    return false;
  s->options.data = s->data.bytes;
  ff_buffer_printf(&s->worlds, "%s/worlds", s->data.bytes);
  s->first_start = access(s->worlds.bytes, F_OK) != 0;
  return true;
}

static void serve_api(void *context, ff_http_exchange *exchange) {
  server *s = context;
  if (!ff_stream_accept(s->host, exchange)) ff_api_serve(&s->front, exchange);
}

static void on_request(void *context, ff_http_exchange *exchange) {
  server *s = context;
  bool is_api = strncmp(ff_http_target(exchange), FF_API_PREFIX "/", strlen(FF_API_PREFIX "/")) == 0;
  if (!s->ready)
    ff_http_refuse(exchange, &(ff_error){503, "The server is starting. Try again in a moment."});
  else if (is_api && s->router)
    ff_router_route(s->router, exchange);
  else if (is_api)
    serve_api(s, exchange);
  else if (!ff_monitoring_serve(s->host, exchange))
    ff_http_serve_file(exchange, s->web);
}

static bool choose_log_format(const server *s, ff_error *error) {
  const char *format = s->log_format ? s->log_format : isatty(STDERR_FILENO) ? "text" : "json";
  if (strcmp(format, "json") == 0)
    ff_log_as_json();
  else if (strcmp(format, "text") != 0)
    return FF_FAIL(error, 400, "--log-format must be text or json, not `%s`.", format);
  return true;
}

static void on_signal(uv_signal_t *signal, int number) {
  (void)number;
  ((server *)signal->data)->stopped = true;
}

static void announce(const server *s) {
  int port = ff_http_port(s->http), host_length = (int)(strrchr(s->listen, ':') - s->listen);
  printf("listening on http://%.*s:%d\n", host_length, s->listen, port);
  ff_world_summaries worlds = {0};
  ff_directory_list(s->host->directory, &s->admin.hash, &worlds);
  bool has_demo = false;
  for (size_t i = 0; i < worlds.count; i++) has_demo |= strcmp(worlds.items[i].name, FF_DEMO_WORLD) == 0;
  free(worlds.items);

  if (s->options.public_url)
    printf("open %s/", s->options.public_url);
  else if (strcmp(s->address, "0.0.0.0") == 0 || strcmp(s->address, "::") == 0)
    printf("open http://localhost:%d/", port);
  else
    printf("open http://%.*s:%d/", host_length, s->listen, port);
  if (has_demo) printf("#world=" FF_DEMO_WORLD);
  if (*s->admin.fresh)
    printf("%ctoken=%s\nThat link holds the admin token. Keep it: it is shown only this once.\n",
           has_demo ? '&' : '#', s->admin.fresh);
  else if (s->admin.from_environment)
    printf("\nThe page asks for the token in FOOTFALL_ADMIN_TOKEN.\n");
  else
    printf("\nA browser that has had the admin link remembers it. For a new one, start with "
           "--new-admin-token.\n");
  fflush(stdout);
}

static bool start_worlds(server *s, ff_error *error) {
  ff_directory *directory = s->options.cluster ? ff_open_cluster_cache(s->options.data, s->admin.hash, error)
                                               : ff_directory_open(s->worlds.bytes, s->admin.hash, error);
  if (!directory) return false;
  s->host = ff_host_new(&s->options, directory);
  s->front = (ff_http_front){.host = s->host, .home = &s->mailbox};
  if (s->options.cluster && ff_join_cluster(s->host, s->worlds.bytes, &s->first_start, error))
    s->router = ff_router_new(s->host->member, &s->mailbox, serve_api, s);
  if (!error->status) ff_stream_open(s->host, error);
  ff_host_start(s->host);
  if (error->status) return false;
  ff_error demo_error = {0};
  /* Of nodes that start together, one makes it. */
  if (s->first_start && !s->no_demo && !ff_make_demo(s->host, &s->mailbox, &s->admin.hash, &demo_error) &&
      demo_error.status != 409)
    ff_log("The demo world could not be made. %s", demo_error.detail);
  return ff_admin_token_keep(&s->admin, s->options.data, error);
}

static void run(server *s, ff_error *error) {
  static const int SIGNALS[] = {SIGTERM, SIGINT};
  uv_loop_init(&s->loop);
  ff_mailbox_init(&s->mailbox, &s->loop);
  for (size_t i = 0; i < FF_COUNT(SIGNALS); i++) {
    uv_signal_init(&s->loop, &s->signals[i]);
    s->signals[i].data = s;
    uv_signal_start(&s->signals[i], on_signal, SIGNALS[i]);
  }
  s->http = ff_http_listen(&s->loop,
                           &(ff_http_options){.host = s->address,
                                              .port = s->port,
                                              .max_connections = (unsigned)s->options.max_connections,
                                              .max_buffered = 32 * s->options.max_json,
                                              .on_request = on_request,
                                              .context = s},
                           error);
  if (s->http && s->options.cluster)
    ff_settle_advertise(&s->options, s->address, ff_http_port(s->http), s->advertise);
  s->ready = s->http && start_worlds(s, error);
  if (s->ready) announce(s);
  if (s->ready) ff_log_event(FF_LOG_INFO, NULL, "Footfall " FOOTFALL_VERSION " is serving.");
  while (s->ready && !s->stopped) uv_run(&s->loop, UV_RUN_ONCE);

  s->ready = false;
  for (size_t i = 0; i < FF_COUNT(SIGNALS); i++) uv_close((uv_handle_t *)&s->signals[i], NULL);
  if (s->router) ff_router_close(s->router);
  if (s->http) ff_http_close(s->http);
  if (s->host) ff_host_stop(s->host);
  if (s->host && s->host->member) ff_member_leave(s->host->member);
  if (s->host) s->host->member = NULL;
  ff_mailbox_close(&s->mailbox);
  uv_run(&s->loop, UV_RUN_DEFAULT);
  uv_loop_close(&s->loop);
  if (s->router) ff_router_free(s->router);
  if (!s->host) return;
  ff_stream_free(s->host);
  ff_directory_free(s->host->directory);
  ff_host_free(s->host);
}

int ff_serve_main(int argc, char **argv) {
  server s = {.options = FF_DEFAULT_OPTIONS, .listen = "127.0.0.1:8080"};
  int status;
  if (!parse(&s, argc, argv, &status)) return status;
  /* A fixed threshold has the memory of a large import go back to the system when it is freed. */
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  ff_error error = {0};
  s.web = ff_beside_program("web");
  if (choose_log_format(&s, &error) && read_addresses(&s, &error) &&
      ff_check_cluster_flags(&s.options, s.address, &error) && claim_data_folder(&s, &error) &&
      ff_admin_token_find(&s.admin, s.options.data, s.new_admin_token, &error))
    run(&s, &error);
  if (error.status) ff_log("%s", error.detail);
  ff_buffer_free(&s.data);
  ff_buffer_free(&s.worlds);
  ff_buffer_free(&s.public_url);
  free(s.web);
  return error.status == 400 ? FF_EXIT_USAGE : error.status != 0;
}
