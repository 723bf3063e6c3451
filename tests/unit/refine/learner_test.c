/* The map's invariants, against brute force that shares no search with the code under test. */
#include <string.h>

#include "protocol/geometry/piece.h"
#include "server/refine/box_tree.h"
#include "server/refine/scouts.h"
#include "tests/unit/support/testing.h"

enum { MESHES = 9, MENDS = 12 };

/* Turned boxes, bumpy ground, loose slivers and duplicates, by the seed's kind. */
static ff_map random_mesh(uint64_t *seed, int kind) {
  test_mesh mesh = {0};
  for (int i = 0; i < 25; i++) {
    ff_vec3 at = uniform3(seed, -4, 4), half = uniform3(seed, 0, kind % 2 ? 1.5 : 0.3);
    add_placed_box(&mesh, placed(at, kind % 3 ? random_turn(seed) : (ff_quat){.w = 1}), ff_scale(half, -1),
                   half);
    ff_vec3 end = ff_add(at, uniform3(seed, -3, 3));
    add_triangle(&mesh, at, end, i % 4 ? ff_add(at, uniform3(seed, -0.2, 0.2)) : end);
    for (int copy = 0; kind == 4 && copy < 3; copy++)
      add_triangle(&mesh, ff_splat(1), ff_v3(2, 1, 0), ff_v3(0, 3, 1));
  }
  for (int cell = 0; cell < 256; cell++) {
    ff_vec3 corners[4];
    for (int i = 0; i < 4; i++) {
      int column = cell % 16 + (i == 1 || i == 2), row = cell / 16 + (i > 1);
      corners[i] = ff_v3(0.5 * column - 4, 0.15 * column - 5 + 0.02 * kind * sin(row * 0.7), 0.5 * row - 4);
    }
    add_quad(&mesh, corners[0], corners[1], corners[2], corners[3]);
  }
  return ff_exact_map(mesh.items, (uint32_t)mesh.count);
}

static double distance_to_triangle(const ff_triangle *triangle, ff_segment segment) {
  return ff_separate_triangle((ff_vec3[]){ff_load(triangle->corner[0]), ff_load(triangle->corner[1]),
                                          ff_load(triangle->corner[2])},
                              segment)
      .distance;
}

static bool map_holds(const ff_map *map, ff_vec3 point) {
  const double margin = 1e-6;
  for (const ff_node *node = map->nodes; node < map->nodes + map->node_count; node++) {
    if (!ff_box_holds(ff_box_grown(ff_node_box(node), ff_splat(margin)), (ff_box){point, point})) continue;
    if (ff_node_kind_of(node) == FF_NODE_BOX) return true;
    if (ff_node_kind_of(node) == FF_NODE_CUT_BOX) {
      const ff_slab *slab = &map->slabs[node->first];
      double height = ff_dot(ff_load(slab->normal), point);
      if (height >= slab->low - margin && height <= slab->high + margin) return true;
    }
    for (uint32_t i = 0; i < ff_node_count(node); i++)
      if (distance_to_triangle(&map->triangles[node->first + i], (ff_segment){point, ff_splat(0)}) <= margin)
        return true;
  }
  return false;
}

static void assert_holds_every_triangle(const ff_map *map, const ff_map *exact, uint64_t *seed) {
  for (const ff_triangle *t = exact->triangles; t < exact->triangles + exact->triangle_count; t++) {
    ff_vec3 share = uniform3(seed, 0, 1), corner = ff_load(t->corner[(int)(share.z * 3)]);
    assert_true(map_holds(map, corner));
    assert_true(map_holds(map, ff_lerp(ff_lerp(ff_load(t->corner[0]), ff_load(t->corner[1]), share.x),
                                       ff_load(t->corner[2]), share.y)));
  }
}

/* The corners of each new box are where it would stick out of the old map first. */
static void assert_shrank(const ff_map *now, const ff_map *before, uint64_t *seed) {
  for (const ff_node *node = now->nodes; node < now->nodes + now->node_count; node++) {
    if (!ff_node_is_box(node)) continue;
    ff_piece piece;
    ff_piece_of_leaf(&piece, now, node, ff_splat(1));
    const ff_polytope *solid = ff_piece_polytope(&piece);
    for (int i = 0; i < solid->count; i++) assert_true(map_holds(before, solid->corners[i]));
    assert_true(
        map_holds(before, ff_lerp(solid->corners[0], solid->corners[solid->count - 1], uniform(seed, 0, 1))));
  }
}

