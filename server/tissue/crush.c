/* Recovery from crushed and inverted cells, and the choice of kernel. */
#include "server/tissue/elements.h"

enum { MOST_SWEEPS = 6 };

/* One-sided Jacobi: turns `axes` until their `images` are at right angles to each other. */
static void find_principal(ff_vec3 axes[3], ff_vec3 images[3]) {
  bool turned = true;
  for (int sweep = 0; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (int i = 0, k = 2; i < 3; k = i++) {
      double a = ff_square(images[i]), b = ff_square(images[k]), across = ff_dot(images[i], images[k]);
      if (!(across * across > 1e-12 * a * b)) continue;
      double half = (b - a) / 2,
             tangent = across / (half + copysign(ff_sqrt(half * half + across * across), half));
      double cosine = 1 / ff_sqrt(1 + tangent * tangent), sine = tangent * cosine;
      for (int which = 0; which < 2; which++) {
        ff_vec3 *pair = which ? images : axes, first = pair[i];
        pair[i] = ff_along(ff_scale(first, cosine), pair[k], -sine);
        pair[k] = ff_along(ff_scale(pair[k], cosine), first, sine);
      }
      turned = true;
    }
  }
}

double ff_resist_crushing(const ff_basis *gradient, double least_stretch, ff_basis *stress) {
  ff_basis axes = FF_WORLD_AXES, images = *gradient;
  find_principal(axes.axis, images.axis);
  int flattest = 0;
  for (int i = 1; i < 3; i++)
    if (ff_square(images.axis[i]) < ff_square(images.axis[flattest])) flattest = i;
  int first = (flattest + 1) % 3, second = (flattest + 2) % 3;

  /* The directions make a rotation, so an inversion falls to the flattest. A line or a point opens any way.
   */
  ff_vec3 ways[3];
  ways[first] = ff_unit(images.axis[first]);
  ways[second] = ff_unit(images.axis[second]);
  if (ff_square(ways[first]) == 0)
    ways[first] = ff_square(ways[second]) == 0 ? axes.axis[first] : ff_perpendicular(ways[second]);
  if (ff_square(ways[second]) == 0) ways[second] = ff_perpendicular(ways[first]);
  ways[flattest] = ff_cross(ways[first], ways[second]);

  double energy = 0;
  *stress = (ff_basis){0};
  for (int i = 0; i < 3; i++) {
    double stretch = ff_dot(ways[i], images.axis[i]),
           lack = ff_clamp(stretch, least_stretch, FF_MOST_STRETCH) - stretch;
    energy += lack * lack / 2;
    for (int k = 0; k < 3; k++)
      stress->axis[k] = ff_along(stress->axis[k], ways[i], -lack * axes.axis[i].at[k]);
  }
  return energy;
}

unsigned ff_element_lanes(unsigned lanes) {
#ifdef __x86_64__
  if (lanes >= 16 && __builtin_cpu_supports("avx512f")) return 16;
  if (lanes >= 8 && __builtin_cpu_supports("avx2")) return 8;
#endif
  return lanes >= 4 ? 4 : 1;
}

ff_element_kernel *ff_element_kernel_of(unsigned lanes) {
  lanes = ff_element_lanes(lanes);
#ifdef __x86_64__
  if (lanes >= 8) return lanes == 16 ? ff_elements_16 : ff_elements_8;
#endif
  return lanes == 4 ? ff_elements_4 : ff_elements_1;
}
