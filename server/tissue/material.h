/* What a soft body is made of, in pascals and kg/m³. */
#pragma once

typedef enum { FF_LAW_STVK, FF_LAW_NEO_HOOKEAN, FF_LAW_MOONEY_RIVLIN, FF_LAWS } ff_law;

typedef struct {
  ff_law law;
  double young, poisson, density;
  double damping; /* the damping ratio of the slowest way that the body can swing */
} ff_material;
