/* A server on loopback with a thread of its own.
 *   /echo, /spool  answer with the body, up to ECHO_LIMIT, by way of memory or a file
 *   /later         answers "later" after 30 ms
 *   /hold          answers once the server is stopping
 *   /deny          refuses with 401 and leaves the body unread
 *   /header        answers with the X-Test header
 *   /ws            echoes messages, and obeys "close", "burst" and "flood"
 * Every other path is a file under `folder`. */
#pragma once
#include <stdatomic.h>

#include "server/base/alloc.h"
#include "server/net/websocket.h"

enum { ECHO_LIMIT = 4 << 20, MESSAGE_LIMIT = 1 << 20, BURST_COUNT = 200, BURST_SIZE = 20000 };

typedef struct {
  unsigned max_connections, patience_ms, ping_seconds;
} echo_options;

typedef struct {
  uv_loop_t loop;
  uv_async_t stop;
  uv_thread_t thread;
  ff_http_server *http;
  ff_ws_hub *hub;
  FF_LIST(ff_http_exchange *) held;
  int port;
  char folder[64];
  atomic_int holding, failed_bodies, sockets, saw_backlog;
} echo_server;

echo_server *echo_start(echo_options options);
/* Fails the test unless the loop ends clean, with every socket reported closed. */
void echo_stop(echo_server *server);
void echo_await(atomic_int *counter, int value);

/* For cmocka: a server with default options as the test's state. */
int echo_setup(void **state);
int echo_teardown(void **state);
#define ECHO_TEST(test) cmocka_unit_test_setup_teardown(test, echo_setup, echo_teardown)
