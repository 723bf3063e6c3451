/* Searches a piece for ghosts by rolling a ball over it. A ball needs no up, and every avatar holds one at
 * each point of its surface, so a piece that passes is good however its object is turned. */
#pragma once
#include "protocol/geometry/piece.h"

typedef struct {
  const ff_map *exact;
  double radius;
  double depth; /* how far the ball may sink into the piece before it must touch a triangle */
  bool rooms;   /* also look for free space shut inside the piece */
} ff_probe;

/* `piece` is a box or a cut box, unscaled. The work is bounded: a piece too intricate to test fails. */
bool ff_is_tight(const ff_probe *probe, ff_piece *piece);
