/* A rate limit. Zeroed, its whole burst is available. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef struct {
  double paid_until; /* in milliseconds */
} ff_allowance;

static inline bool ff_allowance_take(ff_allowance *allowance, uint64_t now, double per_second, double burst) {
  double paid_until =
      (allowance->paid_until > (double)now ? allowance->paid_until : (double)now) + 1000 / per_second;
  if (paid_until > (double)now + burst * 1000 / per_second) return false;
  allowance->paid_until = paid_until;
  return true;
}
