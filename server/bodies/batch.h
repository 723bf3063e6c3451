/* A batch of FF_LANES manifolds. Each point has a row along the normal. Friction acts once for the whole
 * manifold, at its middle: two rows across the normal and one about it. */
#pragma once
#include "server/bodies/kernel.h"
#include "server/bodies/wide.h"

/* Points within this of the deepest count as bearing. */
static const float BEARING = 0.002F;

#define JOINED(name, lanes) name##_##lanes
#define EXPANDED(name, lanes) JOINED(name, lanes)
/* The name with this width's number. */
#define OF_THIS_WIDTH(name) EXPANDED(name, FF_LANES)

/* For each side: what its spin adds to the row's speed, and the spin that a unit impulse gives it. */
typedef struct {
  wide3 lever[2], spin[2];
} row;

typedef struct {
  row row;
  wide mass, impulse, separation, bias, radius;
  wide give;  /* the speed that its spring yields for each unit of impulse */
  wide share; /* of the whole face's row */
  wide first_separation, first_speed, given;
} point;

typedef struct {
  records sides[2], written_b;
  int point_count;
  wide3 normal, tangents[2], twist_spin[2];
  wide inverse_mass[2];
  row face; /* the mean of the rows of the points that bear, where there are several */
  wide face_mass, bearing;
  row slides[2];
  wide slide_mass, slide_impulse[2], twist_mass, twist_impulse;
  wide friction, restitution, bounced;
  point points[FF_MANIFOLD_POINTS];
} batch;

/* The velocities of both sides, or how far they have moved. */
typedef struct {
  wide3 linear[2], angular[2];
} pace;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names being declared.
#define EACH_BATCH(b) for (batch *b = work->batches; b < (batch *)work->batches + work->batch_count; b++)
#define EACH_POINT(p) for (point *p = b->points; p < b->points + b->point_count; p++)
// NOLINTEND(bugprone-macro-parentheses)

WIDE pace load(const batch *b, size_t linear, size_t angular) {
  return (pace){{gather(&b->sides[0], linear).xyz, gather(&b->sides[1], linear).xyz},
                {gather(&b->sides[0], angular).xyz, gather(&b->sides[1], angular).xyz}};
}

WIDE pace load_pace(const batch *b) {
  return load(b, offsetof(ff_mover, velocity), offsetof(ff_mover, spin));
}

WIDE void store_pace(const batch *b, const pace *v) {
  scatter(&b->sides[0], offsetof(ff_mover, velocity), v->linear[0], splat(0));
  scatter(&b->sides[0], offsetof(ff_mover, spin), v->angular[0], splat(0));
  scatter(&b->written_b, offsetof(ff_mover, velocity), v->linear[1], splat(0));
  scatter(&b->written_b, offsetof(ff_mover, spin), v->angular[1], splat(0));
}

WIDE wide speed_of(const row *r, wide3 direction, const pace *v) {
  return dot(direction, minus(v->linear[0], v->linear[1])) +
         (dot(r->lever[0], v->angular[0]) - dot(r->lever[1], v->angular[1]));
}

WIDE void apply_spin(const wide3 spin[2], wide impulse, pace *v) {
  v->angular[0] = along(v->angular[0], spin[0], impulse);
  v->angular[1] = along(v->angular[1], spin[1], -impulse);
}

WIDE void apply(const batch *b, const row *r, wide3 direction, wide impulse, pace *v) {
  v->linear[0] = along(v->linear[0], direction, impulse * b->inverse_mass[0]);
  v->linear[1] = along(v->linear[1], direction, -impulse * b->inverse_mass[1]);
  apply_spin(r->spin, impulse, v);
}

ff_contact_pass OF_THIS_WIDTH(ff_kernel_prepare), OF_THIS_WIDTH(ff_kernel_store);
