/* Compiled for each FF_LANES, one cell to a lane. */
#include "server/tissue/elements.h"

#include <string.h>

#include "server/bodies/wide.h"

#define KERNEL_OF(lanes) ff_elements_##lanes
#define KERNEL(lanes) KERNEL_OF(lanes)
#define UNROLLED _Pragma("GCC unroll 16")

/* The share of the shear modulus that Mooney-Rivlin's second invariant carries. */
static const float SECOND_SHARE = 0.25F;

typedef struct {
  wide3 column[3];
} matrix;

typedef struct {
  wide lengths, areas, swelling;
  bool crushed;
} wide_extremes;

WIDE wide load(const float *from) {
  wide a;
  memcpy(&a, from, sizeof a);
  return a;
}

WIDE float largest(wide a) {
  float lanes[FF_LANES], most = 0;
  memcpy(lanes, &a, sizeof a);
  for (int i = 0; i < FF_LANES; i++) most = lanes[i] > most ? lanes[i] : most;
  return most;
}

WIDE wide3 plus(wide3 a, wide3 b) { return (wide3){a.x + b.x, a.y + b.y, a.z + b.z}; }

WIDE wide3 read_points(const ff_float4 *points, const uint32_t *offsets) {
  records from;
  UNROLLED for (int i = 0; i < FF_LANES; i++) from.at[i] = (char *)points + offsets[i];
  return gather(&from, 0).xyz;
}

/* Lanes may name the same point, so they are added one by one. */
WIDE void add_to_points(ff_float4 *points, const uint32_t *offsets, wide3 a) {
  ff_float4 rows[FF_LANES];
  records to;
  UNROLLED for (int i = 0; i < FF_LANES; i++) to.at[i] = (char *)&rows[i];
  scatter(&to, 0, a, splat(0));
  UNROLLED for (int i = 0; i < FF_LANES; i++) * (ff_float4 *)((char *)points + offsets[i]) += rows[i];
}

/* Rare, so one lane at a time. */
static __attribute__((noinline, cold)) matrix crushing_stress(matrix gradient, wide crushed, float least) {
  float in[3][3][FF_LANES], out[3][3][FF_LANES] = {0}, chosen[FF_LANES];
  memcpy(in, &gradient, sizeof in);
  memcpy(chosen, &crushed, sizeof chosen);
  for (int lane = 0; lane < FF_LANES; lane++) {
    if (chosen[lane] == 0) continue;
    ff_basis one, stress;
    for (int i = 0; i < 9; i++) one.axis[i / 3].at[i % 3] = in[i / 3][i % 3][lane];
    ff_resist_crushing(&one, least, &stress);
    for (int i = 0; i < 9; i++) out[i / 3][i % 3][lane] = (float)stress.axis[i / 3].at[i % 3];
  }
  memcpy(&gradient, out, sizeof out);
  return gradient;
}

/* The first Piola-Kirchhoff stress, in the units of `mu` and `lambda`. Every law's has the form
 * F (a I + b C) + p cof F, with C = FᵀF. */
WIDE matrix stress_of(ff_law law, matrix gradient, wide mu, wide lambda, wide_extremes *extremes) {
  const wide3 *f = gradient.column;
  wide3 cofactor[3] = {cross(f[1], f[2]), cross(f[2], f[0]), cross(f[0], f[1])};
  wide xx = dot(f[0], f[0]), yy = dot(f[1], f[1]), zz = dot(f[2], f[2]);
  wide yz = dot(f[1], f[2]), zx = dot(f[2], f[0]), xy = dot(f[0], f[1]);
  wide volume = dot(f[0], cofactor[0]), swelling = volume - 1, lengths = xx + yy + zz;
  wide areas = xx * yy + yy * zz + zz * xx - (xy * xy + yz * yz + zx * zx);

  /* The slope of -ln J, continued in a straight line where J is too small to have one. */
  wide inverse = 1 / greater(volume, splat(FF_LEAST_VOLUME)), squeeze = inverse * (2 - volume * inverse);
  wide a = mu, b = splat(0), p = lambda * swelling - mu * squeeze;
  if (law == FF_LAW_STVK) {
    a = 0.5F * lambda * (lengths - 3) - mu;
    b = mu;
  } else if (law == FF_LAW_MOONEY_RIVLIN) {
    a = mu * (1 - SECOND_SHARE + SECOND_SHARE * lengths);
    b = -SECOND_SHARE * mu;
    p = lambda * swelling - mu * ((1 - SECOND_SHARE) * squeeze + 2 * SECOND_SHARE);
  }
  wide c[3][3] = {{xx, xy, zx}, {xy, yy, yz}, {zx, yz, zz}};
  matrix stress;
  UNROLLED for (int i = 0; i < 3; i++) {
    wide3 column = times(f[i], a);
    if (law != FF_LAW_STVK) column = along(column, cofactor[i], p);
    if (law != FF_LAW_NEO_HOOKEAN)
      column = along(column, along(along(times(f[0], c[i][0]), f[1], c[i][1]), f[2], c[i][2]), b);
    stress.column[i] = column;
  }

  extremes->lengths = greater(extremes->lengths, lengths);
  extremes->areas = greater(extremes->areas, areas);
  extremes->swelling = greater(extremes->swelling, greater(swelling, -swelling));
  /* Every stretch is above s if the cell is upright and the invariants of C - s² I are all positive. */
  float least = ff_least_stretch(law), s = least * least;
  wide margin =
      lesser(lesser(volume, lengths - 3 * s),
             lesser(areas - 2 * s * lengths + 3 * s * s, volume * volume - s * (areas - s * (lengths - s))));
  margin = lesser(margin, FF_MOST_STRETCH * FF_MOST_STRETCH - lengths);
  if (__builtin_expect(any(margin < 0), 0)) {
    matrix extra = crushing_stress(gradient, lesser(margin, splat(0)), least);
    UNROLLED for (int i = 0; i < 3; i++) stress.column[i] =
        along(stress.column[i], extra.column[i], 2 * (lambda + 2 * mu));
    extremes->crushed = true;
  }
  return stress;
}

