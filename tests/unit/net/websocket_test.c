#include "server/base/text.h"
#include "tests/unit/net/echo_server.h"
#include "tests/unit/net/peer.h"

#define UPGRADE "GET /ws HTTP/1.1\r\nUpgrade: WebSocket\r\nConnection: keep-alive, Upgrade\r\n"
#define KEY "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n"
#define HANDSHAKE UPGRADE KEY "Sec-WebSocket-Version: 13\r\n"

static void say(int fd, const char *text) { peer_send_frame(fd, FINAL | TEXT, text, strlen(text)); }

static void expect_text(int fd, const char *text) {
  reply frame = peer_read_frame(fd);
  assert_int_equal(frame.status, TEXT);
  assert_string_equal(frame.body, text);
}

static void expect_close(int fd, int code) {
  reply frame = peer_read_frame(fd);
  assert_int_equal(frame.status, CLOSE);
  assert_int_equal((unsigned char)frame.body[0] << 8 | (unsigned char)frame.body[1], code);
  assert_true(ff_utf8_valid(frame.body + 2, frame.size - 2));
}

static int open_socket(const echo_server *server) {
  int fd = peer_connect(server->port);
  peer_say(fd, HANDSHAKE "\r\n");
  assert_int_equal(peer_read_head(fd).status, 101);
  expect_text(fd, "plain");
  return fd;
}

static void the_subprotocol_is_chosen_despite_large_cookies(void **state) {
  int fd = peer_connect(((echo_server *)*state)->port);
  peer_say(fd, HANDSHAKE "Sec-WebSocket-Protocol: other, test.binary\r\nCookie: %030000d\r\n\r\n", 0);
  reply answer = peer_read_head(fd);
  assert_contains(answer.head, "s3pPLMBiTxaQ9kYGzzhZRbK+xOo=");
  assert_contains(answer.head, "Sec-WebSocket-Protocol: test.binary\r\n");
  expect_text(fd, "chosen");
  close(fd);
}

static void an_unknown_subprotocol_is_passed_over_and_an_early_frame_kept(void **state) {
  static const char bytes[] = HANDSHAKE "Sec-WebSocket-Protocol: other\r\n\r\n\x81\x82\0\0\0\0hi";
  int fd = peer_connect(((echo_server *)*state)->port);
  peer_send(fd, bytes, sizeof bytes - 1);
  assert_null(strstr(peer_read_head(fd).head, "Sec-WebSocket-Protocol"));
  expect_text(fd, "plain");
  expect_text(fd, "hi");
  close(fd);
}

static void bad_handshakes_get_a_problem(void **state) {
  int fd = peer_connect(((echo_server *)*state)->port);
  peer_say(fd, "GET /ws HTTP/1.1\r\n\r\n" UPGRADE KEY "Sec-WebSocket-Version: 8\r\n\r\n" UPGRADE
               "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: short\r\n\r\n");
  peer_expect(fd, 426, NULL);
  peer_expect(fd, 426, NULL);
  peer_expect(fd, 400, NULL);
  close(fd);
}

static void messages_of_every_size_arrive_whole(void **state) {
  const size_t sizes[] = {0, 1, 13, 125, 126, 1023, 1024, 1025, 4097, 65536, MESSAGE_LIMIT};
  static char bytes[MESSAGE_LIMIT];
  for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = (char)(i * 7 + i / 256);
  int fd = open_socket(*state);
  for (size_t i = 0; i < FF_COUNT(sizes); i++) {
    peer_send_frame(fd, FINAL | BINARY, bytes, sizes[i]);
    reply frame = peer_read_frame(fd);
    assert_int_equal(frame.status, BINARY);
    assert_int_equal(frame.size, sizes[i]);
    assert_memory_equal(frame.body, bytes, sizes[i]);
  }
  close(fd);
}

static void fragments_are_joined_around_a_ping(void **state) {
  int fd = open_socket(*state);
  peer_send_frame(fd, TEXT, "caf\xc3", 4);
  peer_send_frame(fd, FINAL | PING, "p", 1);
  assert_int_equal(peer_read_frame(fd).status, PONG);
  peer_send_frame(fd, 0, "\xa9", 1);
  peer_send_frame(fd, FINAL, "", 0);
  expect_text(fd, "café");
  close(fd);
}

static void a_peers_close_is_echoed(void **state) {
  int fd = open_socket(*state);
  peer_send_frame(fd, FINAL | CLOSE, "\x03\xe8", 2);
  expect_close(fd, 1000);
  peer_expect_end(fd);
}

