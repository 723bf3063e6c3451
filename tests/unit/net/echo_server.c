#include "tests/unit/net/echo_server.h"

#include <ftw.h>

#include "tests/unit/net/peer.h"

typedef struct {
  echo_server *server;
  ff_http_exchange *exchange;
  ff_ws *socket;
  uv_timer_t timer;
} visit;

static void answer_text(ff_http_exchange *exchange, const char *text) {
  ff_http_response response = {.status = 200, .content_type = "text/plain"};
  ff_buffer_text(&response.body, text);
  ff_http_respond(exchange, response);
}

static void on_body(void *context, ff_http_body body, const ff_error *error) {
  visit *call = context;
  ff_http_response echo = {.status = 200, .body = body.bytes, .from_file = body.fd >= 0, .fd = body.fd};
  if (error) {
    call->server->failed_bodies++;
    ff_http_refuse(call->exchange, error);
  } else {
    ff_http_respond(call->exchange, echo);
  }
  free(call);
}

static void free_visit(uv_handle_t *timer) { free(timer->data); }

static void on_later(uv_timer_t *timer) {
  answer_text(((visit *)timer->data)->exchange, "later");
  uv_close((uv_handle_t *)timer, free_visit);
}

static visit *new_visit(echo_server *server, ff_http_exchange *exchange) {
  return ff_memdup(&(visit){.server = server, .exchange = exchange}, sizeof(visit));
}

static void on_request(void *context, ff_http_exchange *exchange) {
  echo_server *server = context;
  const char *target = ff_http_target(exchange);
  bool spool = strcmp(target, "/spool") == 0;
  if (spool || strcmp(target, "/echo") == 0) {
    ff_http_read_body(exchange,
                      &(ff_http_body_options){ECHO_LIMIT, "Over 4 MiB.", spool ? server->folder : NULL,
                                              on_body, new_visit(server, exchange)});
  } else if (strcmp(target, "/later") == 0) {
    visit *call = new_visit(server, exchange);
    uv_timer_init(&server->loop, &call->timer);
    call->timer.data = call;
    uv_timer_start(&call->timer, on_later, 30, 0);
  } else if (strcmp(target, "/hold") == 0) {
    FF_PUSH(server->held, exchange);
    server->holding++;
  } else if (strcmp(target, "/deny") == 0) {
    ff_http_refuse(exchange, &(ff_error){401, "No \"token\"."});
  } else if (strcmp(target, "/header") == 0) {
    const char *value = ff_http_header(exchange, "x-test");
    answer_text(exchange, value ? value : "absent");
  } else if (strcmp(target, "/ws") == 0) {
    ff_upgrade upgrade;
    if (!ff_http_upgrade(exchange, &upgrade)) return;
    server->sockets++;
    ff_ws_adopt(server->hub, upgrade, new_visit(server, NULL));
  } else {
    ff_http_serve_file(exchange, server->folder);
  }
}

static void send_text(ff_ws *socket, const char *text) { ff_ws_send(socket, text, strlen(text), false); }

static void on_open(void *user, ff_ws *socket, bool subprotocol) {
  ((visit *)user)->socket = socket;
  send_text(socket, subprotocol ? "chosen" : "plain");
}

static void send_numbered(visit *call, int count) {
  char message[BURST_SIZE];
  for (int i = 0; i < count; i++) {
    memset(message, i, sizeof message);
    ff_ws_send(call->socket, message, sizeof message, true);
  }
  call->server->saw_backlog = ff_ws_backlog(call->socket) > 0;
}

static bool says(const char *bytes, size_t size, const char *word) {
  return size == strlen(word) && memcmp(bytes, word, size) == 0;
}

static void on_message(void *user, const char *bytes, size_t size, bool binary) {
  visit *call = user;
  if (says(bytes, size, "close")) {
    char reason[201] = "";
    for (size_t i = 0; i < 200; i++) reason[i] = "é"[i % 2];
    ff_ws_close(call->socket, 4403, reason);
    send_text(call->socket, "too late");
  } else if (says(bytes, size, "burst")) {
    send_numbered(call, BURST_COUNT);
  } else if (says(bytes, size, "flood")) {
    send_numbered(call, 10 * BURST_COUNT);
  } else {
    ff_ws_send(call->socket, bytes, size, binary);
  }
}

static void on_too_large(void *user) { send_text(((visit *)user)->socket, "too large"); }

static void on_close(void *user) {
  ((visit *)user)->server->sockets--;
  free(user);
}

static void on_stop(uv_async_t *stop) {
  echo_server *server = stop->data;
  ff_http_close(server->http);
  for (size_t i = 0; i < server->held.count; i++) answer_text(server->held.items[i], "released");
  ff_ws_hub_close(server->hub);
  uv_close((uv_handle_t *)stop, NULL);
}

static void run(void *loop) { uv_run(loop, UV_RUN_DEFAULT); }

echo_server *echo_start(echo_options options) {
  echo_server *server = FF_NEW(echo_server);
  snprintf(server->folder, sizeof server->folder, "/tmp/footfall-net-XXXXXX");
  assert_non_null(mkdtemp(server->folder));
  uv_loop_init(&server->loop);
  uv_async_init(&server->loop, &server->stop, on_stop);
  server->stop.data = server;
  ff_error error = {0};
  ff_http_options http = {.host = "127.0.0.1",
                          .on_request = on_request,
                          .context = server,
                          .max_connections = options.max_connections,
                          .patience_ms = options.patience_ms};
  ff_ws_options ws = {"test.binary", MESSAGE_LIMIT, 8 << 20,      options.ping_seconds,
                      on_open,       on_message,    on_too_large, on_close};
  server->http = ff_http_listen(&server->loop, &http, &error);
  server->hub = ff_ws_hub_new(&server->loop, &ws, &error);
  assert_string_equal(error.detail, "");
  server->port = ff_http_port(server->http);
  uv_thread_create(&server->thread, run, &server->loop);
  return server;
}

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *walk) {
  (void)file, (void)kind, (void)walk;
  return remove(path);
}

void echo_stop(echo_server *server) {
  uv_async_send(&server->stop);
  uv_thread_join(&server->thread);
  ff_ws_hub_free(server->hub);
  assert_int_equal(server->sockets, 0);
  assert_int_equal(uv_loop_close(&server->loop), 0);
  assert_int_equal(nftw(server->folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
  free(server->held.items);
  free(server);
}

void echo_await(atomic_int *counter, int value) {
  for (int tries = 0; *counter != value && tries < 2000; tries++) uv_sleep(5);
  assert_int_equal(*counter, value);
}

int echo_setup(void **state) {
  *state = echo_start((echo_options){0});
  return 0;
}

int echo_teardown(void **state) {
  echo_stop(*state);
  return 0;
}