static void catch_up(ff_versioned_map *copy, ff_learner *learner) {
  ff_buffer patch = {0};
  if (ff_learner_publish(learner, &patch)) assert_true(ff_versioned_map_patch(copy, patch.bytes, patch.size));
  ff_buffer_free(&patch);
  const ff_map *map = ff_learner_map(learner);
  assert_int_equal(copy->map.node_count, map->node_count);
  assert_memory_equal(copy->map.nodes, map->nodes, map->node_count * sizeof(ff_node));
  assert_int_equal(ff_count_pieces(&copy->map).boxes, ff_learner_pieces(learner).boxes);
}

static void mend_somewhere(ff_learner *learner, const ff_map *exact, uint64_t *seed, int round) {
  ff_placement unmoved = UNMOVED;
  ff_collider truth = collider_of(exact, unmoved), learned = collider_of(ff_learner_map(learner), unmoved);
  ff_vec3 feet = uniform3(seed, -5, 5);
  while (ff_clearance(&truth, ff_avatar_capsule(feet), 1) <= 0) feet = uniform3(seed, -5, 5);
  ff_witness witness = ff_avatar_witness(&unmoved, feet);
  ff_learner_set_fineness(learner, ff_fineness_for(0.6 / (round + 1), ff_splat(1)));
  ff_mend mend = {ff_box_around(uniform3(seed, -5, 5), ff_splat(3)), &witness, .rooms = round % 2,
                  .sharpen = round % 5 == 4};
  assert_true(ff_learner_mend(learner, &mend));
  assert_false(ff_overlap(ONLY(&learned), ff_avatar_capsule(feet)).started_inside);
}

TEST(the_map_holds_every_triangle_and_only_shrinks) {
  for (int kind = 0; kind < MESHES; kind++) {
    uint64_t seed = (uint64_t)kind;
    ff_map exact = random_mesh(&seed, kind);
    ff_learner *learner = ff_learner_new(&exact);
    ff_versioned_map published = {0};
    catch_up(&published, learner);
    assert_int_equal(published.map.node_count, 1);
    for (int round = 0; round < MENDS; round++) {
      if (round == MENDS / 2) {
        ff_learner_free(learner);
        assert_non_null(learner = ff_learner_restore(&exact, &published));
      }
      mend_somewhere(learner, &exact, &seed, round);
      assert_shrank(ff_learner_map(learner), &published.map, &seed);
      catch_up(&published, learner);
      assert_holds_every_triangle(&published.map, &exact, &seed);
      assert_true(ff_learner_pieces(learner).boxes + published.map.triangle_count <= exact.triangle_count);
    }
    ff_versioned_map_free(&published);
    ff_learner_free(learner);
    ff_map_free(&exact);
  }
}

static double clearance_by_brute_force(const ff_collider *truth, ff_capsule capsule) {
  double least = INFINITY;
  ff_segment core = {ff_add(capsule.feet, ff_v3(0, capsule.height / 2, 0)),
                     ff_v3(0, capsule.height / 2 - capsule.radius, 0)};
  for (const ff_triangle *t = truth->map->triangles; t < truth->map->triangles + truth->map->triangle_count;
       t++) {
    ff_vec3 corners[3];
    for (int i = 0; i < 3; i++) corners[i] = ff_to_world(&truth->placement, ff_load(t->corner[i]));
    least = fmin(least, ff_separate_triangle(corners, core).distance);
  }
  return least - capsule.radius;
}

