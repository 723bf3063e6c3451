/* Checks a WebSocket handshake and writes a bare copy of it for libwebsockets, which drops a connection
 * whose head is large (cookies) and explains none of its refusals. */
#include "server/net/upgrade.h"

#include <fcntl.h>
#include <string.h>

#include "server/net/connection.h"

#define OFFER_HEADER "Sec-WebSocket-Protocol: "

static bool is_key(const char *key) {
  enum { DIGITS = 22 }; /* 16 bytes in base64 */
  static const char base64[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  return key && strspn(key, base64) == DIGITS && strcmp(key + DIGITS, "==") == 0;
}

static bool check_handshake(const ff_http_exchange *exchange, ff_error *error) {
  if (!ff_http_list_has(ff_http_header(exchange, "Upgrade"), "websocket") ||
      !ff_http_list_has(ff_http_header(exchange, "Connection"), "upgrade"))
    return FF_FAIL(error, 426,
                   "This address is a WebSocket. Connect with a WebSocket client, and have any proxy pass "
                   "on the Upgrade and Connection headers.");
  if (exchange->method != HTTP_GET || !exchange->complete)
    return FF_FAIL(error, 400, "A WebSocket handshake is a GET with no body.");
  if (!ff_http_list_has(ff_http_header(exchange, "Sec-WebSocket-Version"), "13"))
    return FF_FAIL(error, 426, "Only version 13 of WebSocket is spoken. Send Sec-WebSocket-Version: 13.");
  if (!is_key(ff_http_header(exchange, "Sec-WebSocket-Key")))
    return FF_FAIL(error, 400, "Sec-WebSocket-Key must be 16 bytes in base64.");
  return true;
}

int ff_http_take_socket(ff_http_exchange *exchange) {
  ff_http_connection *connection = exchange->connection;
  int original = -1;
  uv_fileno((uv_handle_t *)&connection->tcp, &original);
  int copy = original < 0 ? -1 : fcntl(original, F_DUPFD_CLOEXEC, 0);
  if (copy < 0) {
    ff_http_refuse(exchange,
                   &(ff_error){503, "The server has no room for another socket. Try again shortly."});
    return -1;
  }
  ff_connection_drop(connection);
  ff_connection_release(connection);
  return copy;
}

bool ff_http_upgrade(ff_http_exchange *exchange, ff_upgrade *out) {
  ff_http_connection *connection = exchange->connection;
  ff_error error = {0};
  *out = (ff_upgrade){.fd = -1};
  if (!check_handshake(exchange, &error)) {
    const char *wanted = "Upgrade: websocket\r\nSec-WebSocket-Version: 13\r\n";
    ff_http_refuse_with(exchange, &error, error.status == 426 ? wanted : NULL);
    return false;
  }
  const char *offer = ff_http_header(exchange, "Sec-WebSocket-Protocol");
  ff_buffer_printf(&out->handshake,
                   "GET / HTTP/1.1\r\nHost: footfall\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                   "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: %s\r\n" OFFER_HEADER "%s\r\n\r\n",
                   ff_http_header(exchange, "Sec-WebSocket-Key"), offer ? offer : "");
  ff_buffer_add(&out->handshake, connection->input.bytes, connection->input.size);
  out->fd = ff_http_take_socket(exchange);
  if (out->fd < 0) ff_buffer_free(&out->handshake);
  return out->fd >= 0;
}

bool ff_upgrade_choose(ff_upgrade *upgrade, const char *subprotocol) {
  ff_buffer given = ff_buffer_take(&upgrade->handshake);
  char *line = strstr(given.bytes, OFFER_HEADER), *line_end = strchr(line, '\r');
  const char *rest = line_end + strlen("\r\n");
  *line_end = '\0';
  bool offered = subprotocol && ff_http_list_has(line + strlen(OFFER_HEADER), subprotocol);

  ff_buffer_add(&upgrade->handshake, given.bytes, (size_t)(line - given.bytes));
  if (offered) ff_buffer_printf(&upgrade->handshake, OFFER_HEADER "%s\r\n", subprotocol);
  ff_buffer_add(&upgrade->handshake, rest, given.size - (size_t)(rest - given.bytes));
  ff_buffer_free(&given);
  return offered;
}
