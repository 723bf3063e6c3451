#include "server/base/alloc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *checked(void *memory) {
  if (memory) return memory;
  fputs("footfall: out of memory\n", stderr);
  abort();
}

void *ff_alloc(size_t count, size_t size) { return checked(calloc(count ? count : 1, size ? size : 1)); }

void *ff_realloc(void *memory, size_t count, size_t size) {
  return checked(reallocarray(memory, count ? count : 1, size));
}

void *ff_memdup(const void *bytes, size_t size) {
  void *copy = checked(malloc(size ? size : 1));
  return size ? memcpy(copy, bytes, size) : copy;
}

char *ff_strdup(const char *text) { return checked(strdup(text)); }

void *ff_grow(void *items, size_t *capacity, size_t needed, size_t size) {
  if (items && needed <= *capacity) return items;
  size_t doubled = *capacity < 4 ? 8 : *capacity * 2;
  *capacity = needed > doubled ? needed : doubled;
  return ff_realloc(items, *capacity, size);
}
