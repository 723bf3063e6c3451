#pragma once
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Swaps one number or word of a text for an awkward one, or repeats or drops a part, and gives the new size.
 * The text stays well formed, which mutated bytes seldom do. */
size_t mutate_token(uint8_t *text, size_t size, size_t room, unsigned seed);

#define REQUIRE(condition) ((condition) ? (void)0 : (fprintf(stderr, "Not so: %s\n", #condition), abort()))

/* What the linker's --wrap calls in place of `name`, and how to reach the real one. */
#define IN_PLACE_OF(name) __asm__("__wrap_" #name)
#define THE_REAL(name) __asm__("__real_" #name)

static inline const char *setting(const char *name) {
  const char *value = getenv(name);
  if (value) return value;
  fprintf(stderr, "%s is not set. tests/bench/run fuzz sets the fuzzers up.\n", name);
  exit(2);
}