static void text_that_is_not_utf8_closes_with_1007(void **state) {
  int fd = open_socket(*state);
  say(fd, "\xff");
  expect_close(fd, 1007);
  close(fd);
}

static void a_message_past_the_limit_closes_with_1009(void **state) {
  static char bytes[MESSAGE_LIMIT + 1];
  int whole = open_socket(*state), split = open_socket(*state);
  peer_send_frame(whole, FINAL | BINARY, bytes, sizeof bytes);
  peer_send_frame(split, BINARY, bytes, MESSAGE_LIMIT);
  peer_send_frame(split, FINAL, bytes, 1);
  for (int i = 0; i < 2; i++) {
    int fd = i ? split : whole;
    expect_text(fd, "too large");
    expect_close(fd, 1009);
    close(fd);
  }
}

static void a_slow_reader_gets_everything_in_order_and_then_the_close(void **state) {
  echo_server *server = *state;
  int fd = open_socket(server);
  say(fd, "burst");
  say(fd, "close");
  say(fd, "unheard");
  echo_await(&server->saw_backlog, 1);
  for (int i = 0; i < BURST_COUNT; i++) {
    reply frame = peer_read_frame(fd);
    assert_int_equal(frame.size, BURST_SIZE);
    assert_int_equal((unsigned char)frame.body[BURST_SIZE - 1], i);
  }
  expect_close(fd, 4403);
  peer_send_frame(fd, FINAL | CLOSE, "\x03\xe8", 2);
  peer_expect_end(fd);
  echo_await(&server->sockets, 0);
}

static void a_peer_too_far_behind_is_dropped_alone(void **state) {
  echo_server *server = *state;
  int stalled = open_socket(server), other = open_socket(server);
  say(stalled, "flood");
  echo_await(&server->sockets, 1);
  say(other, "still here");
  expect_text(other, "still here");
  close(stalled);
  close(other);
}

static void a_peer_that_leaves_with_a_backlog_is_closed(void **state) {
  echo_server *server = *state;
  int fd = open_socket(server);
  say(fd, "burst");
  echo_await(&server->saw_backlog, 1);
  close(fd);
  echo_await(&server->sockets, 0);
}

static void answering_pings_is_enough_to_stay(void **state) {
  (void)state;
  echo_server *server = echo_start((echo_options){.ping_seconds = 1});
  int silent = open_socket(server), answering = open_socket(server);
  for (int i = 0; i < 4; i++) {
    reply ping = peer_read_frame(answering);
    assert_int_equal(ping.status, PING);
    peer_send_frame(answering, FINAL | PONG, ping.body, ping.size);
  }
  assert_int_equal(server->sockets, 1);
  close(silent);
  close(answering);
  echo_stop(server);
}

static void hubs_on_two_threads_stop_apart_with_1001(void **state) {
  enum { PEERS = 100 };
  echo_server *second = echo_start((echo_options){0});
  int staying = open_socket(*state), stalled = open_socket(second), peers[PEERS];
  say(stalled, "burst");
  for (int i = 0; i < PEERS; i++) peers[i] = open_socket(second);
  echo_stop(second);
  for (int i = 0; i < PEERS; i++) {
    expect_close(peers[i], 1001);
    peer_expect_end(peers[i]);
  }
  say(staying, "still here");
  expect_text(staying, "still here");
  close(staying);
  close(stalled);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      ECHO_TEST(the_subprotocol_is_chosen_despite_large_cookies),
      ECHO_TEST(an_unknown_subprotocol_is_passed_over_and_an_early_frame_kept),
      ECHO_TEST(bad_handshakes_get_a_problem),
      ECHO_TEST(messages_of_every_size_arrive_whole),
      ECHO_TEST(fragments_are_joined_around_a_ping),
      ECHO_TEST(a_peers_close_is_echoed),
      ECHO_TEST(text_that_is_not_utf8_closes_with_1007),
      ECHO_TEST(a_message_past_the_limit_closes_with_1009),
      ECHO_TEST(a_slow_reader_gets_everything_in_order_and_then_the_close),
      ECHO_TEST(a_peer_too_far_behind_is_dropped_alone),
      ECHO_TEST(a_peer_that_leaves_with_a_backlog_is_closed),
      ECHO_TEST(hubs_on_two_threads_stop_apart_with_1001),
      cmocka_unit_test(answering_pings_is_enough_to_stay),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
