/* The client end of a WebSocket, pared down so that thousands cost less than the server that they load:
 * one system call for each read or send, and no copy of a whole frame that one read brings. */
#pragma once
#include <netdb.h>
#include <stdint.h>

#include "server/base/buffer.h"
#include "server/base/error.h"

typedef struct {
  int fd;
  bool connected, upgraded;
  uint64_t random;
  ff_buffer unread, unsent;
} ff_bot_socket;

/* Gets the first frame of each message. Returns false, with the error set, to stop reading. */
typedef bool (*ff_bot_on_message)(void *context, const char *bytes, size_t size, bool binary,
                                  ff_error *error);

/* Starts connecting, and queues the handshake. `subprotocol` may be NULL. */
bool ff_bot_socket_open(ff_bot_socket *self, const struct addrinfo *address, const char *authority,
                        const char *path, const char *subprotocol, ff_error *error);
/* Sends what is queued; call it until `upgraded`. */
bool ff_bot_socket_flush(ff_bot_socket *self, ff_error *error);
bool ff_bot_socket_send(ff_bot_socket *self, const void *bytes, size_t size, bool binary, ff_error *error);
/* Reads once. Returns how many bytes came, or -1 once the socket has ended. */
long ff_bot_socket_read(ff_bot_socket *self, ff_bot_on_message on_message, void *context, ff_error *error);
void ff_bot_socket_close(ff_bot_socket *self);
