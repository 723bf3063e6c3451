/* A blocking client that writes exactly the bytes a test gives it. */
#pragma once
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmocka.h>

/* What was last read. Each result lasts until the next read. */
typedef struct {
  int status; /* or a frame's opcode */
  const char *head, *body;
  size_t size;
} reply;

enum { TEXT = 1, BINARY = 2, CLOSE = 8, PING = 9, PONG = 10, FINAL = 0x80 };

int peer_connect(int port);
void peer_send(int fd, const void *bytes, size_t size);
void peer_say(int fd, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Sends `size` bytes of filler. */
void peer_fill(int fd, size_t size);
reply peer_read_head(int fd);
reply peer_read_answer(int fd);
void peer_expect(int fd, int status, const char *text);
/* Asserts that the server sends nothing more and closes, then closes too. */
void peer_expect_end(int fd);

/* `first` is the frame's first byte: an opcode, perhaps with FINAL. */
void peer_send_frame(int fd, int first, const void *bytes, size_t size);
reply peer_read_frame(int fd);

#define assert_contains(text, part) assert_non_null(strstr((text), (part)))
