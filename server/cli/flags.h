/* Command lines, from a table that also gives the help. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Exactly one of the outputs is set; what it holds beforehand is the default. */
typedef struct {
  const char *name, *value_name, *help;
  char letter;
  bool *on;
  const char **text;
  double *number;
  uint64_t *whole; /* may end in KiB, MiB or GiB */
  double low, high;
} ff_flag;

typedef struct {
  const char *usage;
  const ff_flag *flags;
  size_t count;
  const char **operand; /* NULL if the command takes none */
} ff_command_line;

/* False if the command should end with `*status`, after help or a mistake. */
bool ff_parse_flags(const ff_command_line *line, int argc, char **argv, int *status);
