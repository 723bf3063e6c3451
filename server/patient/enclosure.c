#include "server/patient/enclosure.h"

#include <stdlib.h>

#include "server/mesher/sets.h"
#include "server/patient/multigrid.h"

static int by_hole(const void *left, const void *right) {
  const ff_rim_edge *a = left, *b = right;
  return (a->hole > b->hole) - (a->hole < b->hole);
}

/* An edge is on a rim as often as more triangles run along it one way than the other. */
ff_enclosure ff_enclosure_of(ff_shell shell) {
  size_t count = 3 * shell.triangle_count;
  uint32_t *first = ff_shell_weld(shell), *lows = ff_alloc(count, sizeof *lows),
           *highs = ff_alloc(count, sizeof *highs);
  for (size_t i = 0; i < count; i++) {
    uint32_t from = first[shell.indices[i]], to = first[shell.indices[i - i % 3 + (i + 1) % 3]];
    lows[i] = from < to ? from : to;
    highs[i] = from < to ? to : from;
  }
  ff_groups edges = ff_groups_of(lows, count, (uint32_t)shell.vertex_count);
  int32_t *balance = ff_alloc(shell.vertex_count, sizeof *balance);
  uint32_t *holes = ff_sets_new(shell.vertex_count);
  FF_LIST(ff_rim_edge) rim = {0};
  for (uint32_t low = 0; low < shell.vertex_count; low++) {
    for (uint32_t i = edges.starts[low]; i < edges.starts[low + 1]; i++)
      balance[highs[edges.members[i]]] += first[shell.indices[edges.members[i]]] == low ? 1 : -1;
    balance[low] = 0;
    for (uint32_t i = edges.starts[low]; i < edges.starts[low + 1]; i++) {
      uint32_t high = highs[edges.members[i]];
      if (balance[high]) ff_sets_join(holes, low, high);
      for (; balance[high] > 0; balance[high]--) FF_PUSH(rim, (ff_rim_edge){low, high, 0});
      for (; balance[high] < 0; balance[high]++) FF_PUSH(rim, (ff_rim_edge){high, low, 0});
    }
  }
  for (size_t i = 0; i < rim.count; i++) rim.items[i].hole = ff_sets_find(holes, rim.items[i].from);
  if (rim.count) qsort(rim.items, rim.count, sizeof *rim.items, by_hole);
  void *used[] = {first, lows, highs, edges.starts, edges.members, balance, holes};
  for (size_t i = 0; i < FF_COUNT(used); i++) free(used[i]);
  return (ff_enclosure){shell, rim.items, rim.count};
}

double ff_enclosure_volume(const ff_enclosure *enclosure, const float *positions) {
  ff_shell shell = enclosure->shell;
  const ff_rim_edge *rim = enclosure->rim;
  shell.positions = positions;
  ff_vec3 apex = ff_shell_vertex(shell, 0);
  double volume = ff_shell_volume(shell, apex);
  for (size_t i = 0, next; i < enclosure->rim_count; i = next) {
    ff_vec3 sum = ff_splat(0), area = ff_splat(0);
    for (next = i; next < enclosure->rim_count && rim[next].hole == rim[i].hole; next++) {
      ff_vec3 from = ff_sub(ff_shell_vertex(shell, rim[next].from), apex);
      sum = ff_add(sum, from);
      area = ff_add(area, ff_cross(ff_sub(ff_shell_vertex(shell, rim[next].to), apex), from));
    }
    volume += ff_dot(sum, area) / (6 * (double)(next - i));
  }
  return volume;
}
