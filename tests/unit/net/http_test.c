#include "tests/unit/net/echo_server.h"
#include "tests/unit/net/peer.h"

#define CHUNKED "Transfer-Encoding: chunked\r\n\r\n"

static int connect_to(void **state) { return peer_connect(((echo_server *)*state)->port); }

static const char pipeline[] =
    "GET /later HTTP/1.1\r\n\r\n"
    "POST /echo HTTP/1.1\r\nContent-Length: 3\r\n\r\none"
    "POST /deny HTTP/1.1\r\nContent-Length: 6\r\n\r\nunread"
    "POST /echo HTTP/1.1\r\n" CHUNKED "1;x=y\r\nt\r\n2\r\nwo\r\n0\r\nX-Test: trailer\r\n\r\n"
    "POST /deny HTTP/1.1\r\n" CHUNKED "2\r\nno\r\n0\r\n\r\n"
    "POST /echo HTTP/1.1\r\n\r\n"
    "POST /spool HTTP/1.1\r\nConnection: Upgrade\r\nUpgrade: h2c\r\nContent-Length: 5\r\n\r\nthree"
    "GET http://example.test/header HTTP/1.1\r\nEmpty:\r\nX-TEST:  a b \r\n\r\n";

static void expect_pipeline(int fd) {
  peer_expect(fd, 200, "later");
  peer_expect(fd, 200, "one");
  peer_expect(fd, 401,
              "{\"type\":\"about:blank\",\"title\":\"Unauthorized\",\"status\":401,"
              "\"detail\":\"No \\\"token\\\".\"}");
  peer_expect(fd, 200, "two");
  peer_expect(fd, 401, NULL);
  peer_expect(fd, 200, "");
  peer_expect(fd, 200, "three");
  peer_expect(fd, 200, "a b");
}

static void pipelined_requests_are_answered_in_order_after_a_half_close(void **state) {
  int fd = connect_to(state);
  peer_say(fd, "%s%s", pipeline, pipeline);
  shutdown(fd, SHUT_WR);
  expect_pipeline(fd);
  expect_pipeline(fd);
  peer_expect_end(fd);
}

static void requests_may_arrive_a_byte_at_a_time(void **state) {
  int fd = connect_to(state);
  for (const char *at = pipeline; *at; at++) {
    peer_send(fd, at, 1);
    usleep(300);
  }
  expect_pipeline(fd);
  close(fd);
}

static void continue_is_sent_only_when_the_body_is_wanted(void **state) {
  int fd = connect_to(state);
  peer_say(fd, "POST /echo HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n");
  assert_int_equal(peer_read_head(fd).status, 100);
  peer_say(fd, "ok");
  peer_expect(fd, 200, "ok");
  peer_say(fd, "POST /deny HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n");
  peer_expect(fd, 401, NULL);
  peer_expect_end(fd);
}

static void head_gets_a_length_and_no_body(void **state) {
  int fd = connect_to(state);
  peer_say(fd, "HEAD /later HTTP/1.1\r\n\r\nGET /header HTTP/1.0\r\n\r\n");
  assert_contains(peer_read_head(fd).head, "Content-Length: 5\r\n");
  peer_expect(fd, 200, "absent");
  peer_expect_end(fd);
}

static void a_body_at_the_limit_comes_back_whole(void **state) {
  int fd = connect_to(state);
  for (int spool = 0; spool < 2; spool++) {
    peer_say(fd, "POST /%s HTTP/1.1\r\nContent-Length: %d\r\n\r\n", spool ? "spool" : "echo", ECHO_LIMIT);
    peer_fill(fd, ECHO_LIMIT);
    assert_int_equal(strspn(peer_read_answer(fd).body, "x"), ECHO_LIMIT);
  }
  close(fd);
}

static void a_body_past_the_limit_is_refused(void **state) {
  int fd = connect_to(state);
  peer_say(fd, "POST /echo HTTP/1.1\r\nContent-Length: %d\r\n\r\n", ECHO_LIMIT + 1);
  reply answer = peer_read_answer(fd);
  assert_int_equal(answer.status, 413);
  assert_contains(answer.body, "Over 4 MiB.");
  peer_expect_end(fd);

  fd = connect_to(state);
  peer_say(fd, "POST /spool HTTP/1.1\r\n" CHUNKED "%x\r\n", 2 * ECHO_LIMIT);
  peer_fill(fd, (size_t)2 * ECHO_LIMIT);
  peer_expect(fd, 413, NULL);
  peer_expect_end(fd);
}

static void a_refusal_reaches_a_client_that_sends_everything_first(void **state) {
  int fd = connect_to(state);
  peer_say(fd, "POST /deny HTTP/1.1\r\nContent-Length: %d\r\n\r\n", 32 << 20);
  peer_fill(fd, 32 << 20);
  peer_expect(fd, 401, NULL);
  peer_expect_end(fd);
}

