/* Closed surfaces for the mesher's and the patients' tests. */
#pragma once
#include <math.h>
#include <stdlib.h>

#include "server/base/alloc.h"
#include "server/mesher/shell.h"

typedef struct {
  FF_LIST(float) positions;
  FF_LIST(uint32_t) indices;
} solids;

static inline ff_shell shell_of(const solids *s) {
  return (ff_shell){s->positions.items, s->indices.items, s->positions.count / 3, s->indices.count / 3};
}

/* An upright prism of `sides` faces in `rings` storeys, closed by fans. With four sides, a box. */
static inline void add_prism(solids *s, ff_vec3 foot, double radius, double height, uint32_t sides,
                             uint32_t rings) {
  uint32_t first = (uint32_t)s->positions.count / 3;
  for (uint32_t ring = 0; ring <= rings; ring++)
    for (uint32_t side = 0; side < sides; side++) {
      double angle = 2 * FF_PI * (side + 0.5) / sides;
      ff_vec3 at = ff_add(foot, ff_v3(radius * cos(angle), height * ring / rings, radius * sin(angle)));
      for (int axis = 0; axis < 3; axis++) FF_PUSH(s->positions, (float)at.at[axis]);
      uint32_t a = first + ring * sides + side, b = first + ring * sides + (side + 1) % sides;
      uint32_t wall[] = {a, a + sides, b, b, a + sides, b + sides},
               cap[] = {a - side, ring ? b : a, ring ? a : b};
      for (int k = 0; k < 6 && ring < rings; k++) FF_PUSH(s->indices, wall[k]);
      for (int k = 0; k < 3 && ring % rings == 0 && side && side + 1 < sides; k++)
        FF_PUSH(s->indices, cap[k]);
    }
}

static inline void free_solids(solids *s) {
  free(s->positions.items);
  free(s->indices.items);
}
