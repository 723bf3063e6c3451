#include "server/api/call.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "server/base/files.h"
#include "server/base/log.h"
#include "server/base/metrics.h"

enum { SLICE_NANOSECONDS = 2000000, MOST_SPOOLED_IN_MEMORY = 64 << 20 };

ff_call *ff_call_new(ff_host *host, ff_mailbox *home, ff_step *on_answer, void *front) {
  ff_call *call = FF_NEW(ff_call);
  *call = (ff_call){.host = host,
                    .home = home,
                    .on_answer = on_answer,
                    .front = front,
                    .began = uv_hrtime(),
                    .upload = -1,
                    .out_file = -1};
  return call;
}

void ff_call_free(ff_call *call) {
  if (call->clear_state) call->clear_state(call->state);
  if (call->upload >= 0) close(call->upload);
  if (call->out_file >= 0) close(call->out_file);
  cJSON_Delete(call->body);
  ff_buffer_free(&call->out);
  ff_buffer_free(&call->headers);
  free(call->state);
  free(call->query.items);
  free(call->target);
  free(call->if_match);
  free(call->origin);
  free(call);
}

void *ff_call_state(ff_call *call, size_t size, void (*clear)(void *state)) {
  call->clear_state = clear;
  return call->state = ff_alloc(1, size);
}

/* The route's pattern stands for the target, and only a fault of ours has its detail told: either could quote
 * a token. */
static void record(const ff_call *call) {
  uint64_t took = uv_hrtime() - call->began;
  ff_metric_count_answer(call->status);
  ff_metric_time(FF_TIMING_REQUEST, took);
  bool is_fault = call->status == 500;
  if (!is_fault && !call->host->options->log_requests) return;
  const ff_route *route = call->route ? call->route : &(ff_route){.method = "", .pattern = ""};
  ff_log_fields(is_fault ? FF_LOG_ERROR : FF_LOG_INFO, is_fault ? call->error.detail : "Answered.",
                (ff_log_field[]){{"method", route->method, 0},
                                 {"route", route->pattern, 0},
                                 {"status", NULL, call->status},
                                 {"seconds", NULL, (double)took / 1e9},
                                 {"role", FF_ROLE_NAMES[call->access.role], 0},
                                 {call->world ? "world" : NULL, call->visit.name, 0},
                                 {0}});
}

void ff_answer(ff_call *call, int status) {
  ff_world *world = call->world;
  call->status = call->error.status ? call->error.status : status;
  record(call);
  call->world = NULL;
  if (call->has_turn) ff_world_end_edit(world);
  call->on_answer(call);
  if (world) ff_world_release(world);
}

void ff_refuse(ff_call *call, int status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(call->error.detail, sizeof call->error.detail, format, arguments);
  va_end(arguments);
  call->error.status = status;
  ff_answer(call, status);
}

bool ff_refused(ff_call *call) {
  if (!call->error.status) return false;
  ff_answer(call, call->error.status);
  return true;
}

void ff_call_tag(ff_call *call, uint32_t version) {
  snprintf(call->etag, sizeof call->etag, "\"%u\"", version);
}

bool ff_call_has_seen(ff_call *call, uint32_t version) {
  if (!call->if_match || strcmp(call->if_match, "*") == 0) return true;
  char present[12];
  snprintf(present, sizeof present, "%u", version);
  /* Proxies that compress answers make their tags weak, so weak ones count too. */
  char *rest = call->if_match;
  for (const char *tag; (tag = strsep(&rest, "\", "));)
    if (strcmp(tag, present) == 0) return true;
  return FF_FAIL(
      &call->error, 412,
      "It has changed since it was read, and is now at version %s. Read it again and redo the edit.",
      present);
}

bool ff_answer_as_file(ff_call *call, const char *content_type, const char *file_name) {
  if (call->json_only) {
    ff_refuse(call, 406, "The WebSocket carries only JSON answers. Fetch this file by HTTP.");
    return false;
  }
  call->content_type = content_type;
  ff_buffer_printf(&call->headers, "Content-Disposition: attachment; filename=\"%s\"\r\n", file_name);
  return true;
}

/* So that a full disk does not keep newcomers from the models. */
static bool spool_in_memory(ff_call *call, off_t spooled) {
  int memory = memfd_create("answer", MFD_CLOEXEC);
  if (memory < 0) return false;
  for (off_t at = 0; at < spooled && sendfile(memory, call->out_file, &at, (size_t)(spooled - at)) > 0;)
    continue;
  if (call->out_file >= 0) close(call->out_file);
  call->out_file = memory;
  call->spools_in_memory = true;
  return lseek(memory, 0, SEEK_CUR) == spooled && ff_write_all(memory, call->out.bytes, call->out.size);
}

