/* Allocation that never returns NULL: out of memory, the process ends, and committed work survives it. */
#pragma once
#include <stddef.h>

/* Zeroed room for `count` items. */
void *ff_alloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *ff_realloc(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
void *ff_memdup(const void *bytes, size_t size) __attribute__((returns_nonnull));
char *ff_strdup(const char *text) __attribute__((returns_nonnull));
/* Returns `items` with room for `needed`, doubling `*capacity` as required. New room is not zeroed. */
void *ff_grow(void *items, size_t *capacity, size_t needed, size_t size) __attribute__((returns_nonnull));

#define FF_NEW(type) ((type *)ff_alloc(1, sizeof(type)))
#define FF_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* A growable array. Zeroed, it is empty; free `items` to release it. */
#define FF_LIST(type)                                                                                        \
  struct {                                                                                                   \
    type *items;                                                                                             \
    size_t count, capacity;                                                                                  \
  }
#define FF_RESERVE(list, needed)                                                                             \
  ((list).items = ff_grow((list).items, &(list).capacity, (needed), sizeof(__typeof__(*(list).items))))
#define FF_PUSH(list, ...) (FF_RESERVE(list, (list).count + 1), (list).items[(list).count++] = (__VA_ARGS__))
