#include "server/training/trail.h"

#include <stdlib.h>

#include "server/base/alloc.h"

static const double TIE = 1e-9;
/* The likely place goes first, so only where thousands of segments are equally near does this cut a search
 * short.
 */
enum { MOST_VISITS = 1000 };

ff_trail *ff_trail_new(ff_vec3 *points, size_t count) {
  ff_trail *line = FF_NEW(ff_trail);
  *line = (ff_trail){.points = points, .along = ff_alloc(count, sizeof(double)), .count = count, .leaves = 1};
  for (size_t i = 1; i < count; i++) line->along[i] = line->length += ff_distance(points[i - 1], points[i]);
  while (line->leaves < count - 1) line->leaves *= 2;
  line->boxes = ff_alloc(2 * line->leaves, sizeof(ff_box));
  for (size_t i = 0; i < line->leaves; i++)
    line->boxes[line->leaves + i] = i + 1 < count ? ff_box_between(points[i], points[i + 1]) : ff_box_empty();
  for (size_t i = line->leaves - 1; i > 0; i--)
    line->boxes[i] = ff_box_join(line->boxes[2 * i], line->boxes[2 * i + 1]);
  return line;
}

void ff_trail_free(ff_trail *line) {
  if (!line) return;
  free(line->points);
  free(line->along);
  free(line->boxes);
  free(line);
}

typedef struct {
  const ff_trail *line;
  ff_vec3 point;
  double from, to;
  ff_trail_place best;
  int visits;
} search;

static void try_segment(search *s, size_t index) {
  ff_vec3 start = s->line->points[index], way = ff_unit(ff_sub(s->line->points[index + 1], start));
  const double *ends = s->line->along + index;
  double along = ff_clamp(ends[0] + ff_dot(ff_sub(s->point, start), way), ff_max(ends[0], s->from),
                          ff_min(ends[1], s->to));
  double distance = ff_distance(s->point, ff_along(start, way, along - ends[0]));
  if (distance < s->best.distance - TIE || (distance < s->best.distance + TIE && along < s->best.along))
    s->best = (ff_trail_place){along, distance};
}

static double gap_to(const search *s, size_t node) {
  return ff_distance(s->point, ff_box_clamp(s->line->boxes[node], s->point));
}

/* The node holds `span` segments from `first`. */
static void descend(search *s, size_t node, size_t first, size_t span) {
  const ff_trail *line = s->line;
  size_t last = line->count - 1;
  if (first >= last || line->along[first] > s->to ||
      line->along[first + span < last ? first + span : last] < s->from)
    return;
  if (++s->visits > MOST_VISITS) return;
  if (span == 1) {
    try_segment(s, first);
    return;
  }
  double gaps[] = {gap_to(s, 2 * node), gap_to(s, 2 * node + 1)};
  size_t side = gaps[1] < gaps[0];
  for (int turn = 0; turn < 2; turn++, side ^= 1)
    if (gaps[side] < s->best.distance + TIE) descend(s, 2 * node + side, first + side * span / 2, span / 2);
}

ff_trail_place ff_trail_nearest(const ff_trail *line, ff_vec3 point, double from, double to, double likely) {
  search s = {line, point, from, to, {from, FF_FAR}, 0};
  try_segment(&s, ff_trail_segment(line, likely));
  descend(&s, 1, 0, line->leaves);
  return s.best;
}

size_t ff_trail_segment(const ff_trail *line, double along) {
  size_t low = 0, high = line->count - 1;
  while (high - low > 1) {
    size_t middle = (low + high) / 2;
    *(line->along[middle] <= along ? &low : &high) = middle;
  }
  return low;
}
