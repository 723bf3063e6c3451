/* Measures of a triangle surface. */
#pragma once
#include "server/mesher/mesher.h"

static inline ff_vec3 ff_shell_vertex(ff_shell shell, size_t vertex) {
  return ff_load(shell.positions + 3 * vertex);
}
static inline ff_vec3 ff_shell_corner(ff_shell shell, size_t triangle, int corner) {
  return ff_shell_vertex(shell, shell.indices[3 * triangle + corner]);
}
/* Twice the triangle's area, along its normal. */
static inline ff_vec3 ff_shell_area(ff_shell shell, size_t triangle) {
  ff_vec3 first = ff_shell_corner(shell, triangle, 0);
  return ff_cross(ff_sub(ff_shell_corner(shell, triangle, 1), first),
                  ff_sub(ff_shell_corner(shell, triangle, 2), first));
}

/* Around the vertices that triangles use. */
ff_box ff_shell_bounds(ff_shell shell);
/* Of the cones from `apex` to the triangles: negative if they face inwards. */
double ff_shell_volume(ff_shell shell, ff_vec3 apex);
/* For each vertex, the first one at the same place. Free the result. */
uint32_t *ff_shell_weld(ff_shell shell);
