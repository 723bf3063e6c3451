#include "server/bots/options.h"

#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char ff_bots_usage[] =
    "Usage: footfall bots URL --count N [options]\n"
    "\n"
    "Joins N avatars that wander and send 20 inputs a second, then reports how the server kept up.\n"
    "URL is an invite or admin link, a world's REST URL or its stream URL.\n"
    "\n"
    "  --count N      how many (1)\n"
    "  --token TOKEN  in place of the link's token or FOOTFALL_ADMIN_TOKEN\n"
    "  --world NAME   in place of the world that the URL names\n"
    "  --seconds S    stop after measuring for this long (until interrupted)\n"
    "  --warmup S     wait this long after the last join before measuring (0)\n"
    "  --area M       the side of the square around the spawn that they walk in (40);\n"
    "                 with an editor's token they also start spread over it\n"
    "  --seed N       for where they start and turn (1)\n"
    "  --json         speak the JSON protocol, not the binary one\n";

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

static bool read_authority(const char *text, size_t length, ff_bots_options *options, ff_error *error) {
  if (!COPY(options->authority, text, length, "host")) return false;
  const char *host = options->authority + (text[0] == '[');
  size_t host_length = strcspn(host, text[0] == '[' ? "]" : ":");
  const char *colon = strchr(host + host_length, ':'), *port = colon ? colon + 1 : "80";
  long number = strtol(port, NULL, 10);
  if (host_length == 0) return FF_FAIL(error, 400, "The URL names no host.");
  if (port[strspn(port, "0123456789")] || number < 1 || number > 65535)
    return FF_FAIL(error, 400, "The URL's port must be a number from 1 to 65535.");
  return COPY(options->host, host, host_length, "host") && COPY(options->port, port, strlen(port), "port");
}

static bool read_path(const char *path, size_t length, ff_bots_options *options, ff_error *error) {
  static const char WORLDS[] = "/api/v1/worlds/", PAGE[] = "/index.html";
  if (!COPY(options->prefix, path, length, "path")) return false;
  char *prefix = options->prefix, *api = strstr(prefix, "/api/v1"), *page = strstr(prefix, PAGE);
  if (api && strncmp(api, WORLDS, strlen(WORLDS)) == 0) {
    const char *name = api + strlen(WORLDS);
    if (!COPY(options->world, name, strcspn(name, "/"), "world's name")) return false;
  }
  char *end = api ? api : page ? page : prefix + length;
  while (end > prefix && end[-1] == '/') end--;
  *end = 0;
  return true;
}

static bool read_fragment(const char *at, ff_bots_options *options, ff_error *error) {
  while (at && *at) {
    size_t length = strcspn(++at, "&");
    if (strncmp(at, "world=", 6) == 0 && !COPY(options->world, at + 6, length - 6, "world's name"))
      return false;
    if (strncmp(at, "token=", 6) == 0 && !COPY(options->token, at + 6, length - 6, "token")) return false;
    at += length;
  }
  percent_decode(options->token);
  return true;
}

static bool read_url(const char *url, ff_bots_options *options, ff_error *error) {
  if (strncasecmp(url, "https://", 8) == 0 || strncasecmp(url, "wss://", 6) == 0)
    return FF_FAIL(error, 400,
                   "Bots do not speak TLS. Give the server's own http:// address, behind the proxy.");
  if (strncasecmp(url, "http://", 7) != 0 && strncasecmp(url, "ws://", 5) != 0)
    return FF_FAIL(error, 400, "The URL must begin with http:// or ws://.");
  for (const char *at = url; *at; at++)
    if ((unsigned char)*at <= ' ')
      return FF_FAIL(error, 400, "The URL holds a space or a control character.");
  const char *authority = strstr(url, "://") + 3, *path = authority + strcspn(authority, "/?#");
  return read_authority(authority, (size_t)(path - authority), options, error) &&
         read_path(path, strcspn(path, "?#"), options, error) &&
         read_fragment(strchr(path, '#'), options, error);
}

static bool read_number(const char *flag, double most, double *out, ff_error *error) {
  char *end;
  *out = strtod(optarg, &end);
  if (end != optarg && !*end && *out >= 0 && *out <= most) return true;
  return FF_FAIL(error, 400, "--%s needs a number from 0 to %.0f, not \"%s\".", flag, most, optarg);
}

static bool read_whole(const char *flag, double least, double most, double *out, ff_error *error) {
  if (read_number(flag, most, out, error) && *out >= least && *out == floor(*out)) return true;
  return FF_FAIL(error, 400, "--%s needs a whole number from %.0f to %.0f, not \"%s\".", flag, least, most,
                 optarg);
}

static bool settle_target(const char *world, const char *token, ff_bots_options *options, ff_error *error) {
  if (!token && !options->token[0]) token = getenv("FOOTFALL_ADMIN_TOKEN");
  if (token && !COPY(options->token, token, strlen(token), "token")) return false;
  if (world && !COPY(options->world, world, strlen(world), "world's name")) return false;
  if (!options->world[0]) return FF_FAIL(error, 400, "The URL names no world. Add --world NAME.");
  for (const char *at = options->world; *at; at++)
    if (!isalnum((unsigned char)*at) && *at != '-' && *at != '_')
      return FF_FAIL(error, 400, "A world's name has only letters, digits, - and _.");
  if (!options->token[0])
    return FF_FAIL(error, 400, "No token. Use an invite link (in quotes), --token, or FOOTFALL_ADMIN_TOKEN.");
  return true;
}

bool ff_bots_options_read(int argc, char **argv, ff_bots_options *options, ff_error *error) {
  static const struct option FLAGS[] = {
      {"count", required_argument, NULL, 'c'},  {"token", required_argument, NULL, 't'},
      {"world", required_argument, NULL, 'w'},  {"seconds", required_argument, NULL, 's'},
      {"warmup", required_argument, NULL, 'u'}, {"area", required_argument, NULL, 'a'},
      {"seed", required_argument, NULL, 'r'},   {"json", no_argument, NULL, 'j'},
      {"help", no_argument, NULL, 'h'},         {0}};
  *options = (ff_bots_options){.area = 40};
  const char *world = NULL, *token = NULL;
  double count = 1, seed = 1;
  optind = 0;
  for (int flag; !error->status && (flag = getopt_long(argc, argv, ":h", FLAGS, NULL)) != -1;) {
    if (flag == 'c') read_whole("count", 1, 60000, &count, error);
    if (flag == 'r') read_whole("seed", 0, UINT32_MAX, &seed, error);
    if (flag == 's') read_number("seconds", 1e7, &options->seconds, error);
    if (flag == 'u') read_number("warmup", 1e7, &options->warmup, error);
    if (flag == 'a') read_number("area", 32000, &options->area, error);
    if (flag == 't') token = optarg;
    if (flag == 'w') world = optarg;
    if (flag == 'j') options->json = true;
    if (flag == 'h') options->help = true;
    if (flag == ':') ff_error_set(error, 400, "%s needs a value.", argv[optind - 1]);
    if (flag == '?')
      ff_error_set(error, 400, "%.*s is not an option.", (int)strcspn(argv[optind - 1], "="),
                   argv[optind - 1]);
  }
  if (error->status || options->help) return !error->status;
  if (optind != argc - 1) return FF_FAIL(error, 400, "Give exactly one URL.");
  options->count = (int)count;
  options->seed = (uint64_t)seed;
  return read_url(argv[optind], options, error) && settle_target(world, token, options, error);
}
