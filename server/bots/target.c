#include "server/bots/target.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define COPY(field, text, length, what) copy((field), sizeof(field), (text), (length), (what), error)

static bool copy(char *out, size_t room, const char *text, size_t length, const char *what, ff_error *error) {
  if (length >= room) return FF_FAIL(error, 400, "The %s is longer than %zu bytes.", what, room - 1);
  memcpy(out, text, length);
  out[length] = 0;
  return true;
}

static void percent_decode(char *text) {
  char *out = text;
  for (; *text; text++) {
    if (text[0] == '%' && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2])) {
      *out++ = (char)strtol((char[]){text[1], text[2], 0}, NULL, 16);
      text += 2;
    } else {
      *out++ = *text;
    }
  }
  *out = 0;
}

static bool read_authority(const char *text, size_t length, ff_target *target, ff_error *error) {
  if (!COPY(target->authority, text, length, "host")) return false;
  const char *host = target->authority + (text[0] == '[');
  size_t host_length = strcspn(host, text[0] == '[' ? "]" : ":");
  const char *colon = strchr(host + host_length, ':'), *port = colon ? colon + 1 : "80";
  long number = strtol(port, NULL, 10);
  if (host_length == 0) return FF_FAIL(error, 400, "The URL names no host.");
  if (port[strspn(port, "0123456789")] || number < 1 || number > 65535)
    return FF_FAIL(error, 400, "The URL's port must be a number from 1 to 65535.");
  return COPY(target->host, host, host_length, "host") && COPY(target->port, port, strlen(port), "port");
}

static bool read_path(const char *path, size_t length, ff_target *target, ff_error *error) {
  static const char WORLDS[] = "/api/v1/worlds/", PAGE[] = "/index.html";
  if (!COPY(target->prefix, path, length, "path")) return false;
  char *prefix = target->prefix, *api = strstr(prefix, "/api/v1"), *page = strstr(prefix, PAGE);
  if (api && strncmp(api, WORLDS, strlen(WORLDS)) == 0) {
    const char *name = api + strlen(WORLDS);
    if (!COPY(target->world, name, strcspn(name, "/"), "world's name")) return false;
  }
  char *end = api ? api : page ? page : prefix + length;
  while (end > prefix && end[-1] == '/') end--;
  *end = 0;
  return true;
}

static bool read_fragment(const char *at, ff_target *target, ff_error *error) {
  while (at && *at) {
    size_t length = strcspn(++at, "&");
    if (strncmp(at, "world=", 6) == 0 && !COPY(target->world, at + 6, length - 6, "world's name"))
      return false;
    if (strncmp(at, "token=", 6) == 0 && !COPY(target->token, at + 6, length - 6, "token")) return false;
    at += length;
  }
  percent_decode(target->token);
  return true;
}

static bool read_url(const char *url, ff_target *target, ff_error *error) {
  if (strncasecmp(url, "https://", 8) == 0 || strncasecmp(url, "wss://", 6) == 0)
    return FF_FAIL(
        error, 400,
        "This client does not speak TLS. Give the server's own http:// address, behind the proxy.");
  if (strncasecmp(url, "http://", 7) != 0 && strncasecmp(url, "ws://", 5) != 0)
    return FF_FAIL(error, 400, "The URL must begin with http:// or ws://.");
  for (const char *at = url; *at; at++)
    if ((unsigned char)*at <= ' ')
      return FF_FAIL(error, 400, "The URL holds a space or a control character.");
  const char *authority = strstr(url, "://") + 3, *path = authority + strcspn(authority, "/?#");
  return read_authority(authority, (size_t)(path - authority), target, error) &&
         read_path(path, strcspn(path, "?#"), target, error) &&
         read_fragment(strchr(path, '#'), target, error);
}

static bool settle_target(const char *world, const char *token, ff_target *target, ff_error *error) {
  if (!token && !target->token[0]) token = getenv("FOOTFALL_ADMIN_TOKEN");
  if (token && !COPY(target->token, token, strlen(token), "token")) return false;
  if (world && !COPY(target->world, world, strlen(world), "world's name")) return false;
  if (!target->world[0]) return FF_FAIL(error, 400, "The URL names no world. Add --world NAME.");
  for (const char *at = target->world; *at; at++)
    if (!isalnum((unsigned char)*at) && *at != '-' && *at != '_')
      return FF_FAIL(error, 400, "A world's name has only letters, digits, - and _.");
  if (!target->token[0])
    return FF_FAIL(error, 400, "No token. Use an invite link (in quotes), --token, or FOOTFALL_ADMIN_TOKEN.");
  return true;
}

bool ff_target_read(const char *url, const char *world, const char *token, ff_target *target,
                    ff_error *error) {
  *target = (ff_target){0};
  if (!read_url(url, target, error) || !settle_target(world, token, target, error)) return false;
  snprintf(target->stream, sizeof target->stream, "%s/api/v1/worlds/%s/stream", target->prefix,
           target->world);
  return true;
}

struct addrinfo *ff_target_resolve(const ff_target *target, ff_error *error) {
  struct addrinfo *addresses;
  int failure =
      getaddrinfo(target->host, target->port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &addresses);
  if (failure) ff_error_set(error, 502, "Cannot find the host %s: %s.", target->host, gai_strerror(failure));
  return failure ? NULL : addresses;
}
