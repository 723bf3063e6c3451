/* A request as llhttp reads it: its head, and its body. The parser pauses wherever the handler has a say. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "server/base/alloc.h"
#include "server/base/files.h"
#include "server/net/connection.h"

static int on_head_text(llhttp_t *parser, const char *text, size_t size) {
  ff_http_exchange *exchange = parser->data;
  if (!exchange->head_complete) ff_buffer_add(&exchange->head, text, size); /* trailers are ignored */
  return 0;
}

/* Debian's llhttp lets spaces into names, which a proxy in front might read differently. */
static int on_header_name(llhttp_t *parser, const char *text, size_t size) {
  if (!memchr(text, ' ', size)) return on_head_text(parser, text, size);
  llhttp_set_error_reason(parser, "A header's name holds a space");
  return HPE_USER;
}

static int on_head_text_end(llhttp_t *parser) {
  ff_http_exchange *exchange = parser->data;
  if (exchange->head_complete) return 0;
  ff_buffer *head = &exchange->head;
  while (head->size && (head->bytes[head->size - 1] == ' ' || head->bytes[head->size - 1] == '\t'))
    head->size--;
  ff_buffer_add(head, "", 1);
  return 0;
}

static int on_headers_complete(llhttp_t *parser) {
  ff_http_exchange *exchange = parser->data;
  bool chunked = parser->flags & F_CHUNKED;
  exchange->head_complete = true;
  exchange->method = parser->method;
  exchange->keep_alive = llhttp_should_keep_alive(parser);
  exchange->announced_size = chunked ? 0 : parser->content_length;
  if (!chunked && exchange->announced_size == 0) return 0;
  exchange->awaits_continue =
      parser->http_minor > 0 && ff_http_list_has(ff_http_header(exchange, "Expect"), "100-continue");
  return HPE_PAUSED;
}

static void fail_to_spool(ff_http_exchange *exchange) {
  int status = ff_is_out_of_room(errno) ? 507 : 500;
  ff_error_set(&exchange->failure, status, "The upload could not be stored (%s). Check the server's disk.",
               uv_strerror(-errno));
}

static int on_body(llhttp_t *parser, const char *bytes, size_t size) {
  ff_http_exchange *exchange = parser->data;
  if (exchange->connection->phase != FF_HTTP_BODY) return 0;
  ff_http_body *body = &exchange->body;
  body->size += size;
  if (body->size > exchange->reader.limit)
    ff_error_set(&exchange->failure, 413, "%s", exchange->too_large);
  else if (body->fd < 0)
    ff_buffer_add(&body->bytes, bytes, size);
  else if (!ff_write_all(body->fd, bytes, size))
    fail_to_spool(exchange);
  return exchange->failure.status ? -1 : 0;
}

static int on_message_complete(llhttp_t *parser) {
  ((ff_http_exchange *)parser->data)->complete = true;
  return HPE_PAUSED;
}

static const llhttp_settings_t callbacks = {
    .on_url = on_head_text,
    .on_url_complete = on_head_text_end,
    .on_header_field = on_header_name,
    .on_header_field_complete = on_head_text_end,
    .on_header_value = on_head_text,
    .on_header_value_complete = on_head_text_end,
    .on_headers_complete = on_headers_complete,
    .on_body = on_body,
    .on_message_complete = on_message_complete,
};

static void discard_body(ff_http_body *body) {
  ff_buffer_free(&body->bytes);
  if (body->fd >= 0) close(body->fd);
  *body = (ff_http_body){.fd = -1};
}

void ff_exchange_reset(ff_http_connection *connection) {
  ff_http_exchange *exchange = &connection->exchange;
  ff_buffer_free(&exchange->head);
  ff_buffer_free(&exchange->answer_head);
  ff_buffer_free(&exchange->answer_body);
  free(exchange->too_large);
  discard_body(&exchange->body);
  if (exchange->file >= 0) close(exchange->file);
  *exchange = (ff_http_exchange){.connection = connection, .method = HTTP_GET, .body.fd = -1, .file = -1};
  llhttp_init(&connection->parser, HTTP_REQUEST, &callbacks);
  connection->parser.data = exchange;
}

