#include <math.h>

#include "server/walk/cycle.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  ff_bvh clip = {0};
  ff_walk_cycle cycle = {0};
  ff_error error = {0};
  bool walks = ff_bvh_read(&clip, data, size, &error) && ff_make_walk_cycle(&clip, &cycle, &error);
  REQUIRE(walks || *error.detail);
  if (walks)
    REQUIRE(isfinite(cycle.stride) && cycle.stride > 0 && isfinite(cycle.seconds) && cycle.seconds > 0);
  for (int frame = 0; walks && frame < FF_CYCLE_FRAMES; frame++)
    REQUIRE(isfinite(ff_length(cycle.positions[frame])));
  ff_walk_cycle_free(&cycle);
  ff_bvh_free(&clip);
  return 0;
}
