/* The command line of `footfall bots`. */
#pragma once
#include <stdint.h>

#include "server/bots/target.h"

typedef struct {
  ff_target target;
  int count;
  double seconds; /* 0 runs until a signal */
  double warmup, area;
  uint64_t seed;
  bool json, help;
} ff_bots_options;

extern const char ff_bots_usage[];

bool ff_bots_options_read(int argc, char **argv, ff_bots_options *options, ff_error *error);
