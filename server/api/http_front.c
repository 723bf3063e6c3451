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
  ff_mailbox *home;
  ff_call *call;
  ff_job job;
} request;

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
  free(r);
}

static void on_answer(ff_call *call) {
  request *r = call->front;
  r->job.done = respond;
  if (!ff_mailbox_post(r->home, &r->job)) respond(&r->job); /* closed, so this is its thread */
}

static void on_body(void *context, ff_http_body body, const ff_error *error) {
  ff_call *call = context;
  if (error && error->status)
    call->error = *error;
  else if (call->route->flags & FF_TAKES_FILE)
    call->upload = body.fd;
  else if (!body.size)
    ff_error_set(&call->error, 400, "This route needs a JSON body, and the request has none.");
  else
    call->body =
        ff_json_parse(body.bytes.bytes, body.bytes.size, (int)call->host->options->max_nesting, &call->error);
  ff_buffer_free(&body.bytes);
  if (!ff_refused(call)) ff_call_start(call, NULL);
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

void ff_api_serve(ff_host *host, ff_mailbox *home, ff_http_exchange *exchange) {
  request *r = FF_NEW(request);
  ff_call *call = ff_call_new(host, home, on_answer, r);
  *r = (request){.exchange = exchange, .home = home, .call = call};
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
