#include <signal.h>
#include <sodium.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "server/base/alloc.h"
#include "server/base/log.h"
#include "server/bots/bots.h"
#include "server/cli/commands.h"

static const struct {
  const char *name, *purpose;
  int (*run)(int argc, char **argv);
} COMMANDS[] = {
    {"serve", "Serves worlds to browsers and programs", ff_serve_main},
    {"backup", "Copies one world to a file, even while it is served", ff_backup_main},
    {"restore", "Makes a world from such a file", ff_restore_main},
    {"refine", "Scouts and refines a model without a server", ff_refine_main},
    {"bots", "Sends walking avatars to a server, as load", ff_bots_main},
};

static void print_usage(FILE *out) {
  fputs("Usage: footfall COMMAND [flags]\n\n", out);
  for (size_t i = 0; i < FF_COUNT(COMMANDS); i++)
    fprintf(out, "  %-8s %s\n", COMMANDS[i].name, COMMANDS[i].purpose);
  fputs("\n`footfall COMMAND --help` lists a command's flags, and `footfall --version` gives the version.\n",
        out);
}

int main(int argc, char **argv) {
  const char *asked = argc > 1 ? argv[1] : "";
  if (sodium_init() < 0) {
    ff_log("There is no source of random numbers.");
    return 1;
  }
  /* A closed pipe or a file size limit should fail one write, not the process. */
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  for (size_t i = 0; i < FF_COUNT(COMMANDS); i++)
    if (strcmp(asked, COMMANDS[i].name) == 0) return COMMANDS[i].run(argc - 1, argv + 1);
  if (strcmp(asked, "--version") == 0) {
    puts("footfall " FOOTFALL_VERSION);
    return 0;
  }
  bool wants_help = strcmp(asked, "--help") == 0 || strcmp(asked, "-h") == 0 || strcmp(asked, "help") == 0;
  if (*asked && !wants_help) ff_log("There is no command `%s`.", asked);
  print_usage(wants_help ? stdout : stderr);
  return wants_help ? 0 : FF_EXIT_USAGE;
}