WIDE void push_cells(const ff_element_work *work, ff_law law, const ff_block *block, size_t lane,
                     wide_extremes *extremes) {
  wide3 corners[8], edges[3][4], impulses[8];
  UNROLLED for (int i = 0; i < 8; i++) corners[i] = read_points(work->moved, block->corners[i] + lane);
  matrix gradient;
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    wide3 sum;
    UNROLLED for (int i = 0; i < 4; i++) {
      int start = ff_edge_start(axis, i);
      wide weight = load(block->weights[axis][i] + lane);
      edges[axis][i] = minus(corners[start | 1 << axis], corners[start]);
      sum = i ? along(sum, edges[axis][i], weight) : times(edges[axis][i], weight);
    }
    ff_float4 rest = work->axes[axis];
    gradient.column[axis] = (wide3){sum.x + rest[0], sum.y + rest[1], sum.z + rest[2]};
  }

  matrix stress = stress_of(law, gradient, load(block->shear + lane) * work->seconds,
                            load(block->dilation + lane) * work->seconds, extremes);
  wide warp = splat(0);
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    wide3 *edge = edges[axis],
          mean = times(plus(plus(edge[0], edge[1]), plus(edge[2], edge[3])), splat(0.25F));
    UNROLLED for (int i = 0; i < 4; i++) edge[i] = minus(edge[i], mean);
    warp += (dot(edge[0], edge[0]) + dot(edge[1], edge[1])) + (dot(edge[2], edge[2]) + dot(edge[3], edge[3]));
  }
  wide bending = load(block->bending + lane) * work->seconds *
                 lesser(1 + warp * work->hardening, splat(FF_MOST_HARDENING));
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    UNROLLED for (int i = 0; i < 4; i++) {
      int start = ff_edge_start(axis, i), end = start | 1 << axis;
      wide3 pull =
          along(times(edges[axis][i], bending), stress.column[axis], load(block->weights[axis][i] + lane));
      impulses[start] = axis ? plus(impulses[start], pull) : pull;
      impulses[end] = axis ? minus(impulses[end], pull) : (wide3){-pull.x, -pull.y, -pull.z};
    }
  }
  UNROLLED for (int i = 0; i < 8; i++) add_to_points(work->impulses, block->corners[i] + lane, impulses[i]);
}

WIDE void push_all(ff_element_work work, ff_law law, ff_extremes *extremes) {
  wide_extremes found = {splat(extremes->lengths), splat(extremes->areas), splat(extremes->swelling),
                         extremes->crushed};
  for (size_t cell = 0; cell < work.cell_count; cell += FF_LANES)
    push_cells(&work, law, &work.blocks[cell / FF_BLOCK_CELLS], cell % FF_BLOCK_CELLS, &found);
  *extremes =
      (ff_extremes){largest(found.lengths), largest(found.areas), largest(found.swelling), found.crushed};
}

void KERNEL(FF_LANES)(const ff_element_work *work, ff_extremes *extremes) {
  if (work->law == FF_LAW_STVK)
    push_all(*work, FF_LAW_STVK, extremes);
  else if (work->law == FF_LAW_NEO_HOOKEAN)
    push_all(*work, FF_LAW_NEO_HOOKEAN, extremes);
  else
    push_all(*work, FF_LAW_MOONEY_RIVLIN, extremes);
}
