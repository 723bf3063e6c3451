#include "server/patient/elastic.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { REMEMBERED = 5, MOST_HALVINGS = 5, FIRST_TURNS = 5 };
/* The energy's curvature lies between about 1 and 12 times Laplace's operator. */
static const float FIRST_GUESS = 0.09F;

/* Four cells of one parity, a lane each. Unused lanes repeat the first, and weigh nothing. */
struct ff_cell_batch {
  ff_four turn[4], stiffness, fills[FF_CELL_TETS], rest_volume;
  uint32_t corners[8][4];
  uint8_t regions[4], count, parity;
};

/* Limited-memory BFGS, with a multigrid cycle as its first guess at the inverse curvature. */
typedef struct ff_descent {
  ff_four *gradient, *way, *work;
  ff_four *moves[REMEMBERED], *changes[REMEMBERED]; /* newest first */
  double products[REMEMBERED];
  int remembered;
} ff_descent;

typedef struct {
  ff_four x, y, z;
} vectors;

static inline vectors minus(vectors a, vectors b) { return (vectors){a.x - b.x, a.y - b.y, a.z - b.z}; }
static inline vectors plus(vectors a, vectors b, ff_four times) {
  return (vectors){a.x + b.x * times, a.y + b.y * times, a.z + b.z * times};
}
static inline ff_four dots(vectors a, vectors b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline ff_four all(double value) { return (ff_four){0} + (float)value; }
static inline vectors crosses(vectors a, vectors b) {
  return (vectors){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
static inline ff_four roots(ff_four a) {
  return (ff_four){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}

void ff_elastic_add_cell(ff_elastic *elastic, const ff_rig_cell *cell, const uint32_t *slots, ff_quat turn,
                         uint8_t region) {
  size_t *open = &elastic->open[cell->parity];
  if (!*open || elastic->batches.items[*open - 1].count == 4) {
    FF_PUSH(elastic->batches, (ff_cell_batch){.parity = cell->parity});
    *open = elastic->batches.count;
  }
  ff_cell_batch *batch = &elastic->batches.items[*open - 1];
  int own = batch->count++;
  double length = hypot(hypot(turn.x, turn.y), hypot(turn.z, turn.w));
  for (int lane = own; lane < 4; lane++) {
    for (int k = 0; k < 8; k++) batch->corners[k][lane] = slots[cell->corners[k]];
    for (int k = 0; k < 4; k++) batch->turn[k][lane] = (float)(turn.at[k] / length);
  }
  batch->regions[own] = region;
  batch->stiffness[own] = ff_cell_stiffness(cell);
  for (int tet = 0; tet < FF_CELL_TETS; tet++) {
    batch->fills[tet][own] = (float)cell->fill[tet] / (6 * FF_FULL);
    batch->rest_volume[own] += batch->fills[tet][own] * (tet == FF_CELL_TETS - 1 ? 2.0F : 1.0F);
  }
  elastic->regions[region].rest_volume += batch->rest_volume[own];
}

static inline void axes_of(const ff_four q[4], vectors axes[3]) {
  ff_four x = q[0], y = q[1], z = q[2], w = q[3];
  axes[0] = (vectors){1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w)};
  axes[1] = (vectors){2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w)};
  axes[2] = (vectors){2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y)};
}

/* Turns `q` towards the rotation nearest to the mean deformation. It stays proper in an inverted cell. */
static inline void follow_turn(ff_four q[4], const ff_cell_form *form, const vectors at[8], int rounds,
                               vectors axes[3]) {
  vectors image[3] = {0};
  for (int k = 1; k < 8; k++)
    for (int axis = 0; axis < 3; axis++)
      image[axis] = plus(image[axis], at[k], all(form->slopes[k].at[axis]));
  ff_four gain =
      0.433F / roots(dots(image[0], image[0]) + dots(image[1], image[1]) + dots(image[2], image[2]) + 1e-6F);
  for (axes_of(q, axes); rounds-- > 0; axes_of(q, axes)) {
    vectors spin = {0}, part = {q[0], q[1], q[2]};
    for (int axis = 0; axis < 3; axis++) spin = plus(spin, crosses(axes[axis], image[axis]), gain);
    ff_four w = q[3] - dots(spin, part);
    part = plus(plus(part, spin, q[3]), crosses(spin, part), all(1));
    ff_four scale = 1 / roots(dots(part, part) + w * w);
    q[0] = part.x * scale, q[1] = part.y * scale, q[2] = part.z * scale, q[3] = w * scale;
  }
}

static inline ff_four shape_energy(const ff_cell_batch *batch, const ff_cell_form *form, const vectors at[8],
                                   const vectors axes[3], vectors gradient[8]) {
  vectors off[8];
  for (int k = 0; k < 8; k++) {
    off[k] = at[k];
    for (int axis = 0; axis < 3; axis++)
      if (k >> axis & 1) off[k] = plus(off[k], axes[axis], all(-form->corners[7].at[axis]));
  }
  ff_four energy = {0};
  for (int edge = 0; edge < FF_CELL_EDGES; edge++) {
    int a = form->edges[edge][0], b = form->edges[edge][1];
    vectors strain = minus(off[a], off[b]);
    ff_four pull = batch->stiffness * form->pulls[a][b];
    energy += pull * dots(strain, strain);
    gradient[a] = plus(gradient[a], strain, 2 * pull);
    gradient[b] = plus(gradient[b], strain, -2 * pull);
  }
  return energy;
}

/* One volume for the whole cell, so that its tetrahedra do not lock. */
static inline ff_four volume_of(const ff_cell_batch *batch, const vectors at[8], vectors slopes[8]) {
  ff_four volume = {0};
  for (int tet = 0; tet < FF_CELL_TETS; tet++) {
    const uint8_t *corners = FF_CELL_CUT[batch->parity][tet];
    vectors edges[3];
    for (int k = 0; k < 3; k++) edges[k] = minus(at[corners[k + 1]], at[corners[0]]);
    for (int k = 1; k < 4; k++) {
      vectors face = crosses(edges[k % 3], edges[(k + 1) % 3]);
      slopes[corners[k]] = plus(slopes[corners[k]], face, batch->fills[tet]);
      slopes[corners[0]] = plus(slopes[corners[0]], face, -batch->fills[tet]);
      if (k == 1) volume += batch->fills[tet] * dots(face, edges[0]);
    }
  }
  return volume;
}

static void evaluate_batch(ff_elastic *elastic, ff_cell_batch *batch, int turns, ff_four *out) {
  const ff_cell_form *form = &elastic->forms[batch->parity];
  vectors at[8], axes[3], gradient[8] = {0}, slopes[8] = {0};
  for (int k = 0; k < 8; k++) {
    ff_four p[4];
    for (int lane = 0; lane < 4; lane++)
      p[lane] = elastic->positions[batch->corners[k][lane]] - elastic->positions[batch->corners[0][lane]];
    at[k] = (vectors){{p[0][0], p[1][0], p[2][0], p[3][0]},
                      {p[0][1], p[1][1], p[2][1], p[3][1]},
                      {p[0][2], p[1][2], p[2][2], p[3][2]}};
  }
  follow_turn(batch->turn, form, at, turns, axes);
  ff_four energy = shape_energy(batch, form, at, axes, gradient);
  ff_four growth = volume_of(batch, at, slopes) - batch->rest_volume;
  ff_four tension = FF_FLESH_LAMBDA * growth / (batch->rest_volume + 0.01F);
  energy += tension * growth / 2;
  for (int lane = 0; lane < batch->count; lane++) {
    ff_region *region = &elastic->regions[batch->regions[lane]];
    region->growth += growth[lane];
    region->energy += energy[lane];
    tension[lane] -= (float)region->pressure;
  }
  for (int k = 0; k < 8; k++) {
    vectors sum = plus(gradient[k], slopes[k], tension);
    for (int lane = 0; lane < 4; lane++)
      out[batch->corners[k][lane]] += (ff_four){sum.x[lane], sum.y[lane], sum.z[lane], 0};
  }
}

/* The energy less the pressures' work, with its gradient. */
static double evaluate(ff_elastic *elastic, int turns) {
  ff_four *gradient = elastic->descent->gradient;
  memset(gradient, 0, elastic->node_count * sizeof *gradient);
  for (int i = 0; i < FF_MAX_BONES; i++) elastic->regions[i].growth = elastic->regions[i].energy = 0;
  for (size_t i = 0; i < elastic->batches.count; i++)
    evaluate_batch(elastic, &elastic->batches.items[i], turns, gradient);
  double total = 0;
  for (const ff_region *region = elastic->regions; region < elastic->regions + FF_MAX_BONES; region++)
    total += region->energy - region->pressure * region->growth;
  return total;
}

static double inner(const ff_four *a, const ff_four *b, size_t count) {
  double sums[4];
  ff_dot_lanes(a, b, count, sums);
  return sums[0] + sums[1] + sums[2];
}

static void add_times(ff_four *to, const ff_four *from, double times, size_t count) {
  for (size_t i = 0; i < count; i++) to[i] += (float)times * from[i];
}

/* Uphill. */
static void find_way(ff_descent *d, ff_multigrid *grid, size_t count) {
  double shares[REMEMBERED];
  memcpy(d->work, d->gradient, count * sizeof *d->work);
  for (int i = 0; i < d->remembered; i++) {
    shares[i] = inner(d->moves[i], d->work, count) / d->products[i];
    add_times(d->work, d->changes[i], -shares[i], count);
  }
  ff_multigrid_cycle(grid, d->work, d->way);
  for (size_t i = 0; i < count; i++) d->way[i] *= FIRST_GUESS;
  for (int i = d->remembered; i-- > 0;)
    add_times(d->way, d->moves[i], shares[i] - inner(d->changes[i], d->way, count) / d->products[i], count);
}

/* `work` holds the gradient from before the move. */
static void remember(ff_descent *d, double step, size_t count) {
  for (size_t i = 0; i < count; i++) d->way[i] *= (float)-step, d->work[i] = d->gradient[i] - d->work[i];
  double product = inner(d->way, d->work, count);
  if (!(product > 0)) return;
  ff_four *spare[] = {d->moves[REMEMBERED - 1], d->changes[REMEMBERED - 1]};
  for (int i = REMEMBERED; --i;)
    d->moves[i] = d->moves[i - 1], d->changes[i] = d->changes[i - 1], d->products[i] = d->products[i - 1];
  d->moves[0] = d->way, d->changes[0] = d->work, d->products[0] = product;
  d->way = spare[0], d->work = spare[1];
  d->remembered += d->remembered < REMEMBERED;
}

static bool descend(ff_elastic *elastic, double *energy) {
  ff_descent *d = elastic->descent;
  size_t count = elastic->free_count;
  find_way(d, elastic->grid, count);
  double slope = inner(d->way, d->gradient, count), taken = 0;
  if (!(slope > 0 && slope < FF_FAR)) return false;
  memcpy(d->work, d->gradient, count * sizeof *d->work);
  for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
    double step = ldexp(1, -halvings);
    add_times(elastic->positions, d->way, taken - step, count);
    taken = step;
    double tried = evaluate(elastic, 1);
    if (tried < *energy - 1e-4 * step * slope) {
      *energy = tried;
      remember(d, step, count);
      return true;
    }
  }
  add_times(elastic->positions, d->way, taken, count);
  *energy = evaluate(elastic, 1);
  d->remembered = 0;
  return false;
}