TEST(a_wholly_mended_map_has_no_leaks_or_ghosts_however_it_is_placed) {
  for (int kind = 0; kind < MESHES; kind++) {
    uint64_t seed = 100 + (uint64_t)kind;
    ff_map exact = random_mesh(&seed, kind);
    ff_placement placement = placed(ff_splat(0), random_turn(&seed));
    if (kind % 2) placement.scale = ff_mul(uniform3(&seed, 0.7, 2), ff_v3(-1, 1, 1));
    ff_learner *learner = ff_learner_new(&exact);
    ff_learner_set_fineness(learner, ff_fineness_for(0.05, placement.scale));
    ff_learner_mend(learner, &(ff_mend){.region = ff_node_box(exact.nodes), .rooms = true});
    ff_collider truth = collider_of(&exact, placement),
                learned = collider_of(ff_learner_map(learner), placement);
    for (int i = 0; i < 150; i++) {
      ff_capsule capsule = ff_avatar_capsule(ff_scale(ff_unit(uniform3(&seed, -1, 1)), 25));
      ff_vec3 to = uniform3(&seed, -4, 4);
      ff_hit hit = ff_sweep_to(ONLY(&learned), capsule, to);
      assert_true(hit.distance <= ff_sweep_to(ONLY(&truth), capsule, to).distance + 1e-3);
      capsule.feet = ff_along(capsule.feet, ff_unit(ff_sub(to, capsule.feet)), hit.distance);
      if (hit.hit) assert_near(clearance_by_brute_force(&truth, capsule), 0.025, 0.0251);
    }
    ff_learner_free(learner);
    ff_map_free(&exact);
  }
}

static ff_piece_count pieces_once_scouted(test_mesh mesh, ff_vec3 feet, bool *is_free) {
  ff_map exact = ff_exact_map(mesh.items, (uint32_t)mesh.count);
  ff_placement unmoved = UNMOVED;
  ff_learner *learner = ff_learner_new(&exact);
  ff_learner_set_fineness(learner, ff_fineness_for(0.05, unmoved.scale));
  ff_scouts *scouts = ff_scouts_new(&exact, &unmoved, 0.05);
  ff_scout_ghosts ghosts = {0};
  for (double done = 0; done < 1;) {
    double now =
        ff_scouts_run(scouts, learner, &(ff_scout_shift){.deadline = ff_thread_seconds() + 0.001}, &ghosts);
    assert_true(now >= done);
    done = now;
  }
  ff_collider learned = collider_of(ff_learner_map(learner), unmoved);
  *is_free = !ff_overlap(ONLY(&learned), ff_avatar_capsule(feet)).started_inside;
  ff_piece_count pieces = ff_learner_pieces(learner);
  free(ghosts.items);
  ff_scouts_free(scouts);
  ff_learner_free(learner);
  ff_map_free(&exact);
  return pieces;
}

TEST(scouts_open_a_closed_room_and_leave_a_plain_wall_one_box) {
  test_mesh room = {0}, wall = {0};
  add_box(&room, ff_v3(-3, 0, -3), ff_v3(3, 3, 3));
  add_box(&wall, ff_v3(-50, 0, 0), ff_v3(50, 10, 0.2));
  bool is_free;
  pieces_once_scouted(room, ff_v3(0, 0.01, 0), &is_free);
  assert_true(is_free);
  ff_piece_count pieces = pieces_once_scouted(wall, ff_v3(0, 0.01, 0), &is_free);
  assert_true(!is_free && pieces.boxes == 1 && pieces.triangles == 0);
}

TEST(a_stored_map_that_misses_a_triangle_or_is_cut_short_is_refused) {
  uint64_t seed = 7;
  ff_map exact = random_mesh(&seed, 1);
  ff_learner *learner = ff_learner_new(&exact);
  mend_somewhere(learner, &exact, &seed, 3);
  ff_buffer patch = {0};
  ff_versioned_map stored = {0};
  ff_learner_publish(learner, &patch);
  for (size_t size = 0; size < patch.size; size += 13)
    assert_false(ff_versioned_map_patch(&stored, patch.bytes, size));
  assert_true(ff_versioned_map_patch(&stored, patch.bytes, patch.size));
  stored.map.nodes[1].max[0] -= 0.5F;
  assert_null(ff_learner_restore(&exact, &stored));
  ff_buffer_free(&patch);
  ff_versioned_map_free(&stored);
  ff_learner_free(learner);
  ff_map_free(&exact);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_map_holds_every_triangle_and_only_shrinks),
      cmocka_unit_test(a_wholly_mended_map_has_no_leaks_or_ghosts_however_it_is_placed),
      cmocka_unit_test(scouts_open_a_closed_room_and_leave_a_plain_wall_one_box),
      cmocka_unit_test(a_stored_map_that_misses_a_triangle_or_is_cut_short_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
