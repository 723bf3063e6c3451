#include "tests/unit/net/peer.h"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include "server/base/alloc.h"
#include "server/base/buffer.h"

static ff_buffer head, body;

int peer_connect(int port) {
  int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  struct timeval patience = {.tv_sec = 20};
  setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
  setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  struct sockaddr_in address = {
      .sin_family = AF_INET, .sin_port = htons((uint16_t)port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  assert_int_equal(connect(fd, (struct sockaddr *)&address, sizeof address), 0);
  return fd;
}

void peer_send(int fd, const void *bytes, size_t size) {
  assert_int_equal(send(fd, bytes, size, MSG_NOSIGNAL), size);
}

void peer_say(int fd, const char *format, ...) {
  char *text = NULL;
  va_list arguments;
  va_start(arguments, format);
  int size = vasprintf(&text, format, arguments);
  va_end(arguments);
  peer_send(fd, text, (size_t)size);
  free(text);
}

void peer_fill(int fd, size_t size) {
  char *filler = memset(ff_alloc(size, 1), 'x', size);
  peer_send(fd, filler, size);
  free(filler);
}

static void receive(int fd, ff_buffer *into, size_t size) {
  char *room = ff_buffer_room(into, size);
  if (size) assert_int_equal(recv(fd, room, size, MSG_WAITALL), size);
  ff_buffer_commit(into, size);
}

reply peer_read_head(int fd) {
  ff_buffer_clear(&head);
  while (head.size < 4 || strcmp(head.bytes + head.size - 4, "\r\n\r\n") != 0) receive(fd, &head, 1);
  return (reply){.status = (int)strtol(head.bytes + strlen("HTTP/1.1 "), NULL, 10), .head = head.bytes};
}

static reply read_body(int fd, reply result, size_t size) {
  ff_buffer_clear(&body);
  receive(fd, &body, size);
  result.body = body.bytes;
  result.size = size;
  return result;
}

reply peer_read_answer(int fd) {
  reply result = peer_read_head(fd);
  const char *length = strstr(result.head, "Content-Length: ");
  return read_body(fd, result, length ? strtoul(length + strlen("Content-Length: "), NULL, 10) : 0);
}

void peer_expect(int fd, int status, const char *text) {
  reply answer = peer_read_answer(fd);
  assert_int_equal(answer.status, status);
  if (text) assert_string_equal(answer.body, text);
  if (status >= 400) assert_contains(answer.head, "Content-Type: application/problem+json\r\n");
}

void peer_expect_end(int fd) {
  char byte;
  assert_int_equal(recv(fd, &byte, 1, 0), 0);
  close(fd);
}

void peer_send_frame(int fd, int first, const void *bytes, size_t size) {
  static const unsigned char mask[4] = {0x12, 0x9a, 0x00, 0xfe};
  int length_bytes = size < 126 ? 0 : size < 65536 ? 2 : 8;
  unsigned char *frame = ff_alloc(size + 14, 1), *at = frame;
  *at++ = (unsigned char)first;
  *at++ = (unsigned char)(0x80 | (length_bytes == 0 ? size : length_bytes == 2 ? 126 : 127));
  for (int i = length_bytes - 1; i >= 0; i--) *at++ = (unsigned char)(size >> (8 * i));
  at = mempcpy(at, mask, sizeof mask);
  for (size_t i = 0; i < size; i++) *at++ = ((const unsigned char *)bytes)[i] ^ mask[i % 4];
  peer_send(fd, frame, (size_t)(at - frame));
  free(frame);
}

reply peer_read_frame(int fd) {
  ff_buffer_clear(&head);
  receive(fd, &head, 2);
  assert_true(head.bytes[0] & FINAL);
  size_t size = (size_t)head.bytes[1];
  if (size >= 126) {
    receive(fd, &head, size == 126 ? 2 : 8);
    size = 0;
    for (size_t i = 2; i < head.size; i++) size = size << 8 | (unsigned char)head.bytes[i];
  }
  return read_body(fd, (reply){.status = head.bytes[0] & 15}, size);
}
