#include <string.h>

#include "server/mesher/sets.h"
#include "tests/unit/mesher/solids.h"
#include "tests/unit/support/testing.h"

static ff_lattice build(const solids *s, ff_lattice_size size) {
  ff_lattice lattice;
  ff_error error = {0};
  if (!ff_lattice_build(&lattice, shell_of(s), size, &error)) fail_msg("%s", error.detail);
  return lattice;
}

static ff_vec3 point_of(const ff_lattice *lattice, ff_embedding at) {
  ff_vec3 sum = {0};
  for (int k = 0; k < 4; k++)
    sum = ff_along(sum, lattice->nodes[lattice->tets[at.tet].nodes[k]], at.weights[k]);
  return sum;
}

TEST(cells_fit_a_box_exactly) {
  solids box = {0};
  add_prism(&box, ff_v3(1, 2, 3), sqrt(0.5), 2.3, 4, 1);
  ff_lattice lattice = build(&box, (ff_lattice_size){.cells = {3, 7, 2}});
  assert_int_equal(lattice.node_count, 4 * 8 * 3);
  assert_int_equal(lattice.tet_count, 5 * 3 * 7 * 2);
  double volume = 0;
  for (size_t i = 0; i < lattice.tet_count; i++) {
    ff_vec3 edges[3];
    for (int k = 0; k < 3; k++)
      edges[k] = ff_sub(lattice.nodes[lattice.tets[i].nodes[k + 1]], lattice.nodes[lattice.tets[i].nodes[0]]);
    volume += ff_dot(ff_cross(edges[0], edges[1]), edges[2]) / 6;
    assert_true(lattice.fill[i] == 1);
  }
  assert_near(volume, 2.3, 1e-6);
  assert_near(lattice.volume, 2.3, 1e-6);
  ff_lattice_free(&lattice);
  free_solids(&box);
}

TEST(dirt_changes_little) {
  solids rod = {0};
  add_prism(&rod, ff_v3(0, 0, 0), 0.1, 0.5, 24, 10);
  double volume = ff_shell_volume(shell_of(&rod), ff_splat(0));
  for (int dirty = 0; dirty < 2; dirty++) {
    ff_lattice lattice = build(&rod, (ff_lattice_size){.tetrahedra = 15000});
    assert_near(lattice.volume / volume, 1, dirty ? 0.02 : 0.005);
    assert_near((double)lattice.tet_count, 15000, 3000);
    ff_lattice_free(&lattice);
    /* Holes, flipped triangles, and a second shell inside the first. */
    uint32_t *indices = rod.indices.items;
    for (size_t i = 0; i + 6 < rod.indices.count; i += 93) {
      uint32_t swapped = indices[i + 3];
      indices[i] = indices[i + 1];
      indices[i + 3] = indices[i + 4], indices[i + 4] = swapped;
    }
    add_prism(&rod, ff_v3(0, 0.1, 0), 0.03, 0.1, 8, 1);
  }
  free_solids(&rod);
}

TEST(what_nearly_touches_stays_apart) {
  solids rods = {0};
  add_prism(&rods, ff_v3(0, 0, 0), 0.05, 0.3, 16, 6);
  size_t half = rods.positions.count / 3;
  add_prism(&rods, ff_v3(0.0985, 0, 0.013), 0.05, 0.3, 16, 6);
  ff_lattice lattice = build(&rods, (ff_lattice_size){.spacing = 0.022});
  uint32_t *parts = ff_sets_new(lattice.node_count);
  for (size_t i = 0; i < 8 * lattice.cell_count; i++)
    ff_sets_join(parts, lattice.cells[i / 8].corners[0], lattice.cells[i / 8].corners[i % 8]);
  assert_int_equal(ff_sets_number(parts, lattice.node_count), 2);
  ff_embedding *found = ff_alloc(2 * half, sizeof *found);
  ff_lattice_embed_shell(&lattice, shell_of(&rods), found);
  for (size_t i = 0; i < 2 * half; i++) {
    assert_int_equal(parts[lattice.tets[found[i].tet].nodes[0]] == parts[lattice.tets[found[0].tet].nodes[0]],
                     i < half);
    assert_true(ff_distance(point_of(&lattice, found[i]), ff_shell_vertex(shell_of(&rods), i)) < 1e-6);
  }
  free(found);
  free(parts);
  ff_lattice_free(&lattice);
  free_solids(&rods);
}

TEST(points_find_their_tetrahedron_or_the_nearest) {
  solids box = {0};
  add_prism(&box, ff_v3(0.5, 0, 0.5), sqrt(0.5), 1, 4, 1);
  ff_lattice lattice = build(&box, (ff_lattice_size){.spacing = 0.2});
  ff_tet_finder finder = ff_tet_finder_new(lattice.nodes, lattice.tets, lattice.tet_count);
  for (int i = 0; i < 600; i++) {
    ff_vec3 point = ff_v3(fmod(i * 0.618, 2) - 0.5, fmod(i * 0.7549, 2) - 0.5, fmod(i * 0.5698, 2) - 0.5);
    ff_vec3 nearest = ff_box_clamp((ff_box){ff_splat(0), ff_splat(1)}, point);
    ff_embedding found =
        i % 2 ? ff_lattice_embed(&lattice, point, ff_splat(0)) : ff_tet_finder_embed(&finder, point);
    assert_true(ff_distance(point_of(&lattice, found), point) < 1e-5);
    assert_true(ff_distance(point_of(&lattice, (ff_embedding){found.tet, {0.25F, 0.25F, 0.25F, 0.25F}}),
                            nearest) < 0.3);
    for (int k = 0; k < 4 && ff_distance(point, nearest) == 0; k++) assert_true(found.weights[k] > -1e-5);
  }
  ff_tet_finder_free(&finder);
  ff_lattice_free(&lattice);
  free_solids(&box);
}

TEST(sheets_and_huge_lattices_are_refused) {
  solids rod = {0};
  add_prism(&rod, ff_v3(0, 0, 0), 1, 1, 5, 1);
  ff_lattice lattice;
  ff_error error = {0};
  assert_false(ff_lattice_build(&lattice, shell_of(&rod), (ff_lattice_size){.spacing = 1e-4}, &error));
  assert_non_null(strstr(error.detail, "lower resolution"));
  rod.indices.count = 3;
  assert_false(ff_lattice_build(&lattice, shell_of(&rod), (ff_lattice_size){.tetrahedra = 1000}, &error));
  assert_non_null(strstr(error.detail, "encloses no volume"));
  free_solids(&rod);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(cells_fit_a_box_exactly),
      cmocka_unit_test(dirt_changes_little),
      cmocka_unit_test(what_nearly_touches_stays_apart),
      cmocka_unit_test(points_find_their_tetrahedron_or_the_nearest),
      cmocka_unit_test(sheets_and_huge_lattices_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