static ff_descent *new_descent(const ff_elastic *elastic) {
  ff_descent *d = FF_NEW(ff_descent);
  d->gradient = ff_alloc(elastic->node_count, sizeof(ff_four));
  for (int i = 0; i <= REMEMBERED; i++) {
    *(i < REMEMBERED ? &d->moves[i] : &d->way) = ff_alloc(elastic->free_count, sizeof(ff_four));
    *(i < REMEMBERED ? &d->changes[i] : &d->work) = ff_alloc(elastic->free_count, sizeof(ff_four));
  }
  return d;
}

double ff_elastic_settle(ff_elastic *elastic, int steps) {
  int turns = elastic->descent ? 1 : FIRST_TURNS;
  if (!elastic->descent) elastic->descent = new_descent(elastic);
  double before = evaluate(elastic, turns), energy = before, stored = 0;
  while (steps-- > 0 && descend(elastic, &energy)) continue;
  for (int i = 0; i < FF_MAX_BONES; i++) stored += elastic->regions[i].energy;
  return stored > 0 ? (before - energy) / stored : 0;
}

void ff_elastic_free(ff_elastic *elastic) {
  ff_descent *d = elastic->descent;
  for (int i = 0; d && i < REMEMBERED; i++) free(d->moves[i]), free(d->changes[i]);
  if (d) free(d->gradient), free(d->way), free(d->work);
  free(d);
  free(elastic->batches.items);
  free(elastic->positions);
  ff_multigrid_free(elastic->grid);
}
