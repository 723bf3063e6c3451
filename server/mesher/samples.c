#include "server/mesher/samples.h"

#include <math.h>
#include <stdlib.h>

#include "server/base/alloc.h"
#include "server/mesher/shell.h"

enum { MAX_CROSSINGS = 40000000, MAX_ROWS = 400000000 };
/* In steps. Lines are nudged off the grid, where modellers put edges. */
static const double NUDGE_U = 1.2345e-5, NUDGE_V = 2.7183e-5, SAME_DEPTH = 2e-4;

typedef struct {
  uint32_t line;
  float depth;
  int way; /* 1 into a surface that faces outwards, -1 out of it, 0 for both at once */
} crossing;

typedef struct {
  FF_LIST(crossing) found;
  size_t rows;
} crossings;

static int by_line_and_depth(const void *left, const void *right) {
  const crossing *a = left, *b = right;
  if (a->line != b->line) return a->line < b->line ? -1 : 1;
  return (a->depth > b->depth) - (a->depth < b->depth);
}

/* The corners are in steps, with the lines along z. An edge gives the same x from both its triangles, so no
 * line slips between them. */
static void cross_triangle(crossings *out, const ff_vec3 corners[3], uint32_t width, uint32_t height) {
  double facing = ff_cross(ff_sub(corners[1], corners[0]), ff_sub(corners[2], corners[0])).z;
  ff_box box = ff_box_with(ff_box_between(corners[0], corners[1]), corners[2]);
  int64_t last_row = (int64_t)ff_clamp(floor(box.max.y), -1, height - 1.0);
  for (int64_t y = (int64_t)ff_clamp(ceil(box.min.y), 0, height); y <= last_row; y++, out->rows++) {
    ff_vec3 ends[2];
    int count = 0;
    for (int edge = 0; edge < 3; edge++) {
      ff_vec3 a = corners[edge], b = corners[(edge + 1) % 3], low = a.y < b.y ? a : b,
              high = a.y < b.y ? b : a;
      if (low.y <= y && y < high.y && count < 2)
        ends[count++] = ff_lerp(low, high, (y - low.y) / (high.y - low.y));
    }
    if (count < 2) continue;
    ff_vec3 left = ends[ends[1].x < ends[0].x], right = ends[ends[1].x >= ends[0].x];
    for (int64_t x = (int64_t)ff_clamp(ceil(left.x), 0, width); x < right.x && x < width; x++) {
      double depth = left.z + (right.z - left.z) * (x - left.x) / (right.x - left.x);
      FF_PUSH(out->found, (crossing){(uint32_t)(x + y * width), (float)depth, facing < 0 ? 1 : -1});
    }
  }
}

/* Makes one crossing of those at one depth: doubled triangles, or two solids that abut. */
static size_t merge_coincident(crossing *line, size_t count) {
  size_t kept = 0;
  for (size_t i = 0, next; i < count; i = next) {
    int sum = 0;
    for (next = i; next < count && line[next].depth - line[i].depth < SAME_DEPTH; next++)
      sum += line[next].way;
    line[kept++] = (crossing){line[i].line, line[i].depth, sum};
  }
  return kept;
}

static bool balances(const crossing *line, size_t count) {
  int sum = 0;
  bool any = false;
  for (size_t i = 0; i < count; i++) sum += line[i].way, any |= line[i].way != 0;
  return any && sum == 0;
}

static void mark_span(ff_samples *samples, int axis, uint32_t line, double from, double to) {
  int u = (axis + 1) % 3;
  uint32_t at[3] = {0}, size = samples->size[axis];
  at[u] = line % samples->size[u];
  at[(axis + 2) % 3] = line / samples->size[u];
  size_t start = ff_samples_index(samples, at);
  at[axis] = 1;
  size_t stride = ff_samples_index(samples, at) - start;
  size_t first = (size_t)ff_clamp(ceil(from), 0, size), end = (size_t)ff_clamp(ceil(to), 0, size);
  for (size_t i = first; i < end; i++) samples->marks[start + i * stride] |= FF_SAMPLE_VOTE << axis;
  if (end > first) samples->marks[start + (end - 1) * stride] |= FF_SAMPLE_GAP << axis;
}

/* By winding number, which merges overlapping shells; by parity where triangles are flipped. */
static void mark_line(ff_samples *samples, int axis, crossing *line, size_t count) {
  count = merge_coincident(line, count);
  bool by_winding = balances(line, count);
  if (!by_winding && count % 2) {
    samples->abstains[axis][line->line] = true;
    return;
  }
  int winding = 0;
  double entered = 0;
  for (size_t i = 0; i < count; i++) {
    bool was_inside = winding != 0;
    winding = by_winding ? winding + line[i].way : !winding;
    if (!was_inside)
      entered = line[i].depth;
    else if (!winding)
      mark_span(samples, axis, line->line, entered, line[i].depth);
  }
}

static bool take_axis(ff_samples *samples, ff_shell shell, int axis) {
  int u = (axis + 1) % 3, v = (axis + 2) % 3;
  samples->abstains[axis] = ff_alloc((size_t)samples->size[u] * samples->size[v], sizeof(bool));
  crossings all = {0};
  bool bounded = true;
  for (size_t i = 0; i < shell.triangle_count && bounded; i++) {
    ff_vec3 corners[3];
    for (int k = 0; k < 3; k++) {
      ff_vec3 at = ff_div(ff_sub(ff_shell_corner(shell, i, k), samples->origin), samples->step);
      corners[k] = ff_v3(at.at[u] + NUDGE_U, at.at[v] + NUDGE_V, at.at[axis]);
    }
    cross_triangle(&all, corners, samples->size[u], samples->size[v]);
    bounded = all.found.count <= MAX_CROSSINGS && all.rows <= MAX_ROWS;
  }
  crossing *found = all.found.items;
  if (bounded && found) {
    qsort(found, all.found.count, sizeof *found, by_line_and_depth);
    for (size_t i = 0, next; i < all.found.count; i = next) {
      for (next = i; next < all.found.count && found[next].line == found[i].line;) next++;
      mark_line(samples, axis, found + i, next - i);
    }
  }
  free(found);
  return bounded;
}

bool ff_samples_take(ff_samples *samples, ff_shell shell, ff_error *error) {
  samples->marks = ff_alloc((size_t)samples->size[0] * samples->size[1], samples->size[2]);
  for (int axis = 0; axis < 3; axis++)
    if (!take_axis(samples, shell, axis)) {
      ff_samples_free(samples);
      return FF_FAIL(error, 422,
                     "The surface has too many layers to be filled: lines through it may cross it %d times "
                     "in all. Remove its inner faces, or choose a lower resolution.",
                     MAX_CROSSINGS);
    }
  return true;
}

void ff_samples_free(ff_samples *samples) {
  free(samples->marks);
  for (int axis = 0; axis < 3; axis++) free(samples->abstains[axis]);
  *samples = (ff_samples){0};
}
