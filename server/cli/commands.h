/* The subcommands. Each gets its own name as argv[0], and returns the exit status. */
#pragma once

enum { FF_EXIT_USAGE = 2 };

int ff_serve_main(int argc, char **argv);
int ff_refine_main(int argc, char **argv);
int ff_backup_main(int argc, char **argv);
int ff_restore_main(int argc, char **argv);
