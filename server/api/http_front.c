#include "server/api/http_front.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "server/api/call.h"

typedef struct {
  ff_http_exchange *exchange;
  ff_http_front *front;
  ff_call *call;
  ff_buffer json;
  uint64_t parsed_bytes; /* its share of the front's */
  ff_job job;
} request;

enum { SMALL_BODY = 64 << 10, LARGEST_BODIES_WAITING = 32 };

static void parse_and_start(request *r) {
  ff_call *call = r->call;
  call->body =
      ff_json_parse(r->json.bytes, r->json.size, (int)call->host->options->max_nesting, &call->error);
  ff_buffer_free(&r->json);
  if (!ff_refused(call)) ff_call_start(call, NULL);
}

static void start_large_bodies(ff_http_front *front) {
  while (front->unparsed.first && front->parsed_bytes < front->host->options->max_json) {
    request *r = FF_CONTAINER(ff_queue_pop(&front->unparsed), request, job);
    r->parsed_bytes = r->json.size;
    front->parsed_bytes += r->json.size;
    front->unparsed_bytes -= r->json.size;
    parse_and_start(r);
  }
}

static void respond(ff_job *job) {
  request *r = FF_CONTAINER(job, request, job);
  ff_call *call = r->call;
  ff_http_response response = {.status = call->status,
                               .content_type = call->content_type ? call->content_type : "application/json"};
  if (call->error.status) {
    response.content_type = "application/problem+json";
    ff_problem_write(&response.body, NULL, &call->error);
    if (call->status == 401) ff_buffer_text(&call->headers, "WWW-Authenticate: Bearer\r\n");
  } else {
    if (*call->etag) ff_buffer_printf(&call->headers, "ETag: %s\r\n", call->etag);
    if (call->status == 204) response.content_type = NULL;
    response.body = ff_buffer_take(&call->out);
    response.fd = call->out_file;
    response.from_file = call->out_file >= 0;
    if (response.from_file) lseek(response.fd, 0, SEEK_SET);
    call->out_file = -1;
  }

  ff_buffer_printf(&call->headers, "Cache-Control: %s\r\n",
                   call->immutable && !call->error.status ? "private, max-age=31536000, immutable"
                                                          : "no-store");
  response.headers = call->headers.bytes;
  ff_http_respond(r->exchange, response);
  ff_call_free(call);
  ff_http_front *front = r->front;
  front->parsed_bytes -= r->parsed_bytes;
  ff_buffer_free(&r->json);
  free(r);
  start_large_bodies(front);
}

static void on_answer(ff_call *call) {
  request *r = call->front;
  r->job.done = respond;
  if (!ff_mailbox_post(r->front->home, &r->job)) respond(&r->job); /* closed, so this is its thread */
}

static void on_body(void *context, ff_http_body body, const ff_error *error) {
  ff_call *call = context;
  request *r = call->front;
  ff_http_front *front = r->front;
  r->json = body.bytes;
  call->upload = body.fd;
  if (error) {
    ff_refuse(call, error->status, "%s", error->detail);
  } else if (call->route->flags & FF_TAKES_FILE) {
    ff_call_start(call, NULL);
  } else if (!body.size) {
    ff_refuse(call, 400, "This route needs a JSON body, and the request has none.");
  } else if (body.size <= SMALL_BODY) {
    parse_and_start(r);
  } else if (front->unparsed_bytes / LARGEST_BODIES_WAITING >= call->host->options->max_json) {
    ff_refuse(call, 429, "Large bodies of %d times --max-json are waiting already. Send fewer at once.",
              LARGEST_BODIES_WAITING);
  } else {
    front->unparsed_bytes += body.size;
    ff_queue_push(&front->unparsed, &r->job);
    start_large_bodies(front);
  }
}

static void read_body(ff_call *call, ff_http_exchange *exchange) {
  const ff_options *options = call->host->options;
  bool is_file = call->route->flags & FF_TAKES_FILE;
  uint64_t limit = is_file ? options->max_upload : options->max_json;
  char too_large[160];
  snprintf(too_large, sizeof too_large,
           is_file ? "The file is past the upload limit of %" PRIu64
                     " bytes (--max-upload). Compress or simplify the model."
                   : "The body is past the JSON body limit of %" PRIu64
                     " bytes (--max-json). Send it in several requests.",
           limit);
  ff_http_read_body(exchange,
                    &(ff_http_body_options){limit, too_large, is_file ? options->data : NULL, on_body, call});
}

char *ff_origin_of(const ff_options *options, const ff_http_exchange *exchange) {
  if (options->public_url) return ff_strdup(options->public_url);
  const char *host = ff_http_header(exchange, "Host"),
             *scheme = ff_http_header(exchange, "X-Forwarded-Proto");
  ff_buffer origin = {0};
  ff_buffer_printf(&origin, "%s://%.255s", scheme && strcmp(scheme, "https") == 0 ? "https" : "http",
                   host ? host : "localhost");
  return origin.bytes;
}

void ff_api_serve(ff_http_front *front, ff_http_exchange *exchange) {
  ff_host *host = front->host;
  request *r = FF_NEW(request);
  ff_call *call = ff_call_new(host, front->home, on_answer, r);
  *r = (request){.exchange = exchange, .front = front, .call = call};
  const char *authorization = ff_http_header(exchange, "Authorization"),
             *if_match = ff_http_header(exchange, "If-Match");
  bool has_token = authorization && strncasecmp(authorization, "Bearer ", 7) == 0;
  ff_hash token = ff_hash_token(has_token ? authorization + 7 + strspn(authorization + 7, " ") : "");
  call->if_match = if_match ? ff_strdup(if_match) : NULL;
  call->origin = ff_origin_of(host->options, exchange);

  if (!ff_call_admit(call, ff_http_method(exchange), ff_http_target(exchange) + strlen(FF_API_PREFIX),
                     has_token ? &token : NULL))
    ff_refused(call);
  else if (call->route->flags & (FF_TAKES_JSON | FF_TAKES_FILE))
    read_body(call, exchange);
  else
    ff_call_start(call, NULL);
}
