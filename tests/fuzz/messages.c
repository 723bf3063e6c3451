/* WebSocket messages, binary and JSON, and through `request` the bodies of every JSON route. */
#include <string.h>

#include "tests/fuzz/host.h"

enum { RUNS_A_WORLD = 200 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  /* A step may rightly take very long. */
  if (memmem(data, size, "step", strlen("step"))) return 0;
  static unsigned runs;
  if (runs++ % RUNS_A_WORLD == 0) REQUIRE(upload_world(in_fuzz_folder("seed.footfall")) == 201);
  if (!converse(data, size)) runs = 0;
  return 0;
}
