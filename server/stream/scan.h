/* One client's look at every avatar: the only work that grows with the square of their number. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Arrays by slot, `words` times 64 long. An empty slot lies far outside any range. */
typedef struct {
  const float *x, *y, *z;
  const float *turn; /* how much of the viewer's `detail` this slot gets in this frame */
  size_t words;
} ff_scan_field;

/* Distances are squared. */
typedef struct {
  float x, y, z, facing_x, facing_z;
  float range, near, detail;
} ff_scan_viewer;

/* One bit a slot. */
typedef struct {
  uint64_t in_range, near, due;
} ff_scan_word;

/* Whoever is behind the viewer counts as twice as far. */
#define FF_BEHIND 4.0F

/* With the widest vector instructions that this processor has. */
void ff_scan(const ff_scan_field *field, const ff_scan_viewer *viewer, ff_scan_word *out);
/* With 16, 8 or 1 lanes, which all give the same bits. False if the processor lacks them. */
bool ff_scan_with(int lanes, const ff_scan_field *field, const ff_scan_viewer *viewer, ff_scan_word *out);
