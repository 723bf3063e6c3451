#include "server/cli/flags.h"

#include <getopt.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/alloc.h"
#include "server/base/buffer.h"
#include "server/base/log.h"
#include "server/cli/commands.h"

enum { FIRST_FLAG = 256 };
static const char *const UNITS[] = {"", "KiB", "MiB", "GiB"};

static void print_default(const ff_flag *flag) {
  if (flag->text && *flag->text) printf(" (%s)", *flag->text);
  if (flag->number) printf(" (%g)", *flag->number);
  if (!flag->whole || !*flag->whole) return;
  size_t unit = 0;
  while (strcmp(flag->value_name, "BYTES") == 0 && unit + 1 < FF_COUNT(UNITS) &&
         *flag->whole % ((uint64_t)1024 << 10 * unit) == 0)
    unit++;
  printf(" (%" PRIu64 "%s)", *flag->whole >> 10 * unit, UNITS[unit]);
}

static void print_help(const ff_command_line *line) {
  printf("Usage: footfall %s\n\n", line->usage);
  for (const ff_flag *flag = line->flags; flag < line->flags + line->count; flag++) {
    int width = flag->letter ? printf("  -%c,", flag->letter) : printf(" ");
    width += printf(" --%s %s", flag->name, flag->on ? "" : flag->value_name);
    printf("%*s%s", width < 28 ? 28 - width : 1, "", flag->help);
    print_default(flag);
    putchar('\n');
  }
}

static bool take_value(const ff_flag *flag, const char *text) {
  if (flag->on) *flag->on = true;
  if (flag->text) *flag->text = text;
  if (!flag->number && !flag->whole) return true;
  char *end;
  double value = strtod(text, &end);
  size_t unit = 0;
  while (unit < FF_COUNT(UNITS) && strcmp(end, UNITS[unit]) != 0) unit++;
  value = ldexp(value, 10 * (int)unit);
  if (end == text || unit == FF_COUNT(UNITS) || !(value >= flag->low && value <= flag->high) ||
      (flag->whole && value != floor(value))) {
    ff_log("--%s must be a %snumber from %.15g to %.15g, not `%s`.", flag->name, flag->whole ? "whole " : "",
           flag->low, flag->high, text);
    return false;
  }
  if (flag->number) *flag->number = value;
  if (flag->whole) *flag->whole = (uint64_t)value;
  return true;
}

static bool take_flag(const ff_command_line *line, int code, char **argv) {
  for (size_t i = 0; i < line->count; i++)
    if (code == FIRST_FLAG + (int)i || code == line->flags[i].letter)
      return take_value(&line->flags[i], optarg);
  if (code == ':')
    ff_log("%s needs a value.", argv[optind - 1]);
  else
    ff_log("`footfall %s` has no flag %s. See `footfall %s --help`.", argv[0], argv[optind - 1], argv[0]);
  return false;
}

bool ff_parse_flags(const ff_command_line *line, int argc, char **argv, int *status) {
  struct option *options = ff_alloc(line->count + 2, sizeof *options);
  ff_buffer letters = {0};
  ff_buffer_text(&letters, ":h");
  for (size_t i = 0; i < line->count; i++) {
    const ff_flag *flag = &line->flags[i];
    options[i] =
        (struct option){flag->name, flag->on ? no_argument : required_argument, NULL, FIRST_FLAG + (int)i};
    if (flag->letter) ff_buffer_printf(&letters, "%c%s", flag->letter, flag->on ? "" : ":");
  }
  options[line->count] = (struct option){"help", no_argument, NULL, 'h'};

  int code;
  while ((code = getopt_long(argc, argv, letters.bytes, options, NULL)) != -1 && code != 'h' &&
         take_flag(line, code, argv))
    continue;
  free(options);
  ff_buffer_free(&letters);
  *status = code == 'h' ? 0 : FF_EXIT_USAGE;
  if (code == 'h') print_help(line);
  if (code != -1) return false;
  if (line->operand && optind < argc) *line->operand = argv[optind++];
  if (optind < argc) ff_log("`%s` was not expected. Usage: footfall %s", argv[optind], line->usage);
  return optind == argc;
}
