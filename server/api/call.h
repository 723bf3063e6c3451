/* One request to the API, whether it came by HTTP or over a WebSocket.
 *
 * A front makes the call, has it admitted, gives it its body and starts it. The route's handler runs on the
 * world's thread and must end in exactly one answer, at once or through the steps below. */
#pragma once
#include "server/base/json_write.h"
#include "server/world/world.h"

typedef struct ff_call ff_call;
typedef void ff_step(ff_call *call);

typedef enum {
  FF_TAKES_JSON = 1,
  FF_TAKES_FILE = 2,
  FF_EDITS = 4,            /* waits for the world's other edits */
  FF_MAKES_WORLD = 8,      /* so it runs where it starts */
  FF_EVEN_IF_DAMAGED = 16, /* then runs with no world */
} ff_route_flags;

typedef struct {
  const char *method;
  const char *pattern; /* after /api/v1 */
  ff_role role;
  ff_route_flags flags;
  ff_step *handle;
  bool (*precheck)(ff_call *call); /* optional; refuses before a body is read */
} ff_route;

typedef struct {
  const char *name, *value;
} ff_parameter;

struct ff_call {
  ff_host *host;
  ff_mailbox *home;   /* of the thread that it is on */
  ff_step *on_answer; /* on any thread; frees the call */
  void *front;
  uint64_t began; /* by uv_hrtime */

  const ff_route *route;
  ff_hash token;
  ff_access access;
  char *target;              /* decoded in place; `id` and `query` point into it */
  const char *id, *inner_id; /* the first and second that the path has after the world */
  FF_LIST(ff_parameter) query;
  char *if_match, *origin; /* optional */
  bool json_only;          /* the front cannot carry files */
  ff_occupant
      *caller; /* over a WebSocket; good only until the handler returns, and not if it waits its turn */
  cJSON *body;
  int upload;

  ff_world *world;
  bool has_turn;
  void *state; /* the handler's own; freed with the call */
  void (*clear_state)(void *state);

  int status;
  ff_error error;
  ff_buffer out;
  int out_file; /* in place of `out`, unless -1 */
  bool spools_in_memory;
  const char *content_type;
  ff_buffer headers;
  char etag[16];
  bool immutable; /* the answer may be cached for good */

  /* The step in progress. */
  ff_visit visit;
  ff_job job;
  ff_write write;
  ff_step *work, *then;
  void (*use_db)(ff_call *call, ff_db *db);
};

ff_call *ff_call_new(ff_host *host, ff_mailbox *home, ff_step *on_answer, void *front);
void ff_call_free(ff_call *call);
/* Finds the route for `target`, the path and query after /api/v1, and checks the token. Sets `error` if not.
 */
bool ff_call_admit(ff_call *call, const char *method, const char *target, const ff_hash *token);
/* Runs the handler on its world's thread. `world` is that world, if this is its thread already. */
void ff_call_start(ff_call *call, ff_world *world);

/* Answers with `out`, or with `error` if that is set. */
void ff_answer(ff_call *call, int status);
void ff_refuse(ff_call *call, int status, const char *format, ...) __attribute__((format(printf, 3, 4)));
/* Answers with the error, if there is one, and says so. */
bool ff_refused(ff_call *call);

void ff_call_tag(ff_call *call, uint32_t version);
/* Whether If-Match lets an edit of something at this version go ahead. Sets `error` if not. */
bool ff_call_has_seen(ff_call *call, uint32_t version);

/* Makes the answer a file to save. False once the call has been refused. */
bool ff_answer_as_file(ff_call *call, const char *content_type, const char *file_name);
/* Moves `out` to the end of `out_file`, so that a long answer costs no memory. For workers. */
bool ff_call_spool(ff_call *call);
enum { FF_SPOOL_SIZE = 1 << 20 };

void *ff_call_state(ff_call *call, size_t size, void (*clear)(void *state));

/* Each runs its first function on a worker, and `then` back here unless that has set `error`. */
void ff_call_offload(ff_call *call, ff_pool *pool, ff_step *work, ff_step *then);
void ff_call_commit(ff_call *call, void (*write)(ff_call *call, ff_db *db), ff_step *then);
/* Calls `then` once everything that has happened in the world so far is in its file. */
void ff_call_save(ff_call *call, ff_step *then);
/* Sees everything that has happened in the world so far. Answers 200 unless there is a `then`. */
void ff_call_read(ff_call *call, void (*read)(ff_call *call, ff_db *db), ff_step *then);

/* Long work on the world's thread goes in slices, so that ticks and sockets are served between them. */
typedef struct {
  uint64_t ends;
} ff_slice;
ff_slice ff_slice_begin(void);
/* If the slice is used up, has `next` called on a later turn of the loop and returns true. */
bool ff_call_yield(ff_call *call, ff_slice slice, ff_step *next);
/* The same, if a mend or a script is under way: `next` is called once none is. */
bool ff_call_await_quiet(ff_call *call, ff_step *next);
