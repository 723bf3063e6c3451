/* What the bots saw while they were measuring. Times are in seconds. */
#pragma once
#include <stdint.h>

enum { FF_TALLY_LONGEST_MS = 5000 };

typedef struct {
  double began, bot_seconds;
  uint64_t bytes, states, inputs, ticks, contacts;
  double speed_sum, longest_silence;
  uint64_t acknowledged, acknowledged_in_ms[FF_TALLY_LONGEST_MS + 1];
} ff_bots_tally;

void ff_bots_tally_acknowledged(ff_bots_tally *tally, double seconds);
void ff_bots_tally_print(const ff_bots_tally *tally, double now);