static void a_huge_head_is_refused(void **state) {
  int fd = connect_to(state);
  peer_say(fd, "GET /header HTTP/1.1\r\nCookie: ");
  peer_fill(fd, 70000);
  peer_expect(fd, 431, NULL);
  peer_expect_end(fd);
}

static void malformed_requests_get_a_problem(void **state) {
  const char *requests[] = {
      "hello\r\n\r\n",
      "\x16\x03\x01\x02",
      "GET /header HTTP/1.1\r\nBad Name: x\r\n\r\n",
      "POST /echo HTTP/1.1\r\nContent-Length: -1\r\n\r\n",
      "POST /echo HTTP/1.1\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nab",
      ("POST /echo HTTP/1.1\r\nContent-Length: 1\r\n" CHUNKED "0\r\n\r\n"),
      "POST /echo HTTP/1.1\r\nTransfer-Encoding: gzip\r\n\r\nab",
      ("POST /echo HTTP/1.1\r\n" CHUNKED "zz\r\n"),
      "POST /echo HTTP/1.1\r\nContent-Length: 9\r\n\r\nshort",
  };
  for (size_t i = 0; i < FF_COUNT(requests); i++) {
    int fd = connect_to(state);
    peer_say(fd, "%s", requests[i]);
    shutdown(fd, SHUT_WR);
    peer_expect(fd, 400, NULL);
    peer_expect_end(fd);
  }
}

static void reset(int fd) {
  setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
  close(fd);
}

static void an_exchange_outlives_its_peer(void **state) {
  echo_server *server = *state;
  int holder = connect_to(state), sender = connect_to(state);
  peer_say(holder, "GET /hold HTTP/1.1\r\n\r\n");
  echo_await(&server->holding, 1);
  reset(holder);
  peer_say(sender, "POST /spool HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 9\r\n\r\n");
  peer_read_head(sender);
  reset(sender);
  echo_await(&server->failed_bodies, 1);
}

static void slow_and_idle_peers_are_let_go(void **state) {
  (void)state;
  echo_server *server = echo_start((echo_options){.patience_ms = 300});
  int idle = peer_connect(server->port), in_head = peer_connect(server->port);
  peer_say(in_head, "GET /hea");
  int in_body = peer_connect(server->port);
  peer_say(in_body, "POST /echo HTTP/1.1\r\nContent-Length: 9\r\n\r\nshort");
  peer_expect(in_head, 408, NULL);
  peer_expect(in_body, 408, NULL);
  peer_expect_end(idle);
  peer_expect_end(in_head);
  peer_expect_end(in_body);
  echo_stop(server);
}

static void connections_are_bounded_and_stopping_answers_the_open_ones(void **state) {
  (void)state;
  echo_server *server = echo_start((echo_options){.max_connections = 2});
  int idle = peer_connect(server->port), busy[2];
  for (int i = 0; i < 2; i++) {
    busy[i] = peer_connect(server->port);
    peer_say(busy[i], "GET /hold HTTP/1.1\r\n\r\n");
    echo_await(&server->holding, i + 1);
  }
  peer_expect_end(idle);
  int extra = peer_connect(server->port);
  peer_expect(extra, 503, NULL);
  peer_expect_end(extra);
  echo_stop(server);
  for (int i = 0; i < 2; i++) {
    peer_expect(busy[i], 200, "released");
    peer_expect_end(busy[i]);
  }
}

static void a_port_in_use_is_an_error(void **state) {
  uv_loop_t loop;
  uv_loop_init(&loop);
  ff_error error = {0};
  ff_http_options options = {.host = "127.0.0.1", .port = ((echo_server *)*state)->port};
  assert_null(ff_http_listen(&loop, &options, &error));
  assert_contains(error.detail, "address already in use");
  uv_run(&loop, UV_RUN_DEFAULT);
  assert_int_equal(uv_loop_close(&loop), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      ECHO_TEST(pipelined_requests_are_answered_in_order_after_a_half_close),
      ECHO_TEST(requests_may_arrive_a_byte_at_a_time),
      ECHO_TEST(continue_is_sent_only_when_the_body_is_wanted),
      ECHO_TEST(head_gets_a_length_and_no_body),
      ECHO_TEST(a_body_at_the_limit_comes_back_whole),
      ECHO_TEST(a_body_past_the_limit_is_refused),
      ECHO_TEST(a_refusal_reaches_a_client_that_sends_everything_first),
      ECHO_TEST(a_huge_head_is_refused),
      ECHO_TEST(malformed_requests_get_a_problem),
      ECHO_TEST(an_exchange_outlives_its_peer),
      ECHO_TEST(a_port_in_use_is_an_error),
      cmocka_unit_test(slow_and_idle_peers_are_let_go),
      cmocka_unit_test(connections_are_bounded_and_stopping_answers_the_open_ones),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
