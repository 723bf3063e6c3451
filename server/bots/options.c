#include "server/bots/options.h"

#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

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
  return ff_target_read(argv[optind], world, token, &options->target, error);
}
