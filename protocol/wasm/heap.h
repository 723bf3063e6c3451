/* Memory for the WebAssembly build, which has no C library. */
#pragma once
#include <stddef.h>

/* Like realloc, but it traps when memory runs out. */
void *ff_heap_resize(void *block, size_t size);
void ff_heap_free(void *block);
