/* The command line of `footfall bots`. */
#pragma once
#include <stdint.h>

#include "server/base/error.h"

typedef struct {
  char authority[272]; /* as in the URL, for the Host header */
  char host[272], port[8];
  char prefix[512]; /* a proxy's path, without its last slash */
  char world[128], token[512];
  int count;
  double seconds; /* 0 runs until a signal */
  double warmup, area;
  uint64_t seed;
  bool json, help;
} ff_bots_options;

extern const char ff_bots_usage[];

bool ff_bots_options_read(int argc, char **argv, ff_bots_options *options, ff_error *error);