const char *ff_http_method(const ff_http_exchange *exchange) {
  return llhttp_method_name(exchange->method == HTTP_HEAD ? HTTP_GET : (llhttp_method_t)exchange->method);
}

const char *ff_http_target(const ff_http_exchange *exchange) {
  const char *target = exchange->head.bytes;
  /* Proxies may send the whole URL. */
  const char *scheme_end = target[0] == '/' ? NULL : strstr(target, "://");
  if (!scheme_end) return target;
  const char *path = strchr(scheme_end + strlen("://"), '/');
  return path ? path : "/";
}

static const char *after(const char *text) { return text + strlen(text) + 1; }

bool ff_http_next_field(const ff_http_exchange *exchange, ff_http_field *field) {
  const char *end = exchange->head.bytes + exchange->head.size;
  field->name = after(field->value ? field->value : exchange->head.bytes);
  field->value = field->name < end ? after(field->name) : end;
  return field->value < end;
}

const char *ff_http_header(const ff_http_exchange *exchange, const char *name) {
  for (ff_http_field field = {0}; ff_http_next_field(exchange, &field);)
    if (strcasecmp(field.name, name) == 0) return field.value;
  return NULL;
}

bool ff_http_list_has(const char *list, const char *token) {
  size_t length = strlen(token);
  while (list && *list) {
    list += strspn(list, ", \t");
    size_t item = strcspn(list, ", \t");
    if (item == length && strncasecmp(list, token, length) == 0) return true;
    list += item;
  }
  return false;
}

void ff_exchange_deliver_body(ff_http_exchange *exchange) {
  ff_connection_enter(exchange->connection, FF_HTTP_HELD);
  if (!exchange->complete && !exchange->failure.status)
    ff_error_set(&exchange->failure, 400, "The connection ended before the request's body did.");
  /* A copy, since answering may free the exchange while the handler still reads the error. */
  ff_error failure = exchange->failure;
  if (failure.status)
    discard_body(&exchange->body);
  else if (exchange->body.fd >= 0)
    lseek(exchange->body.fd, 0, SEEK_SET);
  else
    ff_buffer_add(&exchange->body.bytes, "", 0);
  ff_http_body body = exchange->body;
  exchange->body = (ff_http_body){.fd = -1};
  exchange->reader.on_body(exchange->reader.context, body, failure.status ? &failure : NULL);
}

static void send_continue(ff_http_connection *connection) {
  static char line[] = "HTTP/1.1 100 Continue\r\n\r\n";
  uv_buf_t piece = uv_buf_init(line, sizeof line - 1);
  uv_write(&connection->continue_write, (uv_stream_t *)&connection->tcp, &piece, 1, NULL);
  connection->exchange.awaits_continue = false;
}

void ff_http_read_body(ff_http_exchange *exchange, const ff_http_body_options *options) {
  ff_http_connection *connection = exchange->connection;
  exchange->reader = *options;
  exchange->too_large = ff_strdup(options->too_large ? options->too_large : "The body is too large.");
  if (exchange->announced_size > options->limit)
    ff_error_set(&exchange->failure, 413, "%s", exchange->too_large);
  else if (connection->server->closing && !exchange->complete)
    ff_error_set(&exchange->failure, 503, "The server is stopping. Try again once it is back.");
  else if (options->spool_folder && (exchange->body.fd = ff_scratch_file(options->spool_folder)) < 0)
    fail_to_spool(exchange);

  if (exchange->failure.status || exchange->complete || connection->dropped) {
    ff_exchange_deliver_body(exchange);
    return;
  }
  if (exchange->awaits_continue) send_continue(connection);
  ff_connection_enter(connection, FF_HTTP_BODY);
  ff_connection_advance(connection);
}
