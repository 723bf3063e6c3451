/* The convex shapes that collide: hulls, and round ones, which are a point or a segment with a radius. */
#pragma once
#include "protocol/geometry/piece.h"
#include "server/bodies/spatial.h"

enum {
  FF_HULL_CORNERS = 64,
  FF_HULL_FACES = 2 * FF_HULL_CORNERS - 4,
  FF_HULL_EDGES = 3 * FF_HULL_CORNERS - 6
};

/* Its corners are a run of `loops`, going round either way. The sides of a flat hull have only two. */
typedef struct {
  uint64_t corners; /* one bit each */
  uint16_t first, count;
} ff_face;

typedef struct {
  uint8_t ends[2], faces[2];
} ff_edge;

/* A view, so that copies at other poses and scales share their topology. */
typedef struct {
  const ff_vec3 *corners;
  const ff_plane *planes;
  const ff_face *faces;
  const ff_edge *edges;
  const uint8_t *loops;
  int corner_count, face_count, edge_count;
  bool is_box;   /* numbered as by ff_box_corner and ff_polytope_box */
  double radius; /* of a round one, which has no faces */
} ff_convex;

/* Room for a shape's geometry. */
typedef struct {
  ff_vec3 corners[FF_HULL_CORNERS];
  ff_plane planes[FF_HULL_FACES];
} ff_convex_room;

/* A shape with room for all of itself. It points into itself, so it cannot be copied. */
typedef struct {
  ff_convex convex;
  ff_convex_room room;
  ff_face faces[FF_HULL_FACES];
  ff_edge edges[FF_HULL_EDGES];
  uint8_t loops[2 * FF_HULL_EDGES];
} ff_hull;

static inline bool ff_is_round(const ff_convex *convex) { return convex->face_count == 0; }

/* The least of `direction` . p over the shape. */
static inline double ff_lowest(const ff_convex *convex, ff_vec3 direction) {
  double lowest = FF_FAR;
  for (int i = 0; i < convex->corner_count; i++)
    lowest = ff_min(lowest, ff_dot(convex->corners[i], direction));
  return lowest - convex->radius;
}

static inline ff_segment ff_core(const ff_convex *round) {
  ff_vec3 from = round->corners[0],
          half = ff_scale(ff_sub(round->corners[round->corner_count - 1], from), 0.5);
  return (ff_segment){ff_add(from, half), half};
}

/* An ff_support over an ff_convex's corners. */
ff_vec3 ff_convex_support(const void *convex, ff_vec3 direction);
ff_box ff_convex_bounds(const ff_convex *convex);

ff_convex ff_convex_box(ff_box box, ff_convex_room *room);
ff_convex ff_convex_round(ff_segment core, double radius, ff_convex_room *room);
/* `room` may be where `convex` is already. */
ff_convex ff_convex_posed(const ff_convex *convex, const ff_pose *pose, ff_convex_room *room);
ff_convex ff_convex_scaled(const ff_convex *hull, ff_vec3 scale, ff_convex_room *room);

void ff_hull_clear(ff_hull *hull);
/* Adds a face with these corners, already in the hull, and puts its plane through the outermost. */
void ff_hull_add_face(ff_hull *hull, ff_vec3 normal, const uint8_t *loop, int count);
/* A flat convex polygon, solid from both sides. False if it has no area. */
bool ff_hull_of_polygon(ff_hull *hull, const ff_vec3 *corners, int count);
/* A piece as ff_visit_pieces gives it. False if nothing is left of it. */
bool ff_hull_of_piece(ff_hull *hull, ff_piece *piece, const ff_plane *cuts);

/* A hull of up to `most_corners` within any convex shape. One thinner than `thickness` is padded. */
void ff_hull_wrap(ff_hull *hull, ff_support *support, const void *shape, int most_corners, double thickness);
/* An upright capsule or sphere about the origin, under an uneven scale. */
void ff_hull_of_stretched(ff_hull *hull, double radius, double half_length, ff_vec3 scale);
