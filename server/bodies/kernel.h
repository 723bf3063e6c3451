/* The contact solver's data, and its passes, which work on as many manifolds at once as a vector has lanes.
 */
#pragma once
#include <stddef.h>

#include "server/bodies/spatial.h"

enum { FF_MANIFOLD_POINTS = 4 };

/* Up to four points with one normal, out of the second side. It lasts from step to step. The vectors are in
 * world axes, and each carries a scalar in its last lane, so that the kernel loads it all by transposing. */
typedef struct {
  ff_float4 normal; /* and the number of points */
  struct {
    ff_float4 arm_a; /* from the first side's centre; and the separation */
    ff_float4 arm_b; /* and the force along the normal */
  } points[FF_MANIFOLD_POINTS];
  ff_float4 drag; /* the force of friction; and its torque about the normal */
  ff_float4
      material; /* friction and restitution; and from the solver, the impulse given and whether it bounced */
  uint32_t movers[2];
  uint32_t next; /* in its pair's or body's list; 0 ends it */
  bool approximate, touching, was_touching, moving, on_bystander;
  uint64_t solid;                           /* 0 for the ground, a bystander or a body */
  ff_float4 surface_velocity, surface_spin; /* of a moving solid, at the body's centre */
} ff_manifold;

/* A body within a step. Movement is counted from the step's start, so floats suffice anywhere in a world. */
typedef struct {
  ff_float4 velocity, spin, shift, turn;
} ff_mover;

typedef struct {
  ff_float4 diagonal; /* of the inverse inertia in world axes; and the inverse mass */
  ff_float4 across;
} ff_mobility;

/* The mover that stands for everything static, and the one that takes what is written back to it. */
enum { FF_STILL_MOVER, FF_SINK_MOVER, FF_FIRST_MOVER };

/* A constraint as a damped spring, solved implicitly. */
typedef struct {
  float rate, mass_scale, impulse_scale;
} ff_softness;

static inline ff_softness ff_softness_of(double hertz, double damping_ratio, double seconds) {
  double omega = 2 * FF_PI * hertz, drag = 2 * damping_ratio + seconds * omega, grip = seconds * omega * drag;
  return (ff_softness){(float)(omega / drag), (float)(grip / (1 + grip)), (float)(1 / (1 + grip))};
}

typedef struct {
  ff_mover *movers;
  const ff_mobility *mobilities;
  ff_manifold *const *manifolds; /* a batch to each run of `lanes`, in which no body comes twice */
  void *batches;
  size_t batch_count;
  float seconds; /* of a substep */
  bool is_last;
  ff_float4 gravity;
  ff_softness softness;
} ff_contact_work;

typedef void ff_contact_pass(const ff_contact_work *work);

typedef struct {
  size_t lanes, batch_size;
  ff_contact_pass *prepare, *warm_start;
  ff_contact_pass *push;  /* stops approach, and pushes overlaps apart */
  ff_contact_pass *relax; /* after the bodies have moved, takes back the speed that pushing gave them */
  ff_contact_pass *bounce, *store;
} ff_kernel;

extern const ff_kernel ff_kernel_4, ff_kernel_8, ff_kernel_16;

/* The widest that this processor runs, of at most `lanes`. All give the same bits. */
const ff_kernel *ff_widest_kernel(size_t lanes);
