#include "server/scripts/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "server/base/alloc.h"
#include "server/base/files.h"
#include "server/base/spawn.h"

#define HOST_FILE "footfall-scripts.mjs"

enum { READ_SIZE = 64 << 10, MAX_FRAME = 64 << 10 };

struct ff_script_child {
  ff_script_child_handlers handlers;
  pid_t pid;
  uv_pipe_t requests, replies;
  uv_work_t reaping;
  ff_buffer received;
  int parts_open;
  bool closed;
};

typedef struct {
  uv_write_t request;
  ff_buffer lines;
} sending;

static bool launch(int requests[2], int replies[2], pid_t *pid, ff_error *error) {
  char *host = ff_beside_program(HOST_FILE);
  bool present = access(host, R_OK) == 0;
  int failure = 0;
  if (present) {
    bool piped = pipe2(requests, O_CLOEXEC) == 0 && pipe2(replies, O_CLOEXEC) == 0;
    failure =
        piped ? ff_spawn_bare("node", (char *[]){"node", host, NULL}, requests[0], replies[1], pid) : errno;
  }
  free(host);
  if (!present)
    return FF_FAIL(error, 503,
                   "Scripts cannot run: " HOST_FILE " belongs beside footfall. Run deploy/build.");
  if (failure == ENOENT)
    return FF_FAIL(error, 503,
                   "Scripts need Node.js 18 or later, and there is no `node` in the server's PATH. "
                   "Everything else works without it.");
  if (failure) return FF_FAIL(error, 503, "Node.js could not be started for scripts: %s.", strerror(failure));
  return true;
}

static void give_room(uv_handle_t *handle, size_t suggested, uv_buf_t *room) {
  (void)suggested;
  ff_script_child *child = handle->data;
  *room = uv_buf_init(ff_buffer_room(&child->received, READ_SIZE), READ_SIZE);
}

static bool hand_over_frames(ff_script_child *child) {
  ff_buffer *received = &child->received;
  size_t at = 0;
  for (ff_script_frame frame; !child->closed && received->size - at >= sizeof frame;) {
    memcpy(&frame, received->bytes + at, sizeof frame);
    if (frame.size > MAX_FRAME) return false;
    if (received->size - at - sizeof frame < frame.size) break;
    if (!child->handlers.on_frame(child->handlers.context, &frame, received->bytes + at + sizeof frame))
      return false;
    at += sizeof frame + frame.size;
  }
  received->size -= at;
  memmove(received->bytes, received->bytes + at, received->size);
  return true;
}

static void on_read(uv_stream_t *stream, ssize_t size, const uv_buf_t *room) {
  (void)room;
  ff_script_child *child = stream->data;
  if (size > 0) ff_buffer_commit(&child->received, (size_t)size);
  bool sound = size >= 0 && hand_over_frames(child);
  if (!sound && !child->closed) child->handlers.on_lost(child->handlers.context);
}

static void open_pipe(ff_script_child *child, uv_loop_t *loop, uv_pipe_t *pipe, int fd) {
  uv_pipe_init(loop, pipe, 0);
  uv_pipe_open(pipe, fd);
  pipe->data = child;
  child->parts_open++;
}

ff_script_child *ff_script_child_start(uv_loop_t *loop, const ff_script_child_handlers *handlers,
                                       ff_error *error) {
  int requests[2] = {-1, -1}, replies[2] = {-1, -1};
  pid_t pid = 0;
  bool launched = launch(requests, replies, &pid, error);
  const int ends[] = {requests[0], replies[1], requests[1], replies[0]};
  for (size_t i = 0; i < (launched ? 2 : FF_COUNT(ends)); i++)
    if (ends[i] >= 0) close(ends[i]);
  if (!launched) return NULL;

  ff_script_child *child = FF_NEW(ff_script_child);
  child->handlers = *handlers;
  child->pid = pid;
  open_pipe(child, loop, &child->requests, requests[1]);
  open_pipe(child, loop, &child->replies, replies[0]);
  uv_read_start((uv_stream_t *)&child->replies, give_room, on_read);
  return child;
}

/* A failed write needs no answer here: the other pipe ends too. */
static void on_sent(uv_write_t *request, int status) {
  (void)status;
  sending *sent = (sending *)request;
  ff_buffer_free(&sent->lines);
  free(sent);
}

void ff_script_child_send(ff_script_child *child, ff_buffer *lines) {
  sending *next = FF_NEW(sending);
  next->lines = ff_buffer_take(lines);
  uv_buf_t bytes = {.base = next->lines.bytes, .len = next->lines.size};
  int status = uv_write(&next->request, (uv_stream_t *)&child->requests, &bytes, 1, on_sent);
  if (status) on_sent(&next->request, status);
}

static void release(ff_script_child *child) {
  if (--child->parts_open) return;
  ff_buffer_free(&child->received);
  free(child);
}

/* Off the loop, since a large process takes a while to go. */
static void reap(uv_work_t *work) {
  const ff_script_child *child = work->data;
  while (waitpid(child->pid, NULL, 0) < 0 && errno == EINTR) continue;
}

static void on_reaped(uv_work_t *work, int status) {
  (void)status;
  release(work->data);
}

static void on_pipe_closed(uv_handle_t *handle) { release(handle->data); }

void ff_script_child_close(ff_script_child *child) {
  child->closed = true;
  kill(child->pid, SIGKILL);
  child->reaping.data = child;
  child->parts_open++;
  uv_queue_work(child->replies.loop, &child->reaping, reap, on_reaped);
  uv_close((uv_handle_t *)&child->requests, on_pipe_closed);
  uv_close((uv_handle_t *)&child->replies, on_pipe_closed);
}
