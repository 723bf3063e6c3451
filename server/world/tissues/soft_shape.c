/* From an object's shape or asset to a tissue's model. */
#include <stdlib.h>

#include "server/world/tissues/soft.h"

/* Along each edge of the cube that is blown up into a ball; even, so that a capsule can part at its equator.
 */
enum { ROUND_STEPS = 16 };

static void add_corner(ff_surface *surface, ff_vec3 place) {
  FF_PUSH(surface->indices, (uint32_t)(surface->positions.count / 3));
  for (int axis = 0; axis < 3; axis++) FF_PUSH(surface->positions, (float)place.at[axis]);
}

/* `on_cube` runs from -1 to 1. A capsule's halves are `side` apart. */
static ff_vec3 on_shape(const ff_object_spec *spec, ff_vec3 on_cube, double side) {
  if (spec->shape == FF_SHAPE_BOX) return ff_mul(on_cube, ff_scale(spec->size, 0.5));
  for (int axis = 0; axis < 3; axis++) on_cube.at[axis] = tan(on_cube.at[axis] * FF_PI / 4);
  ff_vec3 place = ff_scale(ff_unit(on_cube), spec->size.x / 2);
  place.y += side * (spec->size.y - spec->size.x) / 2;
  return place;
}

/* `corners` go round it; a pair of equal ones with different sides spans a capsule's middle. */
static void add_quad(ff_surface *surface, const ff_object_spec *spec, const ff_vec3 corners[4],
                     const double sides[4]) {
  static const int ORDER[] = {0, 1, 2, 0, 2, 3};
  for (int i = 0; i < 6; i++) add_corner(surface, on_shape(spec, corners[ORDER[i]], sides[ORDER[i]]));
}

static void add_face(ff_surface *surface, const ff_object_spec *spec, int axis, int sign) {
  int steps = spec->shape == FF_SHAPE_BOX ? 1 : ROUND_STEPS;
  for (int cell = 0; cell < steps * steps; cell++) {
    ff_vec3 corners[4];
    for (int k = 0; k < 4; k++) {
      int along = cell % steps + (k == 1 || k == 2), across = cell / steps + (k >= 2);
      corners[k].at[axis] = sign;
      corners[k].at[(axis + 1) % 3] = sign * (2.0 * along / steps - 1);
      corners[k].at[(axis + 2) % 3] = 2.0 * across / steps - 1;
    }
    double side = corners[0].y + corners[2].y > 0 ? 1 : -1;
    add_quad(surface, spec, corners, (double[]){side, side, side, side});
    for (int k = 0; k < 4 && side > 0; k++) {
      ff_vec3 from = corners[k], to = corners[(k + 1) % 4];
      if (from.y == 0 && to.y == 0)
        add_quad(surface, spec, (ff_vec3[]){to, from, from, to}, (double[]){1, 1, -1, -1});
    }
  }
}

bool ff_soft_prepare(ff_object_spec *spec, ff_error *error) {
  ff_surface surface = {0};
  for (uint32_t i = 0; spec->asset && i < 3 * spec->asset->exact.triangle_count; i++)
    add_corner(&surface, ff_load(spec->asset->exact.triangles[i / 3].corner[i % 3]));
  for (int face = 0; !spec->asset && face < 6; face++) add_face(&surface, spec, face / 2, face % 2 ? 1 : -1);
  ff_soft_spec *soft = &spec->soft;
  ff_shell shell = {surface.positions.items, surface.indices.items, surface.indices.count,
                    surface.indices.count / 3};
  soft->model = ff_tissue_model_new(&(ff_tissue_def){.shell = shell,
                                                     .placement = ff_object_placement(spec),
                                                     .material = soft->material,
                                                     .pinned = soft->is_pinned ? &soft->pinned : NULL},
                                    error);
  free(surface.positions.items);
  free(surface.indices.items);
  return soft->model;
}
