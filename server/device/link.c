#include "server/device/link.h"

#include <stdio.h>
#include <string.h>

#include "server/base/json_write.h"

enum { MOST_READS = 4 };
/* A joined socket is sent 20 states a second. */
static const double SILENT_WHILE_LIVE = 3, SILENT_WHILE_JOINING = 10, RETRY_AFTER = 0.5;

static void hang_up(ff_device_link *link, const ff_error *why, double now) {
  ff_bot_socket_close(&link->socket);
  link->error = *why;
  link->retry_at = now + RETRY_AFTER;
  link->failures++;
  if (link->stage == FF_LINK_DIALLING)
    link->address = link->address->ai_next ? link->address->ai_next : link->addresses;
  if (link->stage != FF_LINK_ENDED) link->stage = FF_LINK_DOWN;
}

static bool send_text(ff_device_link *link, const char *text, ff_error *error) {
  return ff_bot_socket_send(&link->socket, text, strlen(text), false, error);
}

static void join(ff_device_link *link, ff_error *error) {
  size_t open = link->join.size;
  if (*link->resume) ff_json_string(&link->join, "resume", link->resume);
  ff_json_close(&link->join, '}');
  link->stage = FF_LINK_JOINING;
  send_text(link, link->join.bytes, error);
  link->join.size = open;
}

static const char *text_of(const cJSON *message, const char *name) {
  const char *text = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(message, name));
  return text ? text : "";
}

/* Being removed, or resumed elsewhere, is meant to last. A refused pose is not. */
static void hear_error(ff_device_link *link, const cJSON *message, ff_error *error) {
  const cJSON *number = cJSON_GetObjectItemCaseSensitive(message, "status");
  int status = cJSON_IsNumber(number) && number->valueint ? number->valueint : 500;
  ff_error_set(&link->error, status, "%s", text_of(message, "detail"));
  if (status >= 500 || (link->stage == FF_LINK_LIVE && (status == 400 || status > 409))) return;
  link->stage = FF_LINK_ENDED;
  *error = link->error;
}

static bool hear(void *context, const char *bytes, size_t size, bool binary, ff_error *error) {
  ff_device_link *link = context;
  if (binary) {
    link->on_frame(link->context, bytes, size);
    return true;
  }
  cJSON *message = cJSON_ParseWithLength(bytes, size);
  if (strcmp(text_of(message, "type"), "error") == 0) hear_error(link, message, error);
  if (strcmp(text_of(message, "type"), "welcome") == 0) {
    snprintf(link->resume, sizeof link->resume, "%s", text_of(message, "resume"));
    link->stage = FF_LINK_LIVE;
    send_text(link, "{\"type\":\"watch\",\"maps\":false,\"contacts\":\"none\"}", error);
  }
  cJSON_Delete(message);
  return !error->status;
}

static void exchange(ff_device_link *link, double now, ff_error *error) {
  if (!ff_bot_socket_flush(&link->socket, error)) return;
  for (int i = 0; i < MOST_READS && ff_bot_socket_read(&link->socket, hear, link, error) > 0; i++)
    link->heard_at = now;
  if (error->status) return;
  if (link->stage == FF_LINK_DIALLING && link->socket.upgraded) join(link, error);
  if (now - link->heard_at > (link->stage == FF_LINK_LIVE ? SILENT_WHILE_LIVE : SILENT_WHILE_JOINING))
    ff_error_set(error, 504, "The server has stopped answering.");
}

void ff_device_link_serve(ff_device_link *link, double now) {
  if (link->stage == FF_LINK_ENDED || (link->stage == FF_LINK_DOWN && now < link->retry_at)) return;
  ff_error error;
  error.status = 0;
  if (link->stage == FF_LINK_DOWN) {
    link->stage = FF_LINK_DIALLING;
    link->heard_at = now;
    ff_bot_socket_open(&link->socket, link->address, link->target.authority, link->target.stream,
                       "footfall.v1.binary", &error);
  }
  if (!error.status) exchange(link, now, &error);
  if (error.status) hang_up(link, &error, now);
}

bool ff_device_link_send(ff_device_link *link, const void *frame, size_t size, double now) {
  if (link->stage != FF_LINK_LIVE) return false;
  ff_error error;
  if (ff_bot_socket_send(&link->socket, frame, size, true, &error)) return true;
  hang_up(link, &error, now);
  return false;
}

void ff_device_link_free(ff_device_link *link) {
  ff_bot_socket_close(&link->socket);
  ff_buffer_free(&link->join);
  if (link->addresses) freeaddrinfo(link->addresses);
}
