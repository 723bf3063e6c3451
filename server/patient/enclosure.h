/* The volume inside a surface that may have holes, each closed by a fan from its middle. */
#pragma once
#include "server/mesher/shell.h"

typedef struct {
  uint32_t from, to, hole;
} ff_rim_edge;

typedef struct {
  ff_shell shell;
  ff_rim_edge *rim;
  size_t rim_count;
} ff_enclosure;

/* Free its `rim`. */
ff_enclosure ff_enclosure_of(ff_shell shell);
/* With the vertices at `positions`. Negative if the triangles face inwards. */
double ff_enclosure_volume(const ff_enclosure *enclosure, const float *positions);
