#include "server/import/import.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "server/base/files.h"
#include "server/base/json_write.h"
#include "server/base/spawn.h"
#include "server/import/reply.h"

typedef enum { RECEIVED, CUT_SHORT, TIMED_OUT, CANCELLED, NONSENSE, NO_ROOM } outcome;

typedef struct {
  const ff_import_request *request;
  pid_t pid;
  int output;
  double deadline;
} child;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* Returns 0 or an errno. The child gets the upload, the pipe and nothing else of ours. */
static int spawn(const char *program, const ff_import_request *request, int output, pid_t *pid) {
  char text[FF_ARGUMENT_COUNT][256] = {"footfall-import"};
  snprintf(text[FF_ARGUMENT_PARENT], sizeof *text, "%d", getpid());
  snprintf(text[FF_ARGUMENT_MAX_UNPACKED], sizeof *text, "%" PRIu64, request->max_unpacked);
  snprintf(text[FF_ARGUMENT_MAX_TRIANGLES], sizeof *text, "%" PRIu32, request->max_triangles);
  snprintf(text[FF_ARGUMENT_MAX_COORDINATE], sizeof *text, "%.17g", request->max_coordinate);
  snprintf(text[FF_ARGUMENT_MAX_MEMORY], sizeof *text, "%" PRIu64, request->max_memory);
  snprintf(text[FF_ARGUMENT_MAX_SECONDS], sizeof *text, "%u", request->max_seconds);
  snprintf(text[FF_ARGUMENT_UNIT], sizeof *text, "%s", request->unit ? request->unit : "");
  snprintf(text[FF_ARGUMENT_UP], sizeof *text, "%s", request->up ? request->up : "");
  /* Of a long name the end is kept, which has the extension. */
  size_t name_size = strlen(request->name), skipped = name_size < sizeof *text ? 0 : name_size - 200;
  snprintf(text[FF_ARGUMENT_NAME], sizeof *text, "%s", request->name + skipped);
  char *arguments[FF_ARGUMENT_COUNT + 1] = {0};
  for (int i = 0; i < FF_ARGUMENT_COUNT; i++) arguments[i] = text[i];
  return ff_spawn_bare(program, arguments, request->fd, output, pid);
}

static bool start(child *importer, ff_error *error) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0)
    return FF_FAIL(error, 503, "The importer could not be started: %s. Try again later.", strerror(errno));
  fcntl(ends[0], F_SETPIPE_SZ, 1 << 20);
  char *program = ff_beside_program("footfall-import");
  int failure = spawn(program, importer->request, ends[1], &importer->pid);
  free(program);
  close(ends[1]);
  importer->output = ends[0];
  importer->deadline = now() + importer->request->max_seconds;
  if (!failure) return true;
  close(ends[0]);
  return FF_FAIL(error, 503,
                 "The importer could not be started: %s. footfall-import belongs beside footfall.",
                 strerror(failure));
}

static outcome receive(const child *importer, void *bytes, size_t size) {
  enum { CANCEL_CHECK_MS = 50 };
  const atomic_bool *cancel = importer->request->cancel;
  for (size_t done = 0; done < size;) {
    if (cancel && atomic_load(cancel)) return CANCELLED;
    if (now() > importer->deadline) return TIMED_OUT;
    struct pollfd readable = {.fd = importer->output, .events = POLLIN};
    if (poll(&readable, 1, CANCEL_CHECK_MS) <= 0) continue;
    ssize_t got = read(importer->output, (char *)bytes + done, size - done);
    if (got == 0 || (got < 0 && errno != EINTR)) return CUT_SHORT;
    if (got > 0) done += (size_t)got;
  }
  return RECEIVED;
}

/* Not ff_alloc: sizes that the child chose must not be able to end the server. */
static ff_buffer room_for(size_t size) {
  return (ff_buffer){.bytes = calloc(size + 1, 1), .size = size, .capacity = size + 1};
}

