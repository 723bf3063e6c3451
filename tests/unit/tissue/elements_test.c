/* The kernel's forces against each law's energy, written out here a second time. */
#include <string.h>

#include "tests/unit/support/testing.h"
#include "tests/unit/tissue/bars.h"

static const double MU = 1.3, LAMBDA = 4.1, BENDING = 0.4, HARDENING = 3;
static const unsigned WIDTHS[] = {1, 4, 8, 16};

typedef struct {
  ff_block block;
  ff_basis axes;
  ff_vec3 moved[8];
} one_cell;

/* Of size 1, and unevenly filled. */
static one_cell random_cell(uint64_t *seed) {
  one_cell c = {.axes = ff_basis_of(random_turn(seed))};
  for (int axis = 0; axis < 3; axis++) {
    float left = 1;
    for (int edge = 0; edge < 4; edge++)
      left -= c.block.weights[axis][edge][0] = edge < 3 ? (float)uniform(seed, 0.1, 0.3) : left;
  }
  for (int k = 0; k < 8; k++) c.block.corners[k][0] = (k + 1) * sizeof(ff_float4);
  c.block.shear[0] = (float)MU;
  c.block.dilation[0] = (float)LAMBDA;
  c.block.bending[0] = (float)BENDING;
  return c;
}

static void deform(one_cell *c, uint64_t *seed, ff_vec3 stretches, double noise) {
  ff_basis before = ff_basis_of(random_turn(seed)), after = ff_basis_of(random_turn(seed));
  for (int k = 0; k < 8; k++) {
    ff_vec3 rest = ff_turn(&c->axes, ff_corner_offset(k));
    c->moved[k] = ff_add(ff_sub(ff_turn(&after, ff_mul(ff_turn(&before, rest), stretches)), rest),
                         uniform3(seed, -noise, noise));
  }
}

static void forces_of(const one_cell *c, ff_law law, unsigned lanes, ff_float4 forces[9]) {
  ff_float4 moved[9] = {0};
  memset(forces, 0, sizeof moved);
  for (int k = 0; k < 8; k++) moved[k + 1] = ff_pack(c->moved[k], 0);
  ff_element_work work = {
      &c->block, 1, law, .seconds = 1, .hardening = (float)HARDENING, .moved = moved, .impulses = forces};
  for (int axis = 0; axis < 3; axis++) work.axes[axis] = ff_pack(c->axes.axis[axis], 0);
  ff_element_kernel_of(lanes)(&work, &(ff_extremes){0});
}

static double minus_log(double volume) {
  double under = volume / FF_LEAST_VOLUME - 1;
  return under >= 0 ? -log(volume) : -log((double)FF_LEAST_VOLUME) - under + under * under / 2;
}

static double law_energy(ff_law law, const ff_basis *gradient) {
  const ff_vec3 *f = gradient->axis;
  double first = 0, second = 0, strain_squared = 0, volume = ff_dot(f[0], ff_cross(f[1], f[2]));
  for (int i = 0; i < 3; i++) {
    first += ff_square(f[i]);
    second += ff_square(ff_cross(f[i], f[(i + 1) % 3]));
    for (int k = 0; k < 3; k++) strain_squared += pow((ff_dot(f[i], f[k]) - (i == k)) / 2, 2);
  }
  double swelling = LAMBDA / 2 * (volume - 1) * (volume - 1);
  if (law == FF_LAW_STVK) return MU * strain_squared + LAMBDA / 2 * pow((first - 3) / 2, 2);
  if (law == FF_LAW_NEO_HOOKEAN) return MU / 2 * (first - 3) + MU * minus_log(volume) + swelling;
  return MU * (3 * (first - 3) / 8 + (second - 3) / 8 + 0.75 * minus_log(volume) - 0.5 * (volume - 1)) +
         swelling;
}

