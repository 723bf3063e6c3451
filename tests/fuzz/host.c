#include "tests/fuzz/host.h"

#include <fcntl.h>
#include <sodium.h>
#include <string.h>

#include "server/stream/session.h"

#define WORLD "fuzzed"
#define TOKEN "token"

void check_sent(ff_ws *socket, const void *bytes, size_t size, bool binary) IN_PLACE_OF(ff_ws_send);
size_t no_backlog(const ff_ws *socket) IN_PLACE_OF(ff_ws_backlog);
void ignore_close(ff_ws *socket, int code, const char *reason) IN_PLACE_OF(ff_ws_close);
void ignore_limit(ff_ws *socket, size_t max_message) IN_PLACE_OF(ff_ws_limit);

void check_sent(ff_ws *socket, const void *bytes, size_t size, bool binary) {
  (void)socket;
  if (binary) return;
  ff_error error = {0};
  cJSON_Delete(ff_json_parse(bytes, size, CJSON_NESTING_LIMIT, &error));
  if (error.status)
    fprintf(stderr, "%s\n%.*s\n", error.detail, (int)(size < 2000 ? size : 2000), (const char *)bytes);
  REQUIRE(!error.status);
}

size_t no_backlog(const ff_ws *socket) { return socket == NULL; }

void ignore_close(ff_ws *socket, int code, const char *reason) { (void)socket, (void)code, (void)reason; }

void ignore_limit(ff_ws *socket, size_t max_message) { (void)socket, (void)max_message; }

const char *in_fuzz_folder(const char *name) {
  static char path[4096];
  snprintf(path, sizeof path, "%s/%s", setting("FUZZ_FOLDER"), name);
  return path;
}

static ff_host *the_host(void) {
  static ff_host *host;
  static ff_options options;
  if (host) return host;
  REQUIRE(sodium_init() >= 0);
  options = FF_DEFAULT_OPTIONS;
  options.threads = 1;
  options.data = setting("FUZZ_FOLDER");
  return host = ff_host_new(
             &options, ff_directory_open(in_fuzz_folder("worlds"), ff_hash_token(TOKEN), &(ff_error){0}));
}

static void turn_loop(uv_run_mode mode) { uv_run(&the_host()->shards->loop, mode); }

static void note_answer(ff_call *call) { *(bool *)call->front = true; }

static int call_api(const char *method, const char *target, int upload) {
  bool answered = false;
  ff_hash token = ff_hash_token(TOKEN);
  ff_call *call = ff_call_new(the_host(), &the_host()->shards->mailbox, note_answer, &answered);
  call->upload = upload;
  REQUIRE(ff_call_admit(call, method, target, &token));
  ff_call_start(call, NULL);
  while (!answered) turn_loop(UV_RUN_ONCE);
  int status = call->status;
  ff_call_free(call);
  return status;
}

int upload_world(const char *path) {
  int upload = open(path, O_RDONLY | O_CLOEXEC);
  REQUIRE(upload >= 0);
  call_api("DELETE", "/worlds/" WORLD, -1);
  return call_api("POST", "/worlds/" WORLD "/file", upload);
}

static void arrive(ff_visit *visit, ff_world *world, const ff_error *error) {
  ff_session *session = FF_CONTAINER(visit, ff_session, visit);
  if (world)
    ff_audience_add(session, world);
  else
    session->missing = *error;
}

static void free_session(uv_handle_t *timer) {
  ff_session_release(FF_CONTAINER(timer, ff_session, join_timer));
}

/* One round of the stream, without waiting for the clock. */
static void run_frame(ff_session *session) {
  for (int i = 0; i < FF_TICKS_A_FRAME && session->world; i++) {
    ff_place_waiting(session->world);
    ff_tick_advance(session->world, true);
    session->world->observer->on_tick(session->world);
  }
}

static void hear(ff_session *session, const void *bytes, size_t size) {
  /* A copy, so that reading past its end is noticed. */
  char *message = ff_memdup(bytes, size);
  ff_session_hear(session, message, size, !size || *message != '{');
  free(message);
  while (session->requests) turn_loop(UV_RUN_ONCE);
}

bool converse(const uint8_t *lines, size_t size) {
  static const char JOIN[] = "{\"type\":\"join\",\"token\":\"" TOKEN "\",\"name\":\"Fuzz\"}";
  ff_session *session = FF_NEW(ff_session);
  *session = (ff_session){.socket = (ff_ws *)session,
                          .binary = !size || *lines != '{',
                          .origin = ff_strdup(""),
                          .references = 1,
                          .contacts = FF_WATCH_NONE,
                          .wants_maps = true,
                          .visit = {.name = WORLD, .arrive = arrive}};
  uv_timer_init(&the_host()->shards->loop, &session->join_timer);
  for (ff_visit_world(the_host(), &session->visit); !session->world && !session->missing.status;)
    turn_loop(UV_RUN_ONCE);
  bool has_world = session->world != NULL;

  if (!memmem(lines, size, "\"join\"", strlen("\"join\""))) hear(session, JOIN, strlen(JOIN));
  run_frame(session);
  for (const uint8_t *line = lines, *end = lines + size, *stop; line < end; line = stop + 1) {
    stop = memchr(line, '\n', (size_t)(end - line));
    if (!stop) stop = end;
    hear(session, line, (size_t)(stop - line));
  }
  run_frame(session);

  session->socket = NULL;
  ff_audience_remove(session);
  uv_close((uv_handle_t *)&session->join_timer, free_session);
  turn_loop(UV_RUN_NOWAIT);
  return has_world;
}
