/* Answers: their heads, bodies from memory or a file, and problem documents. */
#include <inttypes.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "server/base/alloc.h"
#include "server/base/json_write.h"
#include "server/net/connection.h"

enum { FILE_PIECE = 64 * 1024, MAX_SKIPPED_BODY = 1024 * 1024 };

static const char *status_title(int status) {
  static const struct {
    int status;
    const char *title;
  } titles[] = {
      {200, "OK"},
      {201, "Created"},
      {202, "Accepted"},
      {204, "No Content"},
      {304, "Not Modified"},
      {400, "Bad Request"},
      {401, "Unauthorized"},
      {403, "Forbidden"},
      {404, "Not Found"},
      {405, "Method Not Allowed"},
      {408, "Request Timeout"},
      {409, "Conflict"},
      {412, "Precondition Failed"},
      {413, "Content Too Large"},
      {415, "Unsupported Media Type"},
      {422, "Unprocessable Content"},
      {426, "Upgrade Required"},
      {429, "Too Many Requests"},
      {431, "Request Header Fields Too Large"},
      {500, "Internal Server Error"},
      {501, "Not Implemented"},
      {503, "Service Unavailable"},
      {507, "Insufficient Storage"},
  };
  for (size_t i = 0; i < FF_COUNT(titles); i++)
    if (titles[i].status == status) return titles[i].title;
  return status < 400 ? "OK" : "Error";
}

static bool may_have_body(int status) { return status != 204 && status != 304; }

static void write_head(ff_http_exchange *exchange, const ff_http_response *response, uint64_t size) {
  char date[40];
  struct tm now;
  strftime(date, sizeof date, "%a, %d %b %Y %H:%M:%S GMT", gmtime_r(&(time_t){time(NULL)}, &now));
  ff_buffer *head = &exchange->answer_head;
  ff_buffer_printf(head, "HTTP/1.1 %d %s\r\nDate: %s\r\nConnection: %s\r\n", response->status,
                   status_title(response->status), date, exchange->keep_alive ? "keep-alive" : "close");
  ff_buffer_text(head, "X-Content-Type-Options: nosniff\r\n");
  if (response->content_type) ff_buffer_printf(head, "Content-Type: %s\r\n", response->content_type);
  if (may_have_body(response->status)) ff_buffer_printf(head, "Content-Length: %" PRIu64 "\r\n", size);
  if (response->headers) ff_buffer_text(head, response->headers);
  ff_buffer_text(head, "\r\n");
}

static bool read_file_piece(ff_http_exchange *exchange) {
  uint64_t left = exchange->file_size - exchange->file_sent;
  size_t wanted = left < FILE_PIECE ? (size_t)left : FILE_PIECE;
  char *room = ff_buffer_room(&exchange->answer_body, wanted);
  ssize_t got = pread(exchange->file, room, wanted, (off_t)exchange->file_sent);
  if (got <= 0) return false;
  ff_buffer_commit(&exchange->answer_body, (size_t)got);
  exchange->file_sent += (uint64_t)got;
  return true;
}

static void on_written(uv_write_t *request, int status);

static void send_next(ff_http_connection *connection) {
  ff_http_exchange *exchange = &connection->exchange;
  bool ready = exchange->file_sent == exchange->file_size || read_file_piece(exchange);
  uv_buf_t pieces[] = {{exchange->answer_head.bytes, exchange->answer_head.size},
                       {exchange->answer_body.bytes, exchange->answer_body.size}};
  uv_stream_t *stream = (uv_stream_t *)&connection->tcp;
  if (!ready || uv_write(&connection->answer_write, stream, pieces, pieces[1].len ? 2 : 1, on_written))
    ff_connection_drop(connection);
  /* While the server stops, a long download gets no more time for each piece. */
  else if (exchange->answer_head.size || !connection->server->closing)
    ff_connection_enter(connection, FF_HTTP_WRITING);
}

static void on_written(uv_write_t *request, int status) {
  ff_http_connection *connection = request->handle->data;
  ff_http_exchange *exchange = &connection->exchange;
  ff_buffer_clear(&exchange->answer_head);
  ff_buffer_clear(&exchange->answer_body);
  if (status || connection->dropped)
    ff_connection_drop(connection);
  else if (exchange->file_sent < exchange->file_size)
    send_next(connection);
  else
    ff_connection_answered(connection);
}

/* An unread body can be passed over, unless it is large or the peer may never send it. */
static bool can_keep_alive(const ff_http_exchange *exchange) {
  if (exchange->connection->server->closing) return false;
  return exchange->complete || (!exchange->awaits_continue && exchange->announced_size <= MAX_SKIPPED_BODY);
}

void ff_http_respond(ff_http_exchange *exchange, ff_http_response response) {
  ff_http_connection *connection = exchange->connection;
  uint64_t size = response.body.size;
  if (response.from_file) {
    struct stat file;
    exchange->file = response.fd;
    size = fstat(response.fd, &file) == 0 ? (uint64_t)file.st_size : 0;
  }
  exchange->keep_alive = exchange->keep_alive && can_keep_alive(exchange);
  write_head(exchange, &response, size);

  bool with_body = exchange->method != HTTP_HEAD && may_have_body(response.status);
  if (with_body && response.from_file) exchange->file_size = size;
  if (with_body && !response.from_file) exchange->answer_body = ff_buffer_take(&response.body);
  ff_buffer_free(&response.body);
  connection->phase = FF_HTTP_WRITING;
  if (!connection->dropped) send_next(connection);
  ff_connection_release(connection);
}

void ff_problem_write(ff_buffer *out, const char *key, const ff_error *error) {
  ff_json_open(out, key, '{');
  ff_json_string(out, "type", "about:blank");
  ff_json_string(out, "title", status_title(error->status));
  ff_json_number(out, "status", error->status);
  ff_json_string(out, "detail", error->detail);
  ff_json_close(out, '}');
}

void ff_http_refuse_with(ff_http_exchange *exchange, const ff_error *error, const char *headers) {
  ff_http_response response = {
      .status = error->status, .content_type = "application/problem+json", .headers = headers};
  ff_problem_write(&response.body, NULL, error);
  ff_http_respond(exchange, response);
}

void ff_http_refuse(ff_http_exchange *exchange, const ff_error *error) {
  ff_http_refuse_with(exchange, error, error->status == 401 ? "WWW-Authenticate: Bearer\r\n" : NULL);
}
