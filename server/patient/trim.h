/* The skin's flat triangles cut corners that the lattice does not, and it is the skin's volume that people
 * measure. What it still lacks after the solve is made up by moving its strained vertices along their
 * normals. */
#pragma once
#include "server/patient/elastic.h"

typedef struct {
  uint8_t region;
  float strain; /* 0 where the skin moves rigidly, up to 0.5 midway between two bones */
} ff_skin_share;

/* Does nothing to a skin so dirty that its volume is not the lattice's. */
void ff_trim_skin(const ff_rig *rig, const ff_region *regions, const ff_skin_share *shares, float *positions);
