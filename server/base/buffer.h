/* Growable bytes. Zeroed, a buffer is empty; once written to, `bytes` is followed by a NUL. */
#pragma once
#include <stddef.h>

typedef struct {
  char *bytes;
  size_t size, capacity;
} ff_buffer;

/* Makes room for `extra` more bytes and returns where they go; `ff_buffer_commit` counts those used. */
char *ff_buffer_room(ff_buffer *buffer, size_t extra);
void ff_buffer_commit(ff_buffer *buffer, size_t used);
void ff_buffer_add(ff_buffer *buffer, const void *bytes, size_t size);
void ff_buffer_text(ff_buffer *buffer, const char *text);
void ff_buffer_printf(ff_buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Empties the buffer and keeps its room. */
void ff_buffer_clear(ff_buffer *buffer);
/* Moves the contents out, leaving the buffer empty. */
ff_buffer ff_buffer_take(ff_buffer *buffer);
void ff_buffer_free(ff_buffer *buffer);
