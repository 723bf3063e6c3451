#include "server/mesher/shell.h"

#include <stdlib.h>
#include <string.h>

#include "server/base/alloc.h"

ff_box ff_shell_bounds(ff_shell shell) {
  ff_box bounds = ff_box_empty();
  for (size_t i = 0; i < 3 * shell.triangle_count; i++)
    bounds = ff_box_with(bounds, ff_shell_vertex(shell, shell.indices[i]));
  return bounds;
}

double ff_shell_volume(ff_shell shell, ff_vec3 apex) {
  double sum = 0;
  for (size_t i = 0; i < shell.triangle_count; i++)
    sum += ff_dot(ff_shell_area(shell, i), ff_sub(ff_shell_corner(shell, i, 0), apex));
  return sum / 6;
}

static uint64_t hash_of(const float *position) {
  uint64_t hash = 0;
  for (int axis = 0; axis < 3; axis++) {
    float value = position[axis] + 0.0F; /* minus zero is zero */
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    hash = (hash ^ bits) * 0x9E3779B97F4A7C15U;
    hash ^= hash >> 32;
  }
  return hash;
}

uint32_t *ff_shell_weld(ff_shell shell) {
  size_t slots = 2 * shell.vertex_count + 1;
  uint32_t *table = ff_alloc(slots, sizeof *table), *first = ff_alloc(shell.vertex_count, sizeof *first);
  for (size_t i = 0; i < shell.vertex_count; i++) {
    size_t slot = hash_of(shell.positions + 3 * i) % slots;
    while (table[slot] && ff_distance(ff_shell_vertex(shell, table[slot] - 1), ff_shell_vertex(shell, i)) > 0)
      slot = (slot + 1) % slots;
    if (!table[slot]) table[slot] = (uint32_t)i + 1;
    first[i] = table[slot] - 1;
  }
  free(table);
  return first;
}
