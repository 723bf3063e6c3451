#include "server/base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/alloc.h"

char *ff_buffer_room(ff_buffer *buffer, size_t extra) {
  buffer->bytes = ff_grow(buffer->bytes, &buffer->capacity, buffer->size + extra + 1, 1);
  return buffer->bytes + buffer->size;
}

void ff_buffer_commit(ff_buffer *buffer, size_t used) {
  buffer->size += used;
  buffer->bytes[buffer->size] = '\0';
}

void ff_buffer_add(ff_buffer *buffer, const void *bytes, size_t size) {
  char *room = ff_buffer_room(buffer, size);
  if (size) memcpy(room, bytes, size);
  ff_buffer_commit(buffer, size);
}

void ff_buffer_text(ff_buffer *buffer, const char *text) { ff_buffer_add(buffer, text, strlen(text)); }

void ff_buffer_printf(ff_buffer *buffer, const char *format, ...) {
  for (size_t room = 128;;) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(ff_buffer_room(buffer, room), room + 1, format, arguments);
    va_end(arguments);
    if (length < 0) length = 0;
    if ((size_t)length <= room) {
      ff_buffer_commit(buffer, (size_t)length);
      return;
    }
    room = (size_t)length;
  }
}

void ff_buffer_clear(ff_buffer *buffer) {
  buffer->size = 0;
  if (buffer->bytes) buffer->bytes[0] = '\0';
}

ff_buffer ff_buffer_take(ff_buffer *buffer) {
  ff_buffer taken = *buffer;
  *buffer = (ff_buffer){0};
  return taken;
}

void ff_buffer_free(ff_buffer *buffer) { free(ff_buffer_take(buffer).bytes); }
