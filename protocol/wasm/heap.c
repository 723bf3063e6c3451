/* Blocks come in powers of two and are reused by size: all that a few growing arrays need. */
#include "protocol/wasm/heap.h"

#include <stdint.h>

enum { PAGE_SIZE = 65536, SMALLEST_ORDER = 5, ORDERS = 32 };

typedef struct header {
  _Alignas(16) struct header *next_free;
  int order;
} header;

static header *free_blocks[ORDERS];
static uintptr_t unused, end;

static header *carve(size_t size) {
  if (end - unused < size) {
    size_t pages = (size + PAGE_SIZE - 1) / PAGE_SIZE, first = __builtin_wasm_memory_grow(0, pages);
    if (first == SIZE_MAX) __builtin_trap();
    if (first * PAGE_SIZE != end) unused = first * PAGE_SIZE;
    end = (first + pages) * PAGE_SIZE;
  }
  unused += size;
  return (header *)(unused - size); /* NOLINT(performance-no-int-to-ptr): the memory is numbered from 0 */
}

static size_t room_in(int order) { return ((size_t)1 << order) - sizeof(header); }

void *ff_heap_resize(void *block, size_t size) {
  size_t room = block ? room_in(((header *)block - 1)->order) : 0;
  if (block && size <= room) return block;
  int order = SMALLEST_ORDER;
  while (room_in(order) < size)
    if (++order == ORDERS) __builtin_trap();

  header *fresh = free_blocks[order];
  if (fresh)
    free_blocks[order] = fresh->next_free;
  else
    fresh = carve((size_t)1 << order);
  fresh->order = order;
  if (block) __builtin_memcpy(fresh + 1, block, room);
  ff_heap_free(block);
  return fresh + 1;
}

void ff_heap_free(void *block) {
  if (!block) return;
  header *freed = (header *)block - 1;
  freed->next_free = free_blocks[freed->order];
  free_blocks[freed->order] = freed;
}
