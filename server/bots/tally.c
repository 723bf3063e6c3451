#include "server/bots/tally.h"

#include <math.h>
#include <stdio.h>

void ff_bots_tally_acknowledged(ff_bots_tally *tally, double seconds) {
  tally->acknowledged++;
  tally->acknowledged_in_ms[(int)fmin(fmax(seconds * 1000, 0), FF_TALLY_LONGEST_MS)]++;
}

static int acknowledged_within_ms(const ff_bots_tally *tally, double share) {
  uint64_t seen = 0;
  int ms = 0;
  for (; ms < FF_TALLY_LONGEST_MS; ms++) {
    seen += tally->acknowledged_in_ms[ms];
    if ((double)seen >= share * (double)tally->acknowledged) break;
  }
  return ms;
}

void ff_bots_tally_print(const ff_bots_tally *tally, double now) {
  if (tally->states == 0 || tally->bot_seconds <= 0) {
    puts("No state arrived while measuring.");
    return;
  }
  printf("seconds measured: %.1f\n", now - tally->began);
  printf("server ticks a second: %.1f\n", (double)tally->ticks / tally->bot_seconds);
  printf("states a second, each: %.1f\n", (double)tally->states / tally->bot_seconds);
  printf("inputs a second, each: %.1f\n", (double)tally->inputs / tally->bot_seconds);
  printf("contacts a second, each: %.2f\n", (double)tally->contacts / tally->bot_seconds);
  printf("bytes received a second, each: %.0f\n", (double)tally->bytes / tally->bot_seconds);
  printf("mean speed, m/s: %.2f\n", tally->speed_sum / (double)tally->states);
  printf("input to acknowledgement, median ms: %d\n", acknowledged_within_ms(tally, 0.5));
  printf("input to acknowledgement, p99 ms: %d\n", acknowledged_within_ms(tally, 0.99));
  printf("longest wait for a state, ms: %.0f\n", tally->longest_silence * 1000);
}