static outcome receive_reply(const child *importer, ff_import_reply *reply, ff_import_result *result) {
  outcome got = receive(importer, reply, sizeof *reply);
  if (got != RECEIVED) return got;
  if (!ff_reply_header_valid(reply, importer->request)) return NONSENSE;
  if (reply->status) return RECEIVED;

  size_t corners_size = (size_t)reply->triangle_count * 9 * sizeof(float);
  ff_buffer *anatomy = &result->anatomy_bytes;
  result->glb = room_for(reply->glb_size);
  *anatomy = room_for(reply->anatomy_size);
  result->corners = malloc(corners_size);
  result->triangle_count = reply->triangle_count;
  if (!result->glb.bytes || !anatomy->bytes || !result->corners) return NO_ROOM;
  got = receive(importer, result->glb.bytes, result->glb.size);
  if (got == RECEIVED) got = receive(importer, result->corners, corners_size);
  if (got == RECEIVED) got = receive(importer, anatomy->bytes, anatomy->size);
  if (got != RECEIVED) return got;
  if (!ff_anatomy_read(anatomy->bytes, anatomy->size, &result->anatomy)) return NONSENSE;
  return ff_reply_body_valid(result, importer->request) ? RECEIVED : NONSENSE;
}

/* Returns the wait status. A child that is already ending keeps its own. */
static int finish(const child *importer) {
  int status = 0;
  kill(importer->pid, SIGKILL);
  while (waitpid(importer->pid, &status, 0) < 0 && errno == EINTR) continue;
  close(importer->output);
  return status;
}

static bool explain(outcome got, int status, const ff_import_request *request, ff_error *error) {
  int code = WIFEXITED(status) ? WEXITSTATUS(status) : 0, signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  if (got == CANCELLED) return FF_FAIL(error, 503, "The import was cancelled. Upload the file again.");
  if (got == NO_ROOM) return FF_FAIL(error, 503, "The server has no memory to spare. Try again later.");
  if (got == TIMED_OUT || signal == SIGXCPU)
    return FF_FAIL(
        error, 422,
        "Reading the model passed the time limit of %u s (--import-seconds). Simplify it, export it "
        "as GLB, or raise the limit.",
        request->max_seconds);
  if (code == FF_EXIT_OUT_OF_MEMORY)
    return FF_FAIL(error, 413,
                   "Reading the model passed the memory limit of %" PRIu64
                   " MiB (--import-memory). It is too "
                   "large or damaged: simplify it, export it as GLB, or raise the limit.",
                   request->max_memory >> 20);
  if (got == CUT_SHORT && signal == SIGKILL)
    return FF_FAIL(error, 413,
                   "The system stopped the importer, most likely for want of memory. Simplify the model, or "
                   "give the server more memory.");
  if (code == FF_EXIT_UNCONFINED)
    return FF_FAIL(error, 500,
                   "The importer could not confine itself. Run the server where seccomp is allowed.");
  if (code == 127)
    return FF_FAIL(error, 500,
                   "The importer lacks a shared library. Run deploy/build, or reinstall Footfall.");
  return FF_FAIL(error, 422,
                 "The file crashed the importer (%s), so it is probably damaged. Export it again, as GLB if "
                 "you can.",
                 got == CUT_SHORT && signal ? strsignal(signal) : "no valid answer");
}

static void write_advice(const ff_import_reply *reply, ff_import_result *result) {
  ff_json_open(&result->warnings, NULL, '[');
  for (uint32_t i = 0; i < reply->warning_count; i++)
    ff_json_string(&result->warnings, NULL, reply->warnings[i]);
  ff_json_close(&result->warnings, ']');
  if (!*reply->unit && !*reply->up) return;
  ff_json_open(&result->suggest, NULL, '{');
  if (*reply->unit) ff_json_string(&result->suggest, "unit", reply->unit);
  if (*reply->up) ff_json_string(&result->suggest, "up", reply->up);
  ff_json_close(&result->suggest, '}');
}

bool ff_import(const ff_import_request *request, ff_import_result *result, ff_error *error) {
  *result = (ff_import_result){0};
  if (request->unit && !ff_import_unit_valid(request->unit))
    return FF_FAIL(error, 422, "unit must be m, cm, mm, in or ft.");
  if (request->up && !ff_import_up_valid(request->up)) return FF_FAIL(error, 422, "up must be y or z.");
  child importer = {.request = request};
  if (!start(&importer, error)) return false;
  ff_import_reply reply = {0};
  outcome got = receive_reply(&importer, &reply, result);
  int status = finish(&importer);
  if (got == RECEIVED && !reply.status) {
    write_advice(&reply, result);
    return true;
  }
  ff_import_result_free(result);
  if (got == RECEIVED) return FF_FAIL(error, (int)reply.status, "%s", reply.detail);
  return explain(got, status, request, error);
}

void ff_import_result_free(ff_import_result *result) {
  ff_buffer_free(&result->glb);
  ff_buffer_free(&result->warnings);
  ff_buffer_free(&result->suggest);
  ff_buffer_free(&result->anatomy_bytes);
  free(result->corners);
  *result = (ff_import_result){0};
}
