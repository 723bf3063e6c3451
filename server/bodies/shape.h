/* A body's form as convex parts about its centre of mass. */
#pragma once
#include "server/bodies/bodies.h"
#include "server/bodies/convex.h"

enum { FF_MOST_PARTS = 32 };

struct ff_parts {
  int count;
  ff_hull *hulls[FF_MOST_PARTS];
};

typedef struct {
  ff_convex convex;
  ff_box bounds;
  ff_vec3 heart; /* a point well inside */
  double depth;  /* the radius of the ball around the heart that the part holds */
  ff_vec3 *tips; /* of a slender part: points just inside its farthest corners */
  int tip_count;
} ff_part;

typedef struct {
  ff_part *parts;
  int part_count;
  bool is_sphere;
  bool spins_evenly; /* its inertia is the same about every axis */
  double radius;     /* of the ball about the centre of mass that holds it */
  double rounding;   /* the radius of a sphere or capsule, or 0 */
  double lever;      /* how far a turn of one radian can move its outline */
  double depth;      /* the least of its parts' */
  ff_box bounds;
  ff_vec3 centre; /* of mass, from the object's origin */
  double volume;
  ff_tensor inertia, inverse_inertia; /* of one kilogram */
  ff_hull *own_hull;
} ff_shape;

ff_shape ff_rigid_shape_of(const ff_form *form);
void ff_rigid_shape_free(ff_shape *shape);
