/* API requests over a socket. Each waits for the socket's earlier writes, so it sees what they did. */
#include <stdlib.h>
#include <string.h>

#include "server/stream/session.h"
#include "server/world/cluster/member.h"

enum { MAX_REQUESTS_AT_ONCE = 256, MAX_PATH_CHARACTERS = 4096 };

typedef struct {
  ff_job job;
  ff_session *session;
  cJSON *message;
  bool writes;
} pending_request;

static void send_response(ff_session *session, const cJSON *request, const ff_call *call) {
  ff_buffer message = {0};
  ff_message_begin(&message, "response");
  ff_json_tree(&message, "id", ff_json_get(request, "id"));
  ff_json_number(&message, "status", call->status);
  if (call->error.status) {
    ff_problem_write(&message, "body", &call->error);
  } else {
    ff_json_raw(&message, "body", call->out.size ? call->out.bytes : "null");
    if (*call->etag) ff_json_string(&message, "etag", call->etag);
  }
  ff_session_send(session, &message);
  ff_buffer_free(&message);
}

static void start_waiting(ff_session *session);

static void respond(ff_call *call) {
  pending_request *pending = call->front;
  ff_session *session = pending->session;
  send_response(session, pending->message, call);
  session->requests--;
  session->is_writing &= !pending->writes;
  cJSON_Delete(pending->message);
  free(pending);
  ff_call_free(call);
  start_waiting(session);
  ff_session_close_if_done(session);
  ff_session_release(session);
}

static void admit(ff_session *session, ff_call *call, pending_request *pending) {
  ff_fields fields = ff_fields_of(pending->message, "", NULL, &call->error);
  const char *method = "", *path = "", *if_match;
  ff_field_require(&fields, "method");
  ff_field_require(&fields, "path");
  ff_field_text(&fields, "method", 16, &method);
  ff_field_text(&fields, "path", MAX_PATH_CHARACTERS, &path);
  if (ff_field_text(&fields, "if_match", 256, &if_match)) call->if_match = ff_strdup(if_match);
  if (!session->world) call->error = session->missing;
  if (!session->world || !ff_fields_ok(&fields) || !ff_call_admit(call, method, path, &session->token))
    return;
  session->is_writing = pending->writes = strcmp(method, "GET") != 0;
  if (strcmp(call->visit.name, session->world->name) != 0)
    ff_error_set(&call->error, 403,
                 "This socket serves only the routes under /worlds/%s. Use HTTP for the others.",
                 session->world->name);
  else if (call->host->member && !ff_member_holds(call->host->member, session->world->name))
    ff_error_set(&call->error, 503,
                 "This node cannot tell whether it still has the world. Try again in a moment.");
  else if (call->route->flags & FF_TAKES_JSON && !call->body)
    ff_error_set(&call->error, 400, "This route needs a `body`, and the request has none.");
}

static void start(ff_session *session, pending_request *pending) {
  ff_call *call = ff_call_new(session->visit.host, NULL, respond, pending);
  call->json_only = true;
  call->caller = session->occupant;
  call->origin = ff_strdup(session->origin);
  call->body = cJSON_DetachItemFromObjectCaseSensitive(pending->message, "body");
  admit(session, call, pending);
  if (!ff_refused(call)) ff_call_start(call, session->world);
}

/* A request that is answered at once leads back here, and must find this loop already running. */
static void start_waiting(ff_session *session) {
  if (session->is_starting) return;
  session->is_starting = true;
  for (ff_job *job; !session->is_writing && (job = ff_queue_pop(&session->waiting));)
    start(session, FF_CONTAINER(job, pending_request, job));
  session->is_starting = false;
}

void ff_hear_request(ff_session *session, const ff_fields *fields) {
  ff_field_require(fields, "id");
  if (!ff_fields_ok(fields)) return;
  if (session->requests == MAX_REQUESTS_AT_ONCE) {
    ff_call refusal = {.status = 429};
    ff_error_set(&refusal.error, 429,
                 "This socket is at its limit of %d requests at once. Wait for some answers.",
                 MAX_REQUESTS_AT_ONCE);
    send_response(session, fields->json, &refusal);
    return;
  }
  pending_request *pending = FF_NEW(pending_request);
  *pending = (pending_request){.session = session, .message = cJSON_Duplicate(fields->json, true)};
  session->references++;
  session->requests++;
  ff_queue_push(&session->waiting, &pending->job);
  start_waiting(session);
}
