#include "protocol/geometry/collider.h"

/* An opening is this much larger than its box, so that a wall exactly as thick leaves no film across it.
 * Its underside is raised as much instead, so that the floor it stands on stays whole. */
static const double OPENING_MARGIN = 0.002;

ff_box ff_box_to_world(const ff_placement *placement, ff_box local) {
  ff_box box = ff_box_empty();
  for (int i = 0; i < 8; i++) box = ff_box_with(box, ff_to_world(placement, ff_box_corner(local, i)));
  return box;
}

ff_box ff_box_to_local(const ff_placement *placement, ff_box world) {
  ff_box box = ff_box_empty();
  for (int i = 0; i < 8; i++) box = ff_box_with(box, ff_to_local(placement, ff_box_corner(world, i)));
  return box;
}

ff_opening ff_opening_in(const ff_placement *host, const ff_placement *door, ff_box local) {
  ff_opening opening = {.bounds = ff_box_empty()};
  for (int i = 0; i < 8; i++)
    opening.bounds =
        ff_box_with(opening.bounds, ff_to_rigid(host, ff_to_world(door, ff_box_corner(local, i))));
  opening.bounds = ff_box_grown(opening.bounds, ff_splat(2 * OPENING_MARGIN));

  ff_vec3 centre = ff_to_rigid(host, ff_to_world(door, ff_box_centre(local)));
  ff_vec3 size = ff_abs3(ff_mul(ff_box_size(local), door->scale));
  for (int face = 0; face < 6; face++) {
    ff_vec3 outward = ff_scale(door->rotation.axis[face / 2], face % 2 ? 1 : -1);
    ff_vec3 normal = ff_turn_back(&host->rotation, outward);
    double margin = outward.y < -0.9 ? -OPENING_MARGIN : OPENING_MARGIN;
    opening.planes[face] = (ff_plane){normal, ff_dot(normal, centre) + size.at[face / 2] / 2 + margin};
  }
  return opening;
}
