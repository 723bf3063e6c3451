/* Where two convex shapes touch, or are about to. Normals point out of the second, towards the first. */
#pragma once
#include "server/bodies/convex.h"

enum { FF_PATCH_POINTS = 4 };

typedef enum { FF_AXIS_FACE_A, FF_AXIS_FACE_B, FF_AXIS_POINT } ff_axis_kind;

/* The direction along which two shapes are farthest apart, or overlap least. */
typedef struct {
  ff_axis_kind kind;
  int face;
  double separation;
  ff_vec3 normal;
  ff_vec3 point; /* on the second shape, for FF_AXIS_POINT */
} ff_axis;

/* May settle for any axis that parts them by more than `enough`. */
ff_axis ff_separating_axis(const ff_convex *a, const ff_convex *b, double enough);

typedef struct {
  ff_vec3 on_a, on_b; /* each as its shape stands now */
  double separation;
} ff_point;

typedef struct {
  ff_vec3 normal;
  bool on_face; /* the normal is that of a face of the second shape */
  int count;
  ff_point points[FF_PATCH_POINTS];
  double separation; /* the least; without points, they are at least this far apart */
} ff_patch;

/* Moves `a` along `travel` until it is within `margin` of `b`, and gives the patch there, with separations as
 * they are now. So a fast shape gets the normal that it will really meet, and none from what it only passes.
 */
bool ff_collide_convex(const ff_convex *a, const ff_convex *b, ff_vec3 travel, double margin,
                       ff_patch *patch);
/* The same for a ball at the origin and one at `to_b`. */
bool ff_collide_balls(ff_vec3 to_b, double radius_a, double radius_b, ff_vec3 travel, double margin,
                      ff_patch *patch);
/* Of a hull that is about to meet the rim of a face and slide onto it, as at the foot of a ramp, makes the
 * patch one on that face. It may lie up to `tolerance` below the face. Returns whether there is still a
 * patch. */
bool ff_slide_onto_face(const ff_convex *a, const ff_convex *b, ff_vec3 travel, double tolerance,
                        ff_patch *patch);
/* Against the ground, for a shape whose origin is at `height`. */
bool ff_collide_ground(const ff_convex *a, double height, ff_vec3 travel, double margin, ff_patch *patch);

/* Moves to the front up to four points that hold the deepest and span the most, and returns how many. */
int ff_reduce_points(ff_point *points, int count, ff_vec3 normal);

/* A patch that was found in a frame with these axes, in world axes and from `centre`, a point of that frame.
 */
static inline void ff_patch_to_world(const ff_patch *patch, const ff_basis *axes, ff_vec3 centre,
                                     ff_patch *out) {
  out->normal = ff_turn(axes, patch->normal);
  out->on_face = patch->on_face;
  out->count = patch->count;
  out->separation = patch->separation;
  for (int i = 0; i < patch->count; i++)
    out->points[i] =
        (ff_point){ff_turn(axes, ff_sub(patch->points[i].on_a, centre)),
                   ff_turn(axes, ff_sub(patch->points[i].on_b, centre)), patch->points[i].separation};
}