static double energy_of(const one_cell *c, ff_law law) {
  ff_basis gradient = c->axes, unused;
  double warp = 0;
  for (int axis = 0; axis < 3; axis++) {
    ff_vec3 sum = {0};
    for (int i = 0; i < 4; i++) {
      ff_vec3 edge = ff_sub(c->moved[ff_edge_start(axis, i) | 1 << axis], c->moved[ff_edge_start(axis, i)]);
      gradient.axis[axis] = ff_along(gradient.axis[axis], edge, c->block.weights[axis][i][0]);
      sum = ff_add(sum, edge);
      warp += ff_square(edge);
    }
    warp -= ff_square(sum) / 4;
  }
  double gentle = ff_min(warp, (FF_MOST_HARDENING - 1) / HARDENING);
  return law_energy(law, &gradient) +
         2 * (LAMBDA + 2 * MU) * ff_resist_crushing(&gradient, ff_least_stretch(law), &unused) +
         BENDING / 2 * (gentle + HARDENING * gentle * gentle / 2 + FF_MOST_HARDENING * (warp - gentle));
}

static void check_gradient(one_cell c, ff_law law) {
  ff_float4 forces[FF_COUNT(WIDTHS)][9];
  for (size_t i = 0; i < FF_COUNT(WIDTHS); i++) forces_of(&c, law, WIDTHS[i], forces[i]);
  for (int i = 0; i < 24; i++) {
    double *coordinate = &c.moved[i / 3].at[i % 3], was = *coordinate;
    *coordinate = was + 1e-5;
    double above = energy_of(&c, law);
    *coordinate = was - 1e-5;
    double slope = (above - energy_of(&c, law)) / 2e-5;
    *coordinate = was;
    for (size_t k = 0; k < FF_COUNT(WIDTHS); k++)
      assert_near(forces[k][1 + i / 3][i % 3], -slope, 2e-4 * (1 + fabs(slope)));
  }
}

TEST(forces_are_the_gradient_of_each_energy) {
  /* Gently strained, crushed, inside out, and pulled taut. */
  static const ff_vec3 STRETCHES[] = {
      {{1.1, 0.95, 1}}, {{1.6, 0.7, 1.2}}, {{1.3, 0.15, 0.9}}, {{1.2, -0.4, 0.9}}, {{3.4, 0.8, 0.7}}};
  uint64_t seed = 1;
  for (int trial = 0; trial < 90; trial++) {
    one_cell c = random_cell(&seed);
    deform(&c, &seed, STRETCHES[trial / 3 % FF_COUNT(STRETCHES)], trial % 2 ? 0.03 : 0.3);
    check_gradient(c, (ff_law)(trial % FF_LAWS));
  }
}

TEST(a_rigid_rotation_gives_no_force) {
  uint64_t seed = 2;
  for (int trial = 0; trial < 120; trial++) {
    one_cell c = random_cell(&seed);
    deform(&c, &seed, ff_splat(1), 0);
    ff_float4 forces[9];
    forces_of(&c, (ff_law)(trial % FF_LAWS), WIDTHS[trial % FF_COUNT(WIDTHS)], forces);
    for (int k = 1; k < 9; k++) assert_near(ff_length(ff_unpack(forces[k])), 0, 1e-5);
  }
}

TEST(every_law_has_the_same_small_strain_moduli) {
  const double strain = 1e-4;
  for (ff_law law = 0; law < FF_LAWS; law++) {
    ff_basis pulled = FF_WORLD_AXES, sheared = FF_WORLD_AXES;
    pulled.axis[0].x += strain;
    sheared.axis[0].y += strain;
    assert_near(2 * law_energy(law, &pulled) / (strain * strain), LAMBDA + 2 * MU, 0.01);
    assert_near(2 * law_energy(law, &sheared) / (strain * strain), MU, 0.01);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(forces_are_the_gradient_of_each_energy),
      cmocka_unit_test(a_rigid_rotation_gives_no_force),
      cmocka_unit_test(every_law_has_the_same_small_strain_moduli),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
