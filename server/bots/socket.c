#include "server/bots/socket.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/bots/random.h"

enum { OP_TEXT = 1, OP_BINARY = 2, OP_CLOSE = 8, OP_PING = 9, OP_PONG = 10, FINAL = 0x80, MASKED = 0x80 };
enum { MAX_HEAD = 16 << 10, MAX_UNSENT = 64 << 10, MAX_FRAME = 64 << 20, READ_SIZE = 256 << 10 };

static bool fail_with_errno(const ff_bot_socket *self, ff_error *error) {
  return FF_FAIL(error, 502, "%s: %s.", self->connected ? "The connection was lost" : "Cannot connect",
                 strerror(errno));
}

static void drop_front(ff_buffer *buffer, size_t size) {
  buffer->size -= size;
  memmove(buffer->bytes, buffer->bytes + size, buffer->size);
}

bool ff_bot_socket_open(ff_bot_socket *self, const struct addrinfo *address, const char *authority,
                        const char *path, const char *subprotocol, ff_error *error) {
  *self = (ff_bot_socket){.fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)};
  if (self->fd < 0) return fail_with_errno(self, error);
  self->random = (uint64_t)getpid() << 32 | (uint64_t)self->fd;
  setsockopt(self->fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  if (connect(self->fd, address->ai_addr, address->ai_addrlen) != 0 && errno != EINPROGRESS)
    return fail_with_errno(self, error);
  /* Hexadecimal digits are base64 digits too, and 22 of those make the 16 bytes of a key. */
  ff_buffer_printf(&self->unsent,
                   "GET %s HTTP/1.1\r\nHost: %s\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
                   "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: %021llxA==\r\n",
                   path, authority, (unsigned long long)ff_bot_random(&self->random));
  if (subprotocol) ff_buffer_printf(&self->unsent, "Sec-WebSocket-Protocol: %s\r\n", subprotocol);
  ff_buffer_text(&self->unsent, "\r\n");
  return true;
}

bool ff_bot_socket_flush(ff_bot_socket *self, ff_error *error) {
  if (self->unsent.size == 0) return true;
  ssize_t sent = send(self->fd, self->unsent.bytes, self->unsent.size, MSG_NOSIGNAL);
  if (sent < 0 && errno != EAGAIN && errno != EINTR) return fail_with_errno(self, error);
  if (sent > 0) {
    self->connected = true;
    drop_front(&self->unsent, (size_t)sent);
  }
  return self->unsent.size <= MAX_UNSENT || FF_FAIL(error, 502, "The server has stopped reading.");
}

/* A bot's messages are all far below the 64 KiB that a 16-bit length allows. */
static bool send_frame(ff_bot_socket *self, int opcode, const void *bytes, size_t size, ff_error *error) {
  uint8_t *start = (uint8_t *)ff_buffer_room(&self->unsent, size + 8), *out = start;
  *out++ = (uint8_t)(FINAL | opcode);
  *out++ = (uint8_t)(MASKED | (size < 126 ? size : 126));
  if (size >= 126) {
    *out++ = (uint8_t)(size >> 8);
    *out++ = (uint8_t)size;
  }
  uint64_t mask = ff_bot_random(&self->random);
  memcpy(out, &mask, 4);
  for (size_t i = 0; i < size; i++) out[4 + i] = ((const uint8_t *)bytes)[i] ^ out[i % 4];
  ff_buffer_commit(&self->unsent, (size_t)(out - start) + 4 + size);
  return ff_bot_socket_flush(self, error);
}

bool ff_bot_socket_send(ff_bot_socket *self, const void *bytes, size_t size, bool binary, ff_error *error) {
  return send_frame(self, binary ? OP_BINARY : OP_TEXT, bytes, size, error);
}

/* This and `take_frame` return how many bytes they used: 0 if more must come, or after an error. */
static size_t take_head(ff_bot_socket *self, const char *bytes, size_t size, ff_error *error) {
  const char *end = memmem(bytes, size, "\r\n\r\n", 4);
  if (size >= 5 && (memcmp(bytes, "HTTP/", 5) != 0 || (!end && size > MAX_HEAD)))
    return FF_FAIL(error, 502, "The answer is not HTTP. Check the port.");
  if (!end) return 0;
  long status = end - bytes >= 12 ? strtol(bytes + 9, NULL, 10) : 0;
  if (status != 101)
    return FF_FAIL(error, 502,
                   "The server answered the handshake with %ld. Check the URL and the world's name.", status);
  self->upgraded = true;
  return (size_t)(end + 4 - bytes);
}

static size_t take_frame(ff_bot_socket *self, const uint8_t *bytes, size_t available,
                         ff_bot_on_message on_message, void *context, ff_error *error) {
  if (available < 2) return 0;
  uint64_t size = bytes[1] & 0x7f;
  size_t head = size == 127 ? 10 : size == 126 ? 4 : 2;
  if (available < head) return 0;
  if (head > 2) size = 0;
  for (size_t i = 2; i < head; i++) size = size << 8 | bytes[i];
  int opcode = bytes[0] & 15;
  if (size > (opcode >= OP_CLOSE ? 125 : MAX_FRAME))
    return FF_FAIL(error, 502, "The server sent too long a frame.");
  if (available - head < size) return 0;

  const uint8_t *payload = bytes + head;
  if (opcode == OP_CLOSE)
    return FF_FAIL(error, 502, "The server closed the connection with code %d.",
                   size >= 2 ? payload[0] << 8 | payload[1] : 1005);
  if (opcode == OP_PING && !send_frame(self, OP_PONG, payload, size, error)) return 0;
  if ((opcode == OP_TEXT || opcode == OP_BINARY) &&
      !on_message(context, (const char *)payload, size, opcode == OP_BINARY, error))
    return 0;
  return head + size;
}

long ff_bot_socket_read(ff_bot_socket *self, ff_bot_on_message on_message, void *context, ff_error *error) {
  static _Thread_local char scratch[READ_SIZE];
  ssize_t received = recv(self->fd, scratch, sizeof scratch, 0);
  if (received < 0 && (errno == EAGAIN || errno == EINTR)) return 0;
  if (received < 0) fail_with_errno(self, error);
  if (received == 0) ff_error_set(error, 502, "The server hung up.");
  if (received <= 0) return -1;

  bool continued = self->unread.size > 0;
  if (continued) ff_buffer_add(&self->unread, scratch, (size_t)received);
  const char *bytes = continued ? self->unread.bytes : scratch;
  size_t size = continued ? self->unread.size : (size_t)received, used = 0;
  for (size_t taken = 1; taken > 0; used += taken)
    taken = self->upgraded
                ? take_frame(self, (const uint8_t *)bytes + used, size - used, on_message, context, error)
                : take_head(self, bytes, size, error);
  if (error->status) return -1;

  if (used == size)
    ff_buffer_free(&self->unread);
  else if (!continued)
    ff_buffer_add(&self->unread, bytes + used, size - used);
  else if (used > 0)
    drop_front(&self->unread, used);
  return received;
}

void ff_bot_socket_close(ff_bot_socket *self) {
  static const uint8_t NORMAL_CLOSURE[] = {1000 >> 8, 1000 & 0xff};
  if (self->upgraded) send_frame(self, OP_CLOSE, NORMAL_CLOSURE, sizeof NORMAL_CLOSURE, &(ff_error){0});
  if (self->fd >= 0) close(self->fd);
  ff_buffer_free(&self->unread);
  ff_buffer_free(&self->unsent);
  *self = (ff_bot_socket){.fd = -1};
}
