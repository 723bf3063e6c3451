/* The script host as a process: lines of JSON go to it, and frames come back. */
#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <uv.h>

#include "server/base/buffer.h"
#include "server/base/error.h"

/* Followed by `size` bytes. host/wire.ts writes these. */
typedef struct {
  uint32_t kind, size;
  uint32_t slot, run; /* which script, and which start of it */
} ff_script_frame;

typedef struct ff_script_child ff_script_child;

typedef struct {
  /* Returns false if the frame is nonsense. */
  bool (*on_frame)(void *context, const ff_script_frame *frame, const char *body);
  /* It has ended or talked nonsense, and is still to be closed. */
  void (*on_lost)(void *context);
  void *context;
} ff_script_child_handlers;

ff_script_child *ff_script_child_start(uv_loop_t *loop, const ff_script_child_handlers *handlers,
                                       ff_error *error);
/* Takes the bytes, leaving `lines` empty. */
void ff_script_child_send(ff_script_child *child, ff_buffer *lines);
/* Kills it and frees itself later. Safe inside a handler; none is called after this. */
void ff_script_child_close(ff_script_child *child);