bool ff_call_spool(ff_call *call) {
  if (call->out_file < 0) call->out_file = ff_scratch_file(call->host->options->data);
  off_t spooled = call->out_file < 0 ? 0 : lseek(call->out_file, 0, SEEK_CUR);
  bool fits_memory = spooled < MOST_SPOOLED_IN_MEMORY;
  if (call->spools_in_memory && !fits_memory)
    return FF_FAIL(&call->error, 507, "The server's disk is too full to make so large an answer ready.");
  bool written = call->out_file >= 0 && ff_write_all(call->out_file, call->out.bytes, call->out.size);
  if (!written && !(ff_is_out_of_room(errno) && fits_memory && spool_in_memory(call, spooled)))
    return FF_FAIL(&call->error, ff_is_out_of_room(errno) ? 507 : 500,
                   "The answer could not be made ready to send: %s.", strerror(errno));
  ff_buffer_clear(&call->out);
  return true;
}

static bool refused_as_closed(ff_call *call) {
  if (call->world->phase == FF_WORLD_OPEN) return false;
  if (call->world->deletion)
    ff_refuse(call, 404, "The world `%s` has been deleted.", call->world->name);
  else
    ff_refuse(call, 503, "%s Try again in a moment.",
              call->host->stopping ? "The server is stopping." : "The world is moving to another node.");
  return true;
}

static void take_turn(ff_job *job) {
  ff_call *call = FF_CONTAINER(job, ff_call, job);
  call->has_turn = true;
  if (!refused_as_closed(call)) call->route->handle(call);
}

static void arrive(ff_visit *visit, ff_world *world, const ff_error *error) {
  ff_call *call = FF_CONTAINER(visit, ff_call, visit);
  if (!world && error->status == 500 && call->route->flags & FF_EVEN_IF_DAMAGED) {
    call->route->handle(call);
    return;
  }
  if (!world) {
    call->error = *error;
    ff_refused(call);
    return;
  }
  call->world = world;
  call->home = &world->shard->mailbox;
  ff_world_hold(world);
  ff_scripting_keep_running(world);
  call->job.done = take_turn;
  if (call->route->flags & FF_EDITS)
    ff_world_begin_edit(world, &call->job);
  else
    call->route->handle(call);
}

void ff_call_start(ff_call *call, ff_world *world) {
  call->visit.arrive = arrive;
  if (!*call->visit.name || call->route->flags & FF_MAKES_WORLD)
    call->route->handle(call);
  else if (world)
    arrive(&call->visit, world, NULL);
  else
    ff_visit_world(call->host, &call->visit);
}

static void run_work(ff_job *job) {
  ff_call *call = FF_CONTAINER(job, ff_call, job);
  call->work(call);
}

static void carry_on(ff_call *call) {
  if (call->error.status || !call->then)
    ff_answer(call, 200);
  else
    call->then(call);
}

static void work_done(ff_job *job) { carry_on(FF_CONTAINER(job, ff_call, job)); }

void ff_call_offload(ff_call *call, ff_pool *pool, ff_step *work, ff_step *then) {
  call->work = work;
  call->then = then;
  call->job = (ff_job){.work = run_work, .done = work_done, .home = call->home};
  ff_pool_submit(pool, &call->job);
}

static void run_write(ff_write *write, ff_db *db) {
  ff_call *call = FF_CONTAINER(write, ff_call, write);
  call->use_db(call, db);
}

static void write_done(ff_write *write) {
  ff_call *call = FF_CONTAINER(write, ff_call, write);
  if (write->error.status) call->error = write->error;
  carry_on(call);
}

void ff_call_commit(ff_call *call, void (*write)(ff_call *call, ff_db *db), ff_step *then) {
  call->use_db = write;
  call->then = then;
  call->write = (ff_write){.write = run_write, .written = write_done};
  ff_store_write(call->world, &call->write);
}

static void run_read(ff_call *call) {
  ff_db *db = ff_db_open(call->world->store.path, FF_DB_READ, &call->error);
  if (!db) return;
  ff_db_begin(db);
  call->use_db(call, db);
  ff_db_end(db, &call->error);
  ff_db_close(db);
}

void ff_call_save(ff_call *call, ff_step *then) {
  call->then = then;
  call->job.done = work_done;
  ff_store_now(call->world, &call->job);
}

static void read_once_saved(ff_job *job) {
  ff_call *call = FF_CONTAINER(job, ff_call, job);
  ff_call_offload(call, call->host->reading, run_read, call->then);
}

void ff_call_read(ff_call *call, void (*read)(ff_call *call, ff_db *db), ff_step *then) {
  call->use_db = read;
  call->then = then;
  call->job.done = read_once_saved;
  ff_store_now(call->world, &call->job);
}

ff_slice ff_slice_begin(void) { return (ff_slice){uv_hrtime() + SLICE_NANOSECONDS}; }

static void next_slice(ff_job *job) {
  ff_call *call = FF_CONTAINER(job, ff_call, job);
  if (!refused_as_closed(call)) call->then(call);
}

bool ff_call_yield(ff_call *call, ff_slice slice, ff_step *next) {
  if (uv_hrtime() < slice.ends) return false;
  call->then = next;
  call->job.done = next_slice;
  ff_mailbox_post(call->home, &call->job);
  return true;
}

bool ff_call_await_quiet(ff_call *call, ff_step *next) {
  if (ff_world_is_quiet(call->world)) return false;
  call->then = next;
  call->job.done = next_slice;
  ff_queue_push(&call->world->awaiting_quiet, &call->job);
  return true;
}
